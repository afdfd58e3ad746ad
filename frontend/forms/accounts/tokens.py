"""The form that makes an API token."""

from django import forms

from frontend.forms.base import Form
from testbank.actions.accounts import api_tokens


class TokenForm(Form):
    """The name of a new API token."""

    name = forms.CharField(
        max_length=api_tokens.MAX_NAME, help_text="What will use it, such as “Weekly quiz script”."
    )
