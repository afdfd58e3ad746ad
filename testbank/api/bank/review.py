"""Changes that instructors propose, and what curators decide."""

from dataclasses import asdict
from typing import Any

from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank import review
from testbank.api.bank.question_json import ProposalSerializer, content_from, labels_from
from testbank.api.core.base import Resource
from testbank.api.core.parsing import Strict, optional_text
from testbank.errors import Invalid
from testbank.models import Course, Membership, Proposal, Question


class Proposals(ListModelMixin, Resource):
    """Changes to questions that await review. One sent back shows only to its author and to curators."""

    queryset = Proposal.objects.none()
    serializer_class = ProposalSerializer

    def get_queryset(self) -> QuerySet[Proposal]:
        proposals = Proposal.objects.filter(question__course=self.course)
        if self.course.get_role(self.user) != Membership.Role.CURATOR:
            proposals = proposals.filter(Q(sent_back=False) | Q(author=self.user))
        return proposals.select_related("question", "base", "author")

    def create(self, request: Request, code: str) -> Response:
        course, sent = self.course, self.sent()
        question = _named(course, sent["question"], "question")
        current = question.version
        content, labels = content_from(sent, current.content), labels_from(sent, current.labels)
        based_on = sent.get("version", current.number)
        return self.show(review.propose_change(self.user, question, content, labels, based_on), 201)

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        review.withdraw_proposal(self.user, self.get_object())
        return Response(status=204)


class ReviewedQuestionSerializer(Strict):
    id = serializers.CharField()
    version = serializers.IntegerField(help_text="The version that was read.")


class ReviewSerializer(Strict):
    decision = serializers.ChoiceField(["approve", "send_back"])
    note = optional_text()
    questions = serializers.ListField(child=ReviewedQuestionSerializer(), required=False, max_length=1000)
    proposals = serializers.ListField(child=serializers.IntegerField(), required=False, max_length=1000)


class ReviewOutcomeSerializer(Strict):
    done = serializers.IntegerField()
    refused = serializers.ListField(child=serializers.CharField())


class Reviews(Resource):
    """Approve proposed questions and changes, or send them back with a note."""

    serializer_class = ReviewSerializer

    @extend_schema(responses={200: ReviewOutcomeSerializer})
    def create(self, request: Request, code: str) -> Response:
        course, sent = self.course, self.sent()
        seen = [
            review.SeenQuestion(
                _named(course, each["id"], "questions").pk, each["version"], Question.Status.PROPOSED
            )
            for each in sent.get("questions", [])
        ]
        changes = sent.get("proposals", [])
        if sent["decision"] == "approve":
            return Response(asdict(review.approve_proposals(self.user, course, seen, changes)))
        return Response(
            asdict(review.send_back_proposals(self.user, course, seen, changes, sent.get("note", "")))
        )


def _named(course: Course, slug: str, field: str) -> Question:
    if question := course.questions.filter(slug=slug).first():
        return question
    raise Invalid({field: f"There is no question “{slug[:200]}” in this course."})
