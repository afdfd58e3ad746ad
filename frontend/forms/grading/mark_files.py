"""The form that uploads a file of marks, for grades or with chosen columns."""

import hashlib
from functools import cached_property

from django import forms

from frontend.forms.base import Form
from testbank.formats.marks import ColumnRoles


class MarkFileForm(Form):
    """A file of marks. The server keeps no file between requests, so the browser sends it with each."""

    file = forms.FileField(
        label="File of marks",
        help_text="Excel or CSV: the template, a ZipGrade export, or any table with a row for each student.",
        error_messages={"required": "Choose a file.", "empty": "That file is empty."},
    )
    grades = forms.BooleanField(
        label="Keep each student’s name, id and grade",
        help_text="Without this, only statistics of the whole class are stored.",
        required=False,
    )
    header_row = forms.IntegerField(
        label="Row of headings", help_text="0 if there is none.", min_value=0, required=False
    )
    chosen_for = forms.CharField(required=False)  # the digest of the file whose columns were shown

    @cached_property
    def digest(self) -> str:
        """What tells this file from another."""
        digest = hashlib.sha256()
        for chunk in self.cleaned_data["file"].chunks():
            digest.update(chunk)
        self.cleaned_data["file"].seek(0)
        return digest.hexdigest()

    def read_columns(self, roles: list[str]) -> ColumnRoles | None:
        """Return the chosen columns, unless they were chosen for another file."""
        if self.cleaned_data["chosen_for"] != self.digest:
            return None
        return ColumnRoles(self.cleaned_data["header_row"] or 0, roles)
