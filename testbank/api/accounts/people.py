"""Members, invitations and accounts."""

from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.db.models.functions import Lower
from django.urls import path, reverse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.accounts import invitations, link_lookup
from testbank.actions.accounts.members import add_member, change_role, remove_member
from testbank.actions.accounts.users import change_account, search_accounts
from testbank.actions.core.permissions import require_admin, require_curator
from testbank.api.core.base import Editable, Resource, require_same
from testbank.api.core.parsing import Strict, optional_text
from testbank.models import Invitation, Membership


class MemberSerializer(Strict):
    course = serializers.CharField(source="course.code", read_only=True)
    username = serializers.CharField(source="user.username")
    name = serializers.CharField(source="user.get_full_name", read_only=True)
    role = serializers.ChoiceField(Membership.Role.choices, default="instructor")
    active = serializers.BooleanField(source="user.is_active", read_only=True)


class Members(ListModelMixin, RetrieveModelMixin, Editable):
    """A course's people. Curators change the list, and anyone may remove themselves."""

    queryset = Membership.objects.none()
    serializer_class = MemberSerializer
    lookup_field, lookup_url_kwarg = "user__username", "username"

    def get_queryset(self) -> QuerySet[Membership]:
        return self.course.memberships.select_related("user").order_by(Lower("user__username"), "pk")

    def create(self, request: Request, code: str) -> Response:
        course, sent = self.course, self.sent()
        return self.show(add_member(self.user, course, sent["user"]["username"], sent["role"]), 201)

    def change(self, row: Membership, sent: dict[str, Any], partial: bool) -> None:
        require_curator(self.user, self.course)
        require_same(sent.get("user", {}), "username", row.user.username)
        if "role" in sent:
            change_role(self.user, self.course, row.user, sent["role"])

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        remove_member(self.user, self.course, self.get_object().user)
        return Response(status=204)


class LinkSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    maker = serializers.CharField(source="maker.username", read_only=True)
    expires = serializers.DateTimeField(read_only=True)


class NewLinkSerializer(LinkSerializer):
    link = serializers.CharField(read_only=True, help_text="The address to pass on. It is never shown again.")


class InvitationSerializer(LinkSerializer):
    course = serializers.CharField(source="course.code", read_only=True, allow_null=True)
    role = serializers.CharField(read_only=True, allow_blank=True, help_text="Empty with no course.")
    note = optional_text(max_length=100, help_text="Who it is for.")


class CourseInvitationSerializer(LinkSerializer):
    course = serializers.CharField(source="course.code", read_only=True)
    role = serializers.ChoiceField(Membership.Role.choices, default="instructor")
    note = optional_text(max_length=100, help_text="Who it is for.")


class KeySerializer(Strict):
    key = serializers.CharField(help_text="The last part of the invitation's link.")


def _shown_once(request: Request, link: Invitation, key: str) -> Response:
    address = request.build_absolute_uri(reverse("reset" if link.account else "invitation", args=[key]))
    return Response(
        {**LinkSerializer(link).data, "link": address}, 201, headers={"Cache-Control": "no-store"}
    )


class CourseInvitations(ListModelMixin, Resource):
    """A course's unused invitations, for its curators."""

    queryset = Invitation.objects.none()
    serializer_class = CourseInvitationSerializer

    def get_queryset(self) -> QuerySet[Invitation]:
        require_curator(self.user, self.course)
        return link_lookup.list_open_invitations(self.user).filter(course=self.course)

    @extend_schema(responses={201: NewLinkSerializer})
    def create(self, request: Request, code: str) -> Response:
        return _shown_once(request, *invitations.create_invitation(self.user, self.course, **self.sent()))


class Invitations(ListModelMixin, Resource):
    """The unused invitations that you may revoke. A site admin makes one here with no course."""

    queryset = Invitation.objects.none()
    serializer_class = InvitationSerializer

    def get_queryset(self) -> QuerySet[Invitation]:
        if self.action == "destroy":  # password links too
            return Invitation.objects.visible_to(self.user)
        return link_lookup.list_open_invitations(self.user)

    @extend_schema(responses={201: NewLinkSerializer})
    def create(self, request: Request) -> Response:
        require_admin(self.user)
        return _shown_once(request, *invitations.create_invitation(self.user, None, **self.sent()))

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        invitations.revoke_link(self.user, self.get_object())
        return Response(status=204)


class Joining(Resource):
    serializer_class = KeySerializer

    @extend_schema(responses=MemberSerializer)
    def accept(self, request: Request) -> Response:
        """Join a course by an invitation, which is then used up."""
        return Response(MemberSerializer(invitations.accept_invitation(self.user, self.sent()["key"])).data)


class AccountSerializer(Strict):
    username = serializers.CharField(read_only=True)
    name = serializers.CharField(source="get_full_name", read_only=True)
    admin = serializers.BooleanField(source="is_superuser")
    active = serializers.BooleanField(source="is_active")
    last_login = serializers.DateTimeField(read_only=True, allow_null=True)


class Accounts(ListModelMixin, RetrieveModelMixin, Resource):
    """Everyone's accounts, for site admins."""

    queryset = User.objects.none()
    serializer_class = AccountSerializer
    lookup_field = "username"

    def get_queryset(self) -> QuerySet[User]:
        words = self.request.query_params.get("q", "") if self.action == "list" else ""
        return search_accounts(self.user, words)

    @extend_schema(parameters=[OpenApiParameter("q", str, description="Words in the name or username.")])
    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().list(request, *args, **kwargs)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        user, sent = self.get_object(), self.sent()
        return self.show(change_account(self.user, user, sent.get("is_superuser"), sent.get("is_active")))

    @extend_schema(request=None, responses={201: NewLinkSerializer})
    def reset(self, request: Request, **kwargs: Any) -> Response:
        """Make a one-time link that sets this account's password."""
        return _shown_once(request, *invitations.start_reset(self.user, self.get_object()))


routes = [
    path("courses/<str:code>/members/", Members.as_view({"get": "list", "post": "create"})),
    path(
        "courses/<str:code>/members/<str:username>/",
        Members.as_view({"get": "retrieve", "patch": "partial_update", "delete": "destroy"}),
    ),
    path("courses/<str:code>/invitations/", CourseInvitations.as_view({"get": "list", "post": "create"})),
    path("invitations/", Invitations.as_view({"get": "list", "post": "create"})),
    path("invitations/accept/", Joining.as_view({"post": "accept"})),
    path("invitations/<int:pk>/", Invitations.as_view({"delete": "destroy"})),
    path("accounts/", Accounts.as_view({"get": "list"})),
    path("accounts/<str:username>/", Accounts.as_view({"get": "retrieve", "patch": "partial_update"})),
    path("accounts/<str:username>/reset/", Accounts.as_view({"post": "reset"})),
]
