"""Changes that instructors propose, and what curators decide."""

from dataclasses import asdict

from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank import review
from testbank.api.bank.lookups import find_question
from testbank.api.bank.question_input import build_content, build_labels, list_confirmed_labels
from testbank.api.bank.question_json import ProposalSerializer
from testbank.api.core.serializers import OptionalText, StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.models import Membership, Proposal, Question

MAX_AT_ONCE = 1000


class ReviewedQuestionSerializer(StrictSerializer):
    """A proposed question, as you read it."""

    id = serializers.CharField()
    version = serializers.IntegerField(help_text="The version that you read.")


class ReviewSerializer(StrictSerializer):
    """A curator's decision about some proposed questions and changes."""

    decision = serializers.ChoiceField(["approve", "send_back"])
    note = OptionalText(
        help_text=f"What should change, in at most {review.MAX_NOTE:,} characters. `send_back` needs one."
    )
    questions = serializers.ListField(
        child=ReviewedQuestionSerializer(),
        required=False,
        max_length=MAX_AT_ONCE,
        help_text="New questions whose status is `proposed`.",
    )
    proposals = serializers.ListField(
        child=serializers.IntegerField(),
        required=False,
        max_length=MAX_AT_ONCE,
        help_text="The ids of proposed changes.",
    )


class ReviewOutcomeSerializer(StrictSerializer):
    """The outcome of a decision about many questions."""

    done = serializers.IntegerField(help_text="How many went ahead.")
    refused = serializers.ListField(
        child=serializers.CharField(), help_text="Why each of the others did not."
    )


class Proposals(ApiView):
    """The proposed changes to a course's questions."""

    tag = Tag.QUESTION_REVIEW
    queryset = Proposal.objects.none()
    serializer_class = ProposalSerializer

    def get_queryset(self) -> QuerySet[Proposal]:
        """Return the proposed changes that the user may see."""
        proposals = Proposal.objects.filter(question__course=self.course)
        if self.course.get_role(self.user) != Membership.Role.CURATOR:
            proposals = proposals.filter(Q(sent_back=False) | Q(author=self.user))
        return proposals.select_related("question", "base", "author")

    def list(self, request: Request, code: str) -> Response:
        """List the proposed changes to a course's questions.

        For the course's members. One that was sent back shows only to its author and to curators. Proposed
        new questions are not here: list the questions with `status=proposed`.
        """
        return self.show_page(self.get_queryset())

    def create(self, request: Request, code: str) -> Response:
        """Propose a change to a question.

        For the course's members. Send the id of the `question`, and the fields that differ. The question
        stays as it is until a curator approves. This replaces your earlier proposal for the same question.
        """
        course, sent = self.course, self.read_body()
        question = find_question(course, sent["question"], "question")
        current = question.version
        content = build_content(course, sent, current.content)
        labels = build_labels(sent, current.labels, list_confirmed_labels(request.data))
        based_on = sent.get("version", current.number)
        return self.show_object(review.propose_change(self.user, question, content, labels, based_on), 201)

    def destroy(self, request: Request, code: str, pk: int) -> Response:
        """Withdraw a proposed change.

        For whoever proposed it, and for the course's curators.
        """
        review.withdraw_proposal(self.user, self.get_object())
        return Response(status=204)


class Reviews(ApiView):
    """Curators' decisions."""

    tag = Tag.QUESTION_REVIEW
    serializer_class = ReviewSerializer

    @extend_schema(responses={200: ReviewOutcomeSerializer})
    def create(self, request: Request, code: str) -> Response:
        """Approve proposed questions and changes, or send them back.

        For the course's curators. An approved question becomes ready, and an approved change is saved as a
        new version. A question that is sent back becomes a draft. One that has changed since you read it is
        listed in `refused`, and the rest go ahead.
        """
        course, sent = self.course, self.read_body()
        seen = [
            review.SeenQuestion(
                find_question(course, each["id"], "questions").pk, each["version"], Question.Status.PROPOSED
            )
            for each in sent.get("questions", [])
        ]
        changes = sent.get("proposals", [])
        if sent["decision"] == "approve":
            outcome = review.approve_proposals(self.user, course, seen, changes)
        else:
            outcome = review.send_back_proposals(self.user, course, seen, changes, sent.get("note", ""))
        return Response(asdict(outcome))
