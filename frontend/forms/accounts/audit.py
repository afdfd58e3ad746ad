"""The form that filters the audit log."""

from django import forms

from frontend.forms.base import Form
from testbank.models import AuditEntry


def _build_day_field(label: str) -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=forms.DateInput({"type": "date"}))


class LogFilterForm(Form):
    """The filters of the audit log."""

    search = forms.CharField(label="Words or a question’s id", required=False)
    kind = forms.ChoiceField(choices=[("", "Any"), *AuditEntry.Kind.choices], required=False)
    actor = forms.CharField(label="Username", required=False)
    since = _build_day_field("From")
    until = _build_day_field("To")
