"""An import's preview, question by question."""

from typing import Any

from django.db.models import Q
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.imports.upload_lookup import DOUBTFUL, NEAR_DUPLICATE
from testbank.api.core.errors import NotReady
from testbank.api.core.serializers import OptionalText, StrictSerializer, TextList
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.models import Import, ImportRow

Outcome = ImportRow.Outcome
_HAS_WARNINGS = ~Q(warnings=[]) | ~Q(print_warnings=[])


class RowSerializer(StrictSerializer):
    """A question in an import's files, and what confirming will do with it."""

    number = serializers.IntegerField(
        help_text="Its place in the import, from 1. A row that a repair adds gets the next number."
    )
    outcome = serializers.ChoiceField(
        Outcome.values,
        help_text="`new` is added, and `changed` replaces the course's question of the same id. `left_out` "
        "was your choice, a `duplicate` is there already, and a `skipped` one could not be read. "
        "`no_question` is other text, such as instructions; it is listed only when you ask for that outcome.",
    )
    where = serializers.CharField(help_text="Its place in the file.")
    reason = OptionalText(help_text="Why it is skipped, what it repeats, or what it was taken for.")
    id = OptionalText(help_text="The id that it would have as a new question.")
    name = OptionalText(help_text="Its name in the file.")
    category = TextList(help_text="Its folders in the file.")
    question = serializers.DictField(help_text="Its text, key and labels, in the fields of a question.")
    warnings = TextList(help_text="What was lost or guessed in reading it, and what will not print.")
    doubts = TextList(help_text="Why it would stay a draft when the questions are used at once.")
    excerpt = TextList(help_text="Its source: a document's blocks or a row's cells, in Markdown.")
    same_id = serializers.CharField(
        allow_null=True, help_text="The id of the question that the outcome `changed` would replace."
    )
    near_question = serializers.CharField(
        allow_null=True, help_text="The id of a question much like it in the course."
    )
    near_row = serializers.IntegerField(
        allow_null=True, help_text="The number of a row much like it in this import."
    )

    def to_representation(self, instance: ImportRow) -> dict[str, Any]:
        """Return the row as JSON."""
        return {
            "number": instance.place + 1,
            **{name: getattr(instance, name) for name in ("outcome", "where", "reason", "name", "category")},
            "id": instance.slug,
            "question": instance.content_data | instance.labels_data,
            "warnings": instance.warnings + instance.print_warnings,
            "doubts": instance.doubts,
            "excerpt": instance.excerpt,
            "same_id": instance.namesake and instance.namesake.question.slug,
            "near_question": instance.twin and instance.twin.question.slug,
            "near_row": None if instance.twin_place is None else instance.twin_place + 1,
        }


class RowFilterSerializer(StrictSerializer):
    """The filters of an import's rows."""

    outcome = serializers.ChoiceField(Outcome.values, required=False)
    near_duplicate = serializers.BooleanField(
        required=False, help_text="Whether it is much like a question in the course or another row."
    )
    warned = serializers.BooleanField(required=False, help_text="Whether it has any warnings.")
    doubtful = serializers.BooleanField(required=False, help_text="Whether it would be saved with doubts.")


class ImportRows(ApiView):
    """The rows of one import."""

    tag = Tag.IMPORTS
    serializer_class = RowSerializer

    @extend_schema(parameters=[RowFilterSerializer])
    def list(self, request: Request, pk: int) -> Response:
        """List the questions in an import, and what confirming will do with each.

        For whoever started the import. They come by number, or in the file's order once there is a
        repair. Once it is saved, only the skipped rows are listed. It answers 409 unless the
        import's `stage` is `preview` or `saved`.
        """
        upload = get_object_or_404(Import.objects.visible_to(self.user), pk=pk)
        if not (upload.awaits_confirmation or upload.saved):
            raise NotReady("There are rows only when the import's stage is preview or saved.")
        rows = upload.rows.select_related("namesake__question", "twin__question")
        if not upload.repairs.exists():  # programs may count on the numbers being in order
            rows = rows.order_by("place")
        filters = self.read_filters(RowFilterSerializer)
        for name, matching in (
            ("near_duplicate", NEAR_DUPLICATE),
            ("warned", _HAS_WARNINGS),
            ("doubtful", DOUBTFUL),
        ):
            if name in filters:
                rows = rows.filter(matching if filters.pop(name) else ~matching)
        if "outcome" not in filters:
            rows = rows.exclude(outcome=Outcome.NO_QUESTION)
        if upload.saved:
            rows = rows.filter(outcome=Outcome.SKIPPED)
        return self.show_page(rows.filter(**filters))
