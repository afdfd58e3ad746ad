"""Choosing what an import will save."""

from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.imports import upload_lookup, uploads
from testbank.api.core.errors import NotReady
from testbank.api.core.serializers import OptionalText, StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.imports.upload_json import describe_import, list_offers
from testbank.api.imports.uploads import ImportView
from testbank.errors import Invalid
from testbank.formats.files.limits import MAX_QUESTIONS
from testbank.models import Import, ImportRow


class RowChoiceSerializer(StrictSerializer):
    """What to do with one row. An exact duplicate or a skipped row allows no choice."""

    number = serializers.IntegerField(help_text="The row's `number`.")
    outcome = serializers.ChoiceField(
        ["new", "changed", "left_out"],
        help_text="Add it as a new question, replace the course's question of the same id, or leave it out.",
    )


class OfferChoiceSerializer(StrictSerializer):
    """What to do with one offered topic."""

    number = serializers.IntegerField(help_text="The offer's `number`.")
    wanted = serializers.BooleanField(required=False, help_text="Whether to take up the offer.")
    name = OptionalText(help_text="The name of a topic that exists, or else of a new one.")


class ImportChoicesSerializer(StrictSerializer):
    """Your choices about an import's rows and offered topics."""

    near_duplicates = serializers.ChoiceField(
        ["keep", "leave_out"], required=False, help_text="Decide for all the near-duplicates at once."
    )
    rows = serializers.ListField(child=RowChoiceSerializer(), default=list, max_length=MAX_QUESTIONS)
    offers = serializers.ListField(child=OfferChoiceSerializer(), default=list, max_length=2000)


class ImportChoices(ImportView):
    """The choices about one import."""

    tag = Tag.IMPORTS

    @extend_schema(request=ImportChoicesSerializer)
    def save_choices(self, request: Request, pk: int) -> Response:
        """Choose which rows and offered topics an import will save.

        For whoever started the import. What you do not name stays as it was. It answers 409 unless the
        import's `stage` is `preview`.
        """
        with transaction.atomic():
            upload = get_object_or_404(self.get_queryset().select_for_update(of=["self"]), pk=pk)
            sent = self.read_body(ImportChoicesSerializer)
            if not upload.awaits_confirmation:
                raise NotReady("Choices can be made only while the import's stage is preview.")
            if "near_duplicates" in sent:
                uploads.choose_for_near_duplicates(self.user, upload, sent["near_duplicates"] == "keep")
            outcomes = _read_row_choices(upload, sent["rows"])
            topics = _read_offer_choices(upload, sent["offers"])
            uploads.save_choices(self.user, upload, outcomes, topics)
        return self.show_object(describe_import(self.get_object()))


def _read_row_choices(upload: Import, chosen: list[dict[str, Any]]) -> dict[int, str]:
    """Return each chosen outcome by its row's place, from 0. One that cannot apply is refused."""
    same_ids = dict(upload_lookup.list_choosable_rows(upload).values_list("place", "namesake"))
    outcomes = {row["number"] - 1: row["outcome"] for row in chosen}
    for place, outcome in outcomes.items():
        if place not in same_ids:
            raise Invalid({"rows": f"Row {place + 1} does not exist, or is a duplicate or skipped."})
        if outcome == ImportRow.Outcome.CHANGED and same_ids[place] is None:
            raise Invalid({"rows": f"No question in the course has the id of row {place + 1}."})
    return outcomes


def _read_offer_choices(upload: Import, chosen: list[dict[str, Any]]) -> dict[int, tuple[bool, str | None]]:
    """Return whether each offer is wanted and under what name, by its place, from 0."""
    topics = {}
    for choice in chosen:
        if not 1 <= (number := choice["number"]) <= len(list_offers(upload)):
            raise Invalid({"offers": f"This import has no offer {number}."})
        topics[number - 1] = choice.get("wanted", upload.offers[number - 1]["wanted"]), choice.get("name")
    return topics
