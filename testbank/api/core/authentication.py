"""Logging a request in by its API token."""

from django.contrib.auth.models import User
from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed

from testbank.actions.accounts.api_tokens import use_token
from testbank.models import ApiToken


class TokenAuthentication(authentication.TokenAuthentication):
    """Reads `Authorization: Token KEY`, with a key from the API tokens page or from drf_create_token."""

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        """Return the token that has this key, and its account."""
        token = use_token(key)
        if token is None:
            raise AuthenticationFailed("This token is wrong or was revoked, or its account is deactivated.")
        return token.user, token
