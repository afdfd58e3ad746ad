"""The forms that one-time links open: signing up, and setting a new password."""

from typing import Any

from django import forms

from frontend.forms.accounts.people import AS_TYPED
from frontend.forms.base import Form


def _build_password_field(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, help_text=help_text, strip=False, max_length=1000, widget=widget)


class PasswordForm(Form):
    """A new password, typed twice."""

    password = _build_password_field("Password", "At least 8 characters. A few unrelated words work well.")
    again = _build_password_field("Password again")

    def clean_again(self) -> Any:
        """Refuse two passwords that differ."""
        again = self.cleaned_data["again"]
        if again != self.cleaned_data.get("password", again):
            raise forms.ValidationError("The two passwords differ.")
        return again


class PasswordAndTokensForm(PasswordForm):
    """A new password for an account that has API tokens."""

    revoke_tokens = forms.BooleanField(
        label="Revoke my API tokens too",
        help_text="Do this if someone else may have used your account. Your scripts will need new tokens.",
        required=False,
    )


class SignUpForm(PasswordForm):
    """The account that an invited person makes."""

    name = forms.CharField(
        label="Your name (optional)", required=False, widget=forms.TextInput({"autocomplete": "name"})
    )
    username = forms.CharField(
        help_text="You log in with it, and colleagues see it.",
        widget=forms.TextInput(AS_TYPED | {"autocomplete": "username"}),
    )
    field_order = ["name", "username"]
