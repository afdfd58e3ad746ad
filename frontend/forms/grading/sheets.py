"""The forms for uploading scans and typing a sheet in, and the fields of a sheet's cells."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from frontend.forms.base import Form
from frontend.forms.imports.uploads import FilesField
from testbank.actions.grading.sheet_cells import get_text
from testbank.actions.grading.sheet_edits import Edit
from testbank.models import Sheet

_VERBATIM = {"autocomplete": "off", "autocapitalize": "characters", "spellcheck": "false"}
_DOUBTFUL, _SETTLED = "?", "="


class ScansForm(Form):
    """Files of scanned or photographed sheets."""

    file = FilesField(label="Scans or photos", required=False, allow_empty_file=True)


class TypedSheetForm(Form):
    """One student's sheet, or one page of it, as a string of letters."""

    student = forms.CharField(label="Student’s id", max_length=200, widget=forms.TextInput(_VERBATIM))
    version = forms.ChoiceField(label="Version")
    sheet_page = forms.IntegerField(
        label="Page of the sheet", min_value=1, required=False, help_text="Only if the sheet has several."
    )
    letters = forms.CharField(
        label="Answers",
        required=False,
        max_length=10_000,
        widget=forms.TextInput(_VERBATIM | {"class": "letters"}),
        help_text="One letter for each row, as on the student’s own sheet: BD-A(AC)T. A dash is a blank, and "
        "several letters go in brackets. Leave out written questions. Spaces do not count.",
    )

    def __init__(
        self, *args: Any, versions: Sequence[tuple[str, str]], has_page: bool, **options: Any
    ) -> None:
        super().__init__(*args, **options)
        self.fields["version"].choices = versions if len(versions) < 2 else [("", "Choose"), *versions]  # type: ignore[attr-defined]
        self.fields["student"].widget.attrs["autofocus"] = not self.is_bound
        if not has_page:
            del self.fields["sheet_page"]


def describe_field(sheet: Sheet, name: str, sent: QueryDict | None = None) -> dict[str, Any]:
    """Return the field for one cell or the id: its `key`, its `text`, and what the marker has `seen` in it.

    With `sent`, text that the marker typed stays in the field.
    """
    key, stored, is_doubtful = f"{sheet.pk}:{name}", get_text(sheet, name), name in sheet.doubts
    text = stored
    if sent and sent.get(f"cell:{key}", stored) != sent.get(f"seen:{key}", "")[1:]:
        text = sent.get(f"cell:{key}", stored)
    seen = (_DOUBTFUL if is_doubtful else _SETTLED) + stored
    return {"key": key, "name": name, "text": text, "seen": seen, "is_doubtful": is_doubtful}


def build_edit(name: str, text: str, seen: str) -> Edit:
    """Return the edit of one field, which holds only if its cell is still as it was `seen`."""
    return Edit(name, text, was=seen[1:], was_doubtful=seen.startswith(_DOUBTFUL))


def read_edits(sent: QueryDict, settle: bool = False) -> dict[int, list[Edit]]:
    """Return, by sheet, the edits of the fields that were changed. With `settle`, also of those in doubt."""
    edits = defaultdict(list)
    for field in sent:
        kind, _, key = field.partition(":")
        pk, _, name = key.partition(":")
        if kind == "cell" and pk.isdecimal() and len(pk) < 19:
            edit = build_edit(name, str(sent[field]).strip(), sent.get(f"seen:{key}", ""))
            if edit.text != edit.was or (settle and edit.was_doubtful):
                edits[int(pk)].append(edit)
    return edits
