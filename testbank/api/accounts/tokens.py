"""A user's API tokens."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.accounts import api_tokens
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.models import ApiToken


class TokenSerializer(StrictSerializer):
    """An API token, without its key."""

    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(
        max_length=api_tokens.MAX_NAME, help_text="What it is for. Each of your tokens needs its own name."
    )
    created = serializers.DateTimeField(read_only=True)
    last_used = serializers.DateTimeField(
        read_only=True, allow_null=True, help_text="To within a minute. Null if it was never used."
    )


class NewTokenSerializer(TokenSerializer):
    """An API token that has just been made, with its key."""

    key = serializers.CharField(
        read_only=True, help_text="Send it as `Authorization: Token KEY`. It is never shown again."
    )


class Tokens(ApiView):
    """The user's own API tokens."""

    tag = Tag.TOKENS
    queryset = ApiToken.objects.none()
    serializer_class = TokenSerializer

    def get_queryset(self) -> QuerySet[ApiToken]:
        """Return the user's tokens."""
        return api_tokens.list_tokens(self.user)

    def list(self, request: Request) -> Response:
        """List your API tokens.

        For anyone with an account. The newest comes first.
        """
        return self.show_page(self.get_queryset())

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        """Make an API token.

        For anyone with an account. A token can do all that you can, and you can have 50.
        """
        token, key = api_tokens.create_token(self.user, self.read_body()["name"])
        return Response(
            {**TokenSerializer(token).data, "key": key}, 201, headers={"Cache-Control": "no-store"}
        )

    def destroy(self, request: Request, pk: int) -> Response:
        """Revoke an API token.

        For the token's owner. It stops working at once.
        """
        api_tokens.revoke_token(self.user, self.get_object())
        return Response(status=204)
