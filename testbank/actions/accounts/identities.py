"""Which account an OpenID Connect identity opens."""

import re
from dataclasses import dataclass

from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet

from testbank.actions.accounts import invitations
from testbank.actions.core import audit
from testbank.errors import Invalid
from testbank.models import AuditEntry


@dataclass(frozen=True)
class Identity:
    """Only `subject` identifies. People can often choose the rest, so no account is found by it."""

    subject: str
    username: str = ""
    name: str = ""


def _links() -> QuerySet[SocialAccount]:
    # Under the issuer, because another provider may give the same subject to someone else.
    return SocialAccount.objects.filter(provider=settings.OIDC_ISSUER)


def owner_of(identity: Identity) -> User | None:
    found = _links().filter(uid=identity.subject).select_related("user").first()
    return found.user if found else None


def linked_name(user: User) -> str | None:
    """What the provider calls this user; None if they have linked nothing."""
    found = _links().filter(user=user).first()
    return found.extra_data.get("username", found.uid) if found else None


@transaction.atomic
def link(user: User, identity: Identity) -> None:
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if _links().filter(user=user).exclude(uid=identity.subject).exists():
        raise Invalid("Your account is already linked to another login. Unlink that one first.")
    shown = identity.username or identity.subject
    found, new = SocialAccount.objects.get_or_create(
        provider=settings.OIDC_ISSUER,
        uid=identity.subject,
        defaults={"user": user, "extra_data": {"username": shown}},
    )
    if found.user != user:
        raise Invalid("That login is already linked to another Testbank account.")
    if new:
        audit.record(user, None, AuditEntry.Kind.ACCOUNT, f"Linked the login “{shown}” at {found.provider}.")


@transaction.atomic
def sign_up(key: str, identity: Identity) -> User:
    """An account with no password, for the holder of an invitation, which this spends."""
    user = invitations.sign_up(key, _free_username(identity), None, identity.name)
    link(user, identity)
    return user


def _free_username(identity: Identity) -> str:
    wanted = User.normalize_username(identity.username.partition("@")[0] or identity.name)
    stem = re.sub(r"[^\w.+-]+", ".", wanted).strip(".+-")[:100] or "user"
    username, number = stem, 1
    while User.objects.filter(username__iexact=username).exists():
        number += 1
        username = f"{stem}{number}"
    return username


@transaction.atomic
def unlink(user: User) -> None:
    if not user.has_usable_password():
        raise Invalid("You have no password, so you could not log in again. Ask an administrator for one.")
    if (shown := linked_name(user)) is not None:
        _links().filter(user=user).delete()
        message = f"Unlinked the login “{shown}” at {settings.OIDC_ISSUER}."
        audit.record(user, None, AuditEntry.Kind.ACCOUNT, message)
