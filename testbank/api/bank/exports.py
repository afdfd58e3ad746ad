"""A course, or some of its questions, as a file."""

from io import BytesIO
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.exports import export_questions
from testbank.actions.bank.listing import search_questions
from testbank.api.bank.questions import FilterSerializer
from testbank.api.core.base import Resource
from testbank.errors import Invalid
from testbank.formats.writers import DEFAULT_FORMAT, WRITERS
from testbank.models import Question


class ExportQuerySerializer(FilterSerializer):
    format = serializers.ChoiceField(list(WRITERS), default=DEFAULT_FORMAT)
    id = serializers.ListField(child=serializers.CharField(), required=False, help_text="One for each.")
    dry_run = serializers.BooleanField(default=False, help_text="Say what the file would lack, in JSON.")


class LeftOutSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(source="where")
    reason = serializers.CharField()


class ExportSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    questions = serializers.IntegerField()
    skipped = LeftOutSerializer(many=True)
    losses = serializers.ListField(child=serializers.CharField())


class Exports(Resource):
    """The course as a file; with filters or ids, only those questions."""

    queryset = Question.objects.none()
    serializer_class = ExportSerializer

    def perform_content_negotiation(self, request: Request, force: bool = False) -> tuple[JSONRenderer, str]:
        """`format` names the file's format, not a renderer; errors are JSON."""
        return JSONRenderer(), JSONRenderer.media_type

    @extend_schema(
        parameters=[ExportQuerySerializer],
        responses={(200, "*/*"): bytes, (200, "application/json"): ExportSerializer},
    )
    def retrieve(self, request: Request, code: str) -> FileResponse | Response:
        course, query = self.course, request.query_params
        asked = ExportQuerySerializer().run_validation(
            {name: value for name, value in query.items() if value}
            | ({"id": query.getlist("id")} if "id" in query else {})
        )
        format_name, dry_run = asked.pop("format"), asked.pop("dry_run")
        export = export_questions(self.user, course, format_name, self._selection(asked) if asked else None)
        if dry_run:
            return self.show(export)
        response = FileResponse(
            BytesIO(export.data), as_attachment=True, filename=export.name, content_type=export.media_type
        )
        response["Cache-Control"] = "private, no-store"
        return response

    def _selection(self, filters: dict[str, Any]) -> QuerySet[Question]:
        questions = Question.objects.visible_to(self.user).filter(course=self.course)
        if ids := filters.pop("id", None):
            questions = questions.filter(slug__in=ids)
            if unknown := set(ids).difference(questions.values_list("slug", flat=True)):
                raise Invalid({"id": f"There is no question “{min(unknown)}” in this course."})
        if topic := filters.pop("topic", ""):
            if not self.course.topics.filter(slug=topic).exists():
                raise Invalid({"topic": f"There is no topic “{topic}” in this course."})
            questions = questions.filter(tags__topic__slug=topic)
        return search_questions(questions, filters.pop("search", "")).filter(**filters)
