"""A course's members and their roles."""

from django.db.models import QuerySet
from django.db.models.functions import Lower
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.accounts.members import add_member, change_role, remove_member
from testbank.actions.core.permissions import require_curator
from testbank.api.core.serializers import StrictSerializer, require_unchanged
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.models import Membership


class MemberSerializer(StrictSerializer):
    """A person's place in a course."""

    course = serializers.CharField(source="course.code", read_only=True, help_text="The course's code.")
    username = serializers.CharField(source="user.username")
    name = serializers.CharField(source="user.get_full_name", read_only=True)
    role = serializers.ChoiceField(
        Membership.Role.choices,
        default="instructor",
        help_text="An instructor makes papers and proposes questions. A curator also manages the course.",
    )
    active = serializers.BooleanField(
        source="user.is_active", read_only=True, help_text="False if the account is deactivated."
    )


class Members(ApiView):
    """A course's members."""

    tag = Tag.PEOPLE
    queryset = Membership.objects.none()
    serializer_class = MemberSerializer
    lookup_field, lookup_url_kwarg = "user__username", "username"

    def get_queryset(self) -> QuerySet[Membership]:
        """Return the course's members, by username."""
        return self.course.memberships.select_related("user").order_by(Lower("user__username"), "pk")

    def list(self, request: Request, code: str) -> Response:
        """List a course's members.

        For the course's members. They are sorted by username.
        """
        return self.show_page(self.get_queryset())

    def create(self, request: Request, code: str) -> Response:
        """Add a member to a course.

        For the course's curators. Send the whole `username` of an account that exists. Someone who has no
        account needs an invitation.
        """
        course, sent = self.course, self.read_body()
        return self.show_object(add_member(self.user, course, sent["user"]["username"], sent["role"]), 201)

    def retrieve(self, request: Request, code: str, username: str) -> Response:
        """Get one member of a course.

        For the course's members.
        """
        return self.show_object(self.get_object())

    def partial_update(self, request: Request, code: str, username: str) -> Response:
        """Change a member's role.

        For the course's curators. The last active curator cannot be demoted.
        """
        member, sent = self.get_object(), self.read_body()
        require_curator(self.user, self.course)
        require_unchanged(sent.get("user", {}), "username", member.user.username)
        if "role" in sent:
            change_role(self.user, self.course, member.user, sent["role"])
        return self.show_object(self.get_object())

    def destroy(self, request: Request, code: str, username: str) -> Response:
        """Remove a member from a course.

        For the course's curators, and for a member who wants to leave. The last active curator cannot be
        removed. The member loses access at once, to their own papers too, but nothing is deleted.
        """
        remove_member(self.user, self.course, self.get_object().user)
        return Response(status=204)
