"""The forms that add members and make invitations."""

from django import forms

from frontend.forms.base import Form
from testbank.models import Membership

AS_TYPED = {"autocapitalize": "none", "spellcheck": "false"}


def _build_role_field() -> forms.ChoiceField:
    return forms.ChoiceField(label="Role", choices=Membership.Role.choices)


class MemberForm(Form):
    """An existing account to add to a course, with its role."""

    username = forms.CharField(
        help_text="They see it at the top right of every page.",
        widget=forms.TextInput(AS_TYPED | {"autocomplete": "off"}),
    )
    role = _build_role_field()


class InvitationForm(Form):
    """An invitation to the site, with no course."""

    note = forms.CharField(
        label="Who is it for? (optional)",
        help_text="To tell the links apart. It also goes in the audit log.",
        required=False,
        max_length=100,
    )


class CourseInvitationForm(InvitationForm):
    """An invitation to a course, with the role that it gives."""

    role = _build_role_field()
