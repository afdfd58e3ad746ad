"""The forms for members, invitations and new passwords."""

from typing import Any

from django import forms

from frontend.forms.base import Form
from testbank.models import Membership

AS_TYPED = {"autocapitalize": "none", "spellcheck": "false"}


def role_field() -> forms.ChoiceField:
    return forms.ChoiceField(label="Role", choices=Membership.Role.choices)


def password_field(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, help_text=help_text, strip=False, max_length=1000, widget=widget)


class MemberForm(Form):
    username = forms.CharField(
        help_text="They see it at the top right of every page.",
        widget=forms.TextInput(AS_TYPED | {"autocomplete": "off"}),
    )
    role = role_field()


class InvitationForm(Form):
    note = forms.CharField(
        label="Who is it for? (optional)",
        help_text="To tell the links apart. It also goes in the audit log.",
        required=False,
        max_length=100,
    )


class CourseInvitationForm(InvitationForm):
    role = role_field()


class PasswordForm(Form):
    password = password_field("Password", "At least 8 characters. A few unrelated words work well.")
    again = password_field("Password again")

    def clean_again(self) -> Any:
        again = self.cleaned_data["again"]
        if again != self.cleaned_data.get("password", again):
            raise forms.ValidationError("The two passwords differ.")
        return again


class SignUpForm(PasswordForm):
    name = forms.CharField(
        label="Your name (optional)", required=False, widget=forms.TextInput({"autocomplete": "name"})
    )
    username = forms.CharField(
        help_text="You log in with it, and colleagues see it.",
        widget=forms.TextInput(AS_TYPED | {"autocomplete": "username"}),
    )
    field_order = ["name", "username"]
