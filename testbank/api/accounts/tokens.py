from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.accounts import api_tokens
from testbank.api.core.base import Resource
from testbank.api.core.parsing import Strict
from testbank.models import ApiToken


class TokenSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=api_tokens.MAX_NAME)
    created = serializers.DateTimeField(read_only=True)
    last_used = serializers.DateTimeField(read_only=True, allow_null=True, help_text="To within a minute.")


class NewTokenSerializer(TokenSerializer):
    key = serializers.CharField(read_only=True, help_text="The token itself. It is never shown again.")


class Tokens(ListModelMixin, Resource):
    """Your own API tokens."""

    queryset = ApiToken.objects.none()
    serializer_class = TokenSerializer

    def get_queryset(self) -> QuerySet[ApiToken]:
        return api_tokens.list_tokens(self.user)

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        token, key = api_tokens.create_token(self.user, self.sent()["name"])
        return Response(
            {**self.get_serializer(token).data, "key": key}, 201, headers={"Cache-Control": "no-store"}
        )

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        api_tokens.revoke_token(self.user, self.get_object())
        return Response(status=204)


routes = [
    path("tokens/", Tokens.as_view({"get": "list", "post": "create"})),
    path("tokens/<int:pk>/", Tokens.as_view({"delete": "destroy"})),
]
