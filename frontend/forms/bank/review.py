"""The form of the review page."""

from django import forms

from frontend.forms.base import Form


class NoteForm(Form):
    """The note that goes with proposals that are sent back."""

    note = forms.CharField(label="Note, if you send them back", required=False)
