"""Making, recognising and revoking API tokens."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from rest_framework.authtoken.models import Token as CommandToken

from testbank.actions.core import audit
from testbank.actions.core.actors import require_account
from testbank.actions.core.locks import lock_account
from testbank.errors import Invalid
from testbank.models import ApiToken, AuditEntry
from testbank.models.base import hash_key

MAX_NAME = 100
MAX_TOKENS = 50
COMMAND_TOKEN_NAME = "Made on the command line"
USE_PRECISION = timedelta(minutes=1)  # so that a busy script's reads are not all writes


@transaction.atomic
def create_token(user: User, name: str) -> tuple[ApiToken, str]:
    """Make a named token. Returns the row and the key, which is not stored and so cannot be shown again."""
    name = " ".join(name.split())
    if not name:
        raise Invalid({"name": "Give the token a name that says what will use it."})
    if len(name) > MAX_NAME or not name.isprintable():
        raise Invalid({"name": f"The name must be plain text of at most {MAX_NAME} characters."})
    lock_account(user)
    if user.api_tokens.filter(name=name).exists():
        raise Invalid(
            {"name": f"You already have a token named “{name}”. Revoke it, or choose another name."}
        )
    if user.api_tokens.count() >= MAX_TOKENS:
        raise Invalid(f"You have {MAX_TOKENS} tokens already. Revoke one first.")
    key = CommandToken.generate_key()
    token = ApiToken.objects.create(user=user, name=name, digest=hash_key(key))
    audit.record_entry(user, None, AuditEntry.Kind.ACCOUNT, f"Created the API token “{name}”.")
    return token, key


@transaction.atomic
def revoke_token(user: User, token: ApiToken) -> None:
    """Delete a token, and its copy in the table of `drf_create_token` if it came from there."""
    if token.user != user and not require_account(user).is_superuser:
        raise PermissionDenied("Only its owner or an administrator can revoke a token.")
    for original in CommandToken.objects.filter(user=token.user):
        if hash_key(original.key) == token.digest:
            original.delete()
    ApiToken.objects.filter(pk=token.pk).delete()
    whose = "" if token.user == user else f" of {token.user.get_username()}"
    audit.record_entry(user, None, AuditEntry.Kind.ACCOUNT, f"Revoked the API token “{token.name}”{whose}.")


def list_tokens(user: User) -> QuerySet[ApiToken]:
    """Return the user's tokens, including any made with `drf_create_token`."""
    _mirror_command_token(user)
    return ApiToken.objects.visible_to(user)


def use_token(key: str) -> ApiToken | None:
    """Return the working token with this key, if any, and note that it was used."""
    if not (key.isascii() and key.isalnum()):
        return None
    matching = ApiToken.objects.select_related("user").filter(digest=hash_key(key))
    token = matching.first()
    if token is None or token.from_command:
        original = CommandToken.objects.filter(key=key).first()
        if original is None:
            return None
        if token is None:
            _mirror_command_token(original.user)
            token = matching.first()
    if token is None or not token.user.is_active:
        return None
    now = timezone.now()
    if token.last_used is None or now - token.last_used >= USE_PRECISION:
        matching.update(last_used=now)
    return token


def _mirror_command_token(user: User) -> None:
    """Keep a row here for the token that `drf_create_token` stores in a table of its own.

    The row gives that token a name, an id and a time of last use.
    """
    digests = [hash_key(original.key) for original in CommandToken.objects.filter(user=user)]
    for replaced in user.api_tokens.filter(from_command=True).exclude(digest__in=digests):
        replaced.delete()
    for digest in digests:
        defaults = {"user": user, "name": COMMAND_TOKEN_NAME, "from_command": True}
        token, new = ApiToken.objects.get_or_create(digest=digest, defaults=defaults)
        if new:
            made = CommandToken.objects.filter(user=user).values_list("created", flat=True).first()
            ApiToken.objects.filter(pk=token.pk).update(created=made or token.created)
