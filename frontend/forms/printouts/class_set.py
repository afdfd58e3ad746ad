"""The forms for printing a whole class's papers and answer sheets."""

from typing import Any

from django import forms

from frontend.forms.base import Form
from testbank.actions.printouts.class_sets import MAX_COPIES
from testbank.models import Roster
from testbank.sheet_layout import ID_LENGTHS


class ClassSetForm(Form):
    """How many copies to collate, and how."""

    copies = forms.IntegerField(min_value=1, max_value=MAX_COPIES)
    double_sided = forms.BooleanField(label="For double-sided printing", required=False, initial=True)
    names = forms.BooleanField(label="Print the names and fill in the ids", required=False, initial=True)

    def __init__(self, roster: Roster | None, data: Any = None) -> None:
        super().__init__(data, initial={"copies": len(roster.students) if roster else None})
        if roster:
            self.fields["copies"].help_text = f"The class list has {len(roster.students):,}. More are spares."
        else:
            del self.fields["names"]


class IdLengthForm(Form):
    """The size of the answer sheet's grid for a student's id."""

    id_length = forms.IntegerField(
        label="Digits in a student’s id",
        min_value=ID_LENGTHS[0],
        max_value=ID_LENGTHS[-1],
        help_text="Those of the longest id, without its letters. Sheets that are already printed still work.",
    )
