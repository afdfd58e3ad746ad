"""A course's questions and their versions."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.banks import changing
from testbank.actions.questions import create_question, require_editor, revise_question, search
from testbank.actions.usage import delete_question
from testbank.api.base import Editable, Resource, require_same
from testbank.api.parsing import Strict, optional_text
from testbank.api.question_json import (
    BloomField,
    QuestionSerializer,
    VersionSerializer,
    content_from,
    labels_from,
)
from testbank.content import TYPES, Labels
from testbank.errors import Invalid
from testbank.models import Question, QuestionVersion


class FilterSerializer(Strict):
    topic = optional_text()
    bloom = BloomField(required=False, allow_null=True)
    type = serializers.ChoiceField(list(TYPES), required=False)
    status = serializers.ChoiceField(Question.Status.values, required=False)
    search = optional_text()


@extend_schema_view(list=extend_schema(parameters=[FilterSerializer]))
class Questions(ListModelMixin, RetrieveModelMixin, Editable):
    """A course's questions, each as its current version."""

    queryset = Question.objects.none()
    serializer_class = QuestionSerializer
    lookup_field = "slug"

    def get_queryset(self) -> QuerySet[Question]:
        return Question.objects.visible_to(self.user).filter(course=self.course).select_related("current")

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.detail:
            return queryset
        asked = self.request.query_params.items()
        filters = FilterSerializer().run_validation(
            {name: value for name, value in asked if value and name not in ("page", "page_size")}
        )
        if topic := filters.pop("topic", ""):
            if not self.course.topics.filter(slug=topic).exists():
                raise Invalid({"topic": f"There is no topic “{topic}” in this course."})
            queryset = queryset.filter(tags__topic__slug=topic)
        return search(queryset, filters.pop("search", "")).filter(**filters)

    def create(self, request: Request, code: str) -> Response:
        course, sent = self.course, self.sent()
        content, labels = content_from(sent, None), labels_from(sent, Labels())
        question = create_question(self.user, course, content, labels, sent.get("id", ""), sent.get("status"))
        return self.show(question, 201)

    def change(self, row: Question, sent: dict[str, Any], partial: bool) -> None:
        require_editor(self.user, row)
        require_same(sent, "id", row.slug)
        # Read again under the lock, or two patches of different fields could undo each other.
        with changing(self.course):
            row.refresh_from_db()
            content = content_from(sent, row.version.content if partial else None)
            labels = labels_from(sent, row.version.labels if partial else Labels())
            seen = sent.get("version"), sent.get("from_status")
            revise_question(self.user, row, content, labels, sent.get("status"), *seen)

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        delete_question(self.user, self.get_object())
        return Response(status=204)


class Versions(ListModelMixin, Resource):
    """Every version of a question, newest first."""

    queryset = QuestionVersion.objects.none()
    serializer_class = VersionSerializer

    def get_queryset(self) -> QuerySet[QuestionVersion]:
        questions = Question.objects.visible_to(self.user)
        question = get_object_or_404(questions, course=self.course, slug=self.kwargs["slug"])
        return question.versions.select_related("author")
