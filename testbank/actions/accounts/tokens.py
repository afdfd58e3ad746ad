"""Making, recognising and revoking API tokens."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from rest_framework.authtoken.models import Token as CommandToken

from testbank.actions.core import audit
from testbank.errors import Invalid
from testbank.models import ApiToken, AuditEntry

MAX_NAME = 100
MAX_TOKENS = 50
COMMAND_TOKEN_NAME = "Made on the command line"
USE_PRECISION = timedelta(minutes=1)  # so that a busy script's reads are not all writes


@transaction.atomic
def create_token(user: User, name: str) -> tuple[ApiToken, str]:
    """The new row, and the key, which cannot be had again."""
    name = " ".join(name.split())
    if not name:
        raise Invalid({"name": "Give the token a name that says what will use it."})
    if len(name) > MAX_NAME or not name.isprintable():
        raise Invalid({"name": f"The name must be plain text of at most {MAX_NAME} characters."})
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if user.api_tokens.filter(name=name).exists():
        raise Invalid(
            {"name": f"You already have a token named “{name}”. Revoke it, or choose another name."}
        )
    if user.api_tokens.count() >= MAX_TOKENS:
        raise Invalid(f"You have {MAX_TOKENS} tokens already. Revoke one first.")
    key = CommandToken.generate_key()
    token = ApiToken.objects.create(user=user, name=name, digest=ApiToken.digest_of(key))
    audit.record(user, None, AuditEntry.Kind.ACCOUNT, f"Created the API token “{name}”.")
    return token, key


@transaction.atomic
def revoke_token(user: User, token: ApiToken) -> None:
    if token.user != user and not user.is_superuser:
        raise PermissionDenied("Only its owner or an administrator can revoke a token.")
    for original in CommandToken.objects.filter(user=token.user):
        if ApiToken.digest_of(original.key) == token.digest:
            original.delete()
    ApiToken.objects.filter(pk=token.pk).delete()
    whose = "" if token.user == user else f" of {token.user.get_username()}"
    audit.record(user, None, AuditEntry.Kind.ACCOUNT, f"Revoked the API token “{token.name}”{whose}.")


def tokens_of(user: User) -> QuerySet[ApiToken]:
    _mirror_command_token(user)
    return ApiToken.objects.visible_to(user)


def use_token(key: str) -> ApiToken | None:
    """The token with this key, if it works, with its use noted."""
    if not (key.isascii() and key.isalnum()):
        return None
    matching = ApiToken.objects.select_related("user").filter(digest=ApiToken.digest_of(key))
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
    """drf_create_token keeps a table of its own; a row here gives its token a name, an id and a last use."""
    digests = [ApiToken.digest_of(original.key) for original in CommandToken.objects.filter(user=user)]
    for replaced in user.api_tokens.filter(from_command=True).exclude(digest__in=digests):
        replaced.delete()
    for digest in digests:
        defaults = {"user": user, "name": COMMAND_TOKEN_NAME, "from_command": True}
        token, new = ApiToken.objects.get_or_create(digest=digest, defaults=defaults)
        if new:
            made = CommandToken.objects.filter(user=user).values_list("created", flat=True).first()
            ApiToken.objects.filter(pk=token.pk).update(created=made or token.created)
