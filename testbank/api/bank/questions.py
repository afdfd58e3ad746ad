"""A course's questions."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.listing import QuestionPages, match_topic, search_questions
from testbank.actions.bank.question_checks import require_editor
from testbank.actions.bank.questions import create_question, delete_question, revise_question
from testbank.actions.core.locks import change_bank
from testbank.api.bank.question_json import BloomField, QuestionSerializer, content_from, labels_from
from testbank.api.core.base import Editable, require_same
from testbank.api.core.paging import Pages
from testbank.api.core.parsing import Strict, optional_text
from testbank.content import TYPES, Labels
from testbank.models import Question


class FilterSerializer(Strict):
    topic = optional_text()
    bloom = BloomField(required=False, allow_null=True)
    type = serializers.ChoiceField(list(TYPES), required=False)
    status = serializers.ChoiceField(Question.Status.values, required=False)
    search = optional_text()


class QuestionFilterSerializer(FilterSerializer):
    labelled = serializers.BooleanField(required=False, help_text="It has a topic, a Bloom level and steps.")
    has_answer = serializers.BooleanField(required=False)


class QuestionPaging(Pages):
    django_paginator_class = QuestionPages


@extend_schema_view(list=extend_schema(parameters=[QuestionFilterSerializer]))
class Questions(ListModelMixin, RetrieveModelMixin, Editable):
    """A course's questions, each as its current version."""

    queryset = Question.objects.none()
    serializer_class = QuestionSerializer
    pagination_class = QuestionPaging
    lookup_field = "slug"

    def get_queryset(self) -> QuerySet[Question]:
        return Question.objects.visible_to(self.user).filter(course=self.course).select_related("current")

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.detail:
            return queryset
        filters = self.asked(QuestionFilterSerializer)
        if topic := filters.pop("topic", ""):
            self.require_topic(topic)
            queryset = queryset.filter(match_topic(topic))
        return search_questions(queryset, filters.pop("search", "")).filter(**filters)

    def create(self, request: Request, code: str) -> Response:
        course, sent = self.course, self.sent()
        content, labels = content_from(sent, None), labels_from(sent, Labels())
        question = create_question(self.user, course, content, labels, sent.get("id", ""), sent.get("status"))
        return self.show(question, 201)

    def change(self, row: Question, sent: dict[str, Any], partial: bool) -> None:
        require_editor(self.user, row)
        require_same(sent, "id", row.slug)
        # Read again under the lock, or two patches of different fields could undo each other.
        with change_bank(self.course):
            row.refresh_from_db()
            content = content_from(sent, row.version.content if partial else None)
            labels = labels_from(sent, row.version.labels if partial else Labels())
            seen = sent.get("version"), sent.get("from_status")
            revise_question(self.user, row, content, labels, sent.get("status"), *seen)

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        delete_question(self.user, self.get_object())
        return Response(status=204)
