"""Repairing the rows of an import's preview."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.imports import repairs
from testbank.actions.imports.rework import Repair, RepairKind
from testbank.api.bank.question_input import build_content, build_labels
from testbank.api.bank.question_json import SnapshotSerializer
from testbank.api.core.errors import NotReady
from testbank.api.core.serializers import OptionalText, StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.imports.upload_json import describe_import
from testbank.api.imports.uploads import ImportView
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import Import

_LARGEST = 2**31 - 1


class RowEditSerializer(SnapshotSerializer):
    """The fields to change in a row's question. The others stay."""

    text = OptionalText(trim_whitespace=False, help_text="Markdown with LaTeX maths.")


class RepairSerializer(StrictSerializer):
    """A repair of one row, or what to do with the last repair."""

    edition = serializers.IntegerField(help_text="The import's `edition` when you read its rows.")
    repair = serializers.ChoiceField(
        [*map(str, RepairKind), "repeat", "undo"],
        help_text="`share_passage` puts a question under the passage of the one before it, and "
        "`leave_passage` takes it out from under its own. `accept` dismisses its doubtful warnings. "
        f"`repeat` makes the last repair on up to {repairs.MOST_AT_ONCE} rows like its own, and "
        "`undo` takes it back.",
    )
    row = serializers.IntegerField(
        required=False,
        min_value=1,
        max_value=_LARGEST,
        help_text="The row's `number`. Not for `repeat` or `undo`.",
    )
    block = serializers.IntegerField(
        default=0,
        min_value=0,
        max_value=_LARGEST,
        help_text="For `split`: the block of its `excerpt` that begins the second row, counted from 1.",
    )
    count = serializers.IntegerField(
        default=1, help_text="For `make_passage`: how many of the next questions go under it."
    )
    choices = serializers.ListField(
        child=serializers.IntegerField(),
        default=list,
        max_length=1000,
        help_text="For `set_key`: the right choices, counted from 1.",
    )
    answer = OptionalText(help_text="For `set_key`: the answer, or True or False.")
    question = RowEditSerializer(required=False, help_text="For `edit`.")


class ImportRepairs(ImportView):
    """The repairs of one import."""

    tag = Tag.IMPORTS

    @extend_schema(request=RepairSerializer)
    def repair(self, request: Request, pk: int) -> Response:
        """Change a row of an import, or repeat or undo the last repair.

        For whoever started the import. A row keeps its number, and a new row gets the next. It answers 409
        unless the import's `stage` is `preview` and its `edition` is the one that you send.
        """
        upload, sent = self.get_object(), self.read_body(RepairSerializer)
        if not upload.awaits_confirmation:
            raise NotReady("Repairs can be made only while the import's stage is preview.")
        if sent["repair"] == "undo":
            repairs.undo_repair(self.user, upload, sent["edition"])
        elif sent["repair"] == "repeat":
            repairs.repeat_repair(self.user, upload, sent["edition"])
        elif "row" not in sent:
            raise Invalid({"row": "Say which row to repair."})
        else:
            edited = _build_edit(upload, sent["row"] - 1, sent["question"]) if "question" in sent else None
            kind, answer = RepairKind(sent["repair"]), sent.get("answer", "")
            repair = Repair(kind, sent["block"], sent["count"], sent["choices"], answer, edited)
            repairs.repair_row(self.user, upload, sent["edition"], sent["row"] - 1, repair)
        return self.show_object(describe_import(self.get_object()))


def _build_edit(upload: Import, place: int, sent: dict[str, Any]) -> tuple[Content, Labels] | None:
    if not (row := upload.rows.filter(place=place).first()):
        return None
    content = build_content(upload.course, sent, row.content)
    return content, build_labels(sent, Labels.from_dict(row.labels_data))
