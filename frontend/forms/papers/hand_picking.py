"""The form on the page of ticked questions."""

from typing import Any

from django import forms

from frontend.forms.base import Form
from frontend.forms.fields import build_date_field

DEFAULT_TITLE = "Exam"


class HandPickedForm(Form):
    """The title and date of a paper that is picked by hand."""

    title = forms.CharField(required=False, widget=forms.TextInput({"placeholder": DEFAULT_TITLE}))
    date = build_date_field()

    def __init__(self, data: Any = None) -> None:
        super().__init__(data)
        for field in self.fields.values():
            field.widget.attrs["hx-preserve"] = True  # what is typed outlasts a change of the order
