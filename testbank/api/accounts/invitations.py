"""One-time links: invitations, and what password links share with them."""

from django.db.models import QuerySet
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.accounts import invitations, link_lookup
from testbank.actions.core.permissions import require_admin, require_curator
from testbank.api.accounts.members import MemberSerializer
from testbank.api.core.serializers import OptionalText, StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.models import Invitation, Membership


class LinkSerializer(StrictSerializer):
    """The fields of every one-time link."""

    id = serializers.IntegerField(read_only=True)
    maker = serializers.CharField(
        source="maker.username", read_only=True, help_text="The username of whoever made it."
    )
    expires = serializers.DateTimeField(read_only=True)


class NewLinkSerializer(LinkSerializer):
    """A one-time link that has just been made. Testbank sends no mail, so pass it on yourself."""

    link = serializers.CharField(
        read_only=True, help_text="The address to pass on. Anyone can use it, and it is never shown again."
    )


class InvitationSerializer(LinkSerializer):
    """An unused invitation, to a course or to the site alone."""

    course = serializers.CharField(
        source="course.code", read_only=True, allow_null=True, help_text="The course's code, if it has one."
    )
    role = serializers.CharField(read_only=True, allow_blank=True, help_text="Empty with no course.")
    note = OptionalText(max_length=100, help_text="Who it is for.")


class CourseInvitationSerializer(LinkSerializer):
    """An unused invitation to a course."""

    course = serializers.CharField(source="course.code", read_only=True, help_text="The course's code.")
    role = serializers.ChoiceField(
        Membership.Role.choices, default="instructor", help_text="The role in which its holder joins."
    )
    note = OptionalText(max_length=100, help_text="Who it is for.")


class KeySerializer(StrictSerializer):
    """The invitation to accept."""

    key = serializers.CharField(help_text="The last part of the invitation's link.")


def show_new_link(request: Request, link: Invitation, key: str) -> Response:
    """Answer with a new link and its address, which no cache may keep."""
    address = request.build_absolute_uri(reverse("reset" if link.account else "invitation", args=[key]))
    return Response(
        {**LinkSerializer(link).data, "link": address}, 201, headers={"Cache-Control": "no-store"}
    )


class CourseInvitations(ApiView):
    """The invitations to one course."""

    tag = Tag.PEOPLE
    serializer_class = CourseInvitationSerializer

    def list(self, request: Request, code: str) -> Response:
        """List a course's unused invitations.

        For the course's curators. Their links are not shown again.
        """
        require_curator(self.user, self.course)
        return self.show_page(link_lookup.list_open_invitations(self.user).filter(course=self.course))

    @extend_schema(responses={201: NewLinkSerializer})
    def create(self, request: Request, code: str) -> Response:
        """Invite someone to a course.

        For the course's curators. The link works once, within 7 days. Its holder can join with their own
        account, or make one on the link's page. A course can have 200 invitations waiting.
        """
        link, key = invitations.create_invitation(self.user, self.course, **self.read_body())
        return show_new_link(request, link, key)


class Invitations(ApiView):
    """The invitations to any course, or to the site alone."""

    tag = Tag.PEOPLE
    queryset = Invitation.objects.none()
    serializer_class = InvitationSerializer

    def get_queryset(self) -> QuerySet[Invitation]:
        """Return the links that the user may revoke, password links included."""
        return Invitation.objects.visible_to(self.user)

    def list(self, request: Request) -> Response:
        """List the unused invitations that you may revoke.

        For anyone with an account. A curator sees those of their courses, and a site admin sees them all.
        """
        return self.show_page(link_lookup.list_open_invitations(self.user))

    @extend_schema(responses={201: NewLinkSerializer})
    def create(self, request: Request) -> Response:
        """Invite someone to make an account, in no course.

        For site admins. The link works once, within 7 days. The account is made on the link's page: no
        route of the API makes one.
        """
        require_admin(self.user)
        link, key = invitations.create_invitation(self.user, None, **self.read_body())
        return show_new_link(request, link, key)

    def destroy(self, request: Request, pk: int) -> Response:
        """Revoke an invitation or a password link.

        For the curators of the invitation's course, and for site admins.
        """
        invitations.revoke_link(self.user, self.get_object())
        return Response(status=204)


class ReceivedInvitations(ApiView):
    """An invitation in the hands of the person invited."""

    tag = Tag.PEOPLE
    serializer_class = KeySerializer

    @extend_schema(responses=MemberSerializer)
    def accept(self, request: Request) -> Response:
        """Join a course by an invitation.

        For anyone with an account. This uses the invitation up. It never lowers your role.
        """
        member = invitations.accept_invitation(self.user, self.read_body()["key"])
        return Response(MemberSerializer(member).data)
