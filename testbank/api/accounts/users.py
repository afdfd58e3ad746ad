"""The site's accounts."""

from django.contrib.auth.models import User
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.accounts.invitations import start_reset
from testbank.actions.accounts.users import change_account, search_accounts
from testbank.api.accounts.invitations import NewLinkSerializer, show_new_link
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView

_SEARCH = OpenApiParameter("q", str, description="Words in the username, name or e-mail address.")


class AccountSerializer(StrictSerializer):
    """An account on the site."""

    username = serializers.CharField(read_only=True)
    name = serializers.CharField(source="get_full_name", read_only=True)
    admin = serializers.BooleanField(
        source="is_superuser", help_text="A site admin manages accounts, and curates every course."
    )
    active = serializers.BooleanField(
        source="is_active", help_text="False stops its logins and API tokens. Its papers and roles are kept."
    )
    last_login = serializers.DateTimeField(read_only=True, allow_null=True)


class Accounts(ApiView):
    """Everyone's accounts."""

    tag = Tag.PEOPLE
    queryset = User.objects.none()
    serializer_class = AccountSerializer
    lookup_field = "username"

    def get_queryset(self) -> QuerySet[User]:
        """Return every account. Anyone but a site admin is refused."""
        return search_accounts(self.user)

    @extend_schema(parameters=[_SEARCH])
    def list(self, request: Request) -> Response:
        """List or search the accounts.

        For site admins. They are sorted by username.
        """
        return self.show_page(search_accounts(self.user, request.query_params.get("q", "")))

    def retrieve(self, request: Request, username: str) -> Response:
        """Get one account.

        For site admins.
        """
        return self.show_object(self.get_object())

    def partial_update(self, request: Request, username: str) -> Response:
        """Change whether an account is a site admin, or is active.

        For site admins. The last active site admin cannot lose the role, and you cannot deactivate yourself.
        """
        user, sent = self.get_object(), self.read_body()
        changed = change_account(self.user, user, sent.get("is_superuser"), sent.get("is_active"))
        return self.show_object(changed)

    @extend_schema(request=None, responses={201: NewLinkSerializer})
    def create_password_link(self, request: Request, username: str) -> Response:
        """Make a one-time link that sets an account's password.

        For site admins. The link lasts 24 hours, and the old password works until it is used. The password
        is set on the link's page: no route of the API sets one.
        """
        link, key = start_reset(self.user, self.get_object())
        return show_new_link(request, link, key)
