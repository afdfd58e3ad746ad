"""A course's questions."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.listing import QuestionPages
from testbank.actions.bank.question_checks import require_editor
from testbank.actions.bank.questions import create_question, delete_question, revise_question
from testbank.actions.core.locks import change_bank
from testbank.api.bank.lookups import filter_questions
from testbank.api.bank.question_input import build_content, build_labels, list_confirmed_labels
from testbank.api.bank.question_json import BloomField, QuestionSerializer
from testbank.api.core.paging import Pagination
from testbank.api.core.serializers import OptionalText, StrictSerializer, require_unchanged
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.content import RATINGS, TYPES, Labels
from testbank.models import Question

# What a PUT that leaves a label out sets it to. It keeps a rating, which older programs know nothing of.
CLEARED_LABELS = {"topics": (), "bloom": None, "steps": None, "points": None, "minutes": None, "source": ""}


class QuestionFilterSerializer(StrictSerializer):
    """The filters that the list of questions and an export share."""

    topic = OptionalText(help_text="The id of any of the question's topics.")
    unit = OptionalText(help_text="The name of the unit that its main topic is in.")
    rating = serializers.ChoiceField(RATINGS, required=False)
    bloom = BloomField(required=False, allow_null=True, help_text="A Bloom level, from 1 to 6 or by name.")
    type = serializers.ChoiceField(list(TYPES), required=False)
    status = serializers.ChoiceField(Question.Status.values, required=False)
    search = OptionalText(help_text="Words that must all be in its id, name, text, choices, key or passage.")


class QuestionListFilterSerializer(QuestionFilterSerializer):
    """The filters of the list of questions."""

    labelled = serializers.BooleanField(
        required=False, help_text="Whether it has a topic, a Bloom level and steps."
    )
    has_answer = serializers.BooleanField(required=False, help_text="Whether it has an answer or a solution.")
    estimated = serializers.BooleanField(
        required=False, help_text="Whether any of its labels is an estimate."
    )


class QuestionPagination(Pagination):
    """Pages of questions, which stay quick in a very large bank."""

    django_paginator_class = QuestionPages


class Questions(ApiView):
    """A course's questions, each as its current version."""

    tag = Tag.QUESTIONS
    queryset = Question.objects.none()
    serializer_class = QuestionSerializer
    pagination_class = QuestionPagination
    lookup_field = "slug"

    def get_queryset(self) -> QuerySet[Question]:
        """Return the course's questions."""
        return Question.objects.visible_to(self.user).filter(course=self.course).select_related("current")

    @extend_schema(parameters=[QuestionListFilterSerializer])
    def list(self, request: Request, code: str) -> Response:
        """List or search a course's questions.

        For the course's members. Each is given as its current version, and the oldest comes first.
        """
        filters = self.read_filters(QuestionListFilterSerializer)
        return self.show_page(filter_questions(self.course, self.get_queryset(), filters))

    def create(self, request: Request, code: str) -> Response:
        """Add a question to a course.

        For the course's members. Only `text` is required. With no `status`, a curator's question is ready if
        it has a topic, a Bloom level and steps, and any other is a draft. An instructor sends the status
        `proposed` to ask for a curator's approval.
        """
        course, sent = self.course, self.read_body()
        content, labels = build_content(course, sent), build_labels(sent, Labels())
        question = create_question(
            self.user, course, content, labels, sent.get("id", ""), sent.get("status"), sent.get("name", "")
        )
        return self.show_object(question, 201)

    def retrieve(self, request: Request, code: str, slug: str) -> Response:
        """Get one question, as its current version.

        For the course's members.
        """
        return self.show_object(self.get_object())

    def update(self, request: Request, code: str, slug: str) -> Response:
        """Replace a question's text, key and labels.

        For the course's curators, and for the instructor who wrote it while it is a draft or proposed. What
        is left out is cleared, except `status`, `name`, `rating`, `passage`, `parts` and `shuffle`. A change
        saves a new version. Send the `version` and `from_status` that you read, and it answers 409 if either
        has changed since.
        """
        return self._change_question(partial=False)

    def partial_update(self, request: Request, code: str, slug: str) -> Response:
        """Change part of a question, or its status.

        For the course's curators, and for the instructor who wrote it while it is a draft or proposed. What
        is left out stays as it is. A change to the text, key or labels saves a new version. Send the
        `version` and `from_status` that you read, and it answers 409 if either has changed since.
        """
        return self._change_question(partial=True)

    def destroy(self, request: Request, code: str, slug: str) -> Response:
        """Delete a question and all its versions.

        For the course's curators, and for the instructor who wrote it while it is a draft or proposed. A
        question that is on anyone's paper cannot be deleted: set its `status` to `retired` instead.
        """
        delete_question(self.user, self.get_object())
        return Response(status=204)

    def _change_question(self, partial: bool) -> Response:
        question, sent = self.get_object(), self.read_body()
        require_editor(self.user, question)
        require_unchanged(sent, "id", question.slug)
        # Read again under the lock, or two patches of different fields could undo each other.
        with change_bank(self.course):
            question.refresh_from_db()
            content = build_content(self.course, sent, question.version.content, partial)
            if partial:
                labels = build_labels(sent, question.version.labels, list_confirmed_labels(self.request.data))
            else:
                labels = build_labels(CLEARED_LABELS | sent, question.version.labels)
            seen = sent.get("version"), sent.get("from_status")
            revise_question(self.user, question, content, labels, sent.get("status"), *seen, sent.get("name"))
        return self.show_object(self.get_object())
