"""The form that uploads marks."""

from django import forms

from frontend.forms.base import Form


class MarksForm(Form):
    """A file of marks."""

    file = forms.FileField(
        label="File of marks",
        help_text="Excel or CSV. Names and ids may stay in it: they are not kept.",
        error_messages={"required": "Choose a file.", "empty": "That file is empty."},
    )
