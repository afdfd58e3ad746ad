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
from testbank.actions.core.locks import lock_account
from testbank.errors import Invalid
from testbank.models import AuditEntry


@dataclass(frozen=True)
class Identity:
    """A person as the provider describes them.

    Only `subject` identifies. People can often choose the rest, so no account is found by it.
    """

    subject: str
    username: str = ""
    name: str = ""


def _list_linked_logins() -> QuerySet[SocialAccount]:
    # Under the issuer, because another provider may give the same subject to someone else.
    return SocialAccount.objects.filter(provider=settings.OIDC_ISSUER)


def find_account(identity: Identity) -> User | None:
    """Return the account that this identity is linked to, if any."""
    found = _list_linked_logins().filter(uid=identity.subject).select_related("user").first()
    return found.user if found else None


def get_linked_name(user: User) -> str | None:
    """Return what the provider calls this user, or None if they have linked no login."""
    found = _list_linked_logins().filter(user=user).first()
    return found.extra_data.get("username", found.uid) if found else None


@transaction.atomic
def link_identity(user: User, identity: Identity) -> None:
    """Let this identity log in to the account. Each can be linked only once."""
    lock_account(user)
    if _list_linked_logins().filter(user=user).exclude(uid=identity.subject).exists():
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
        audit.record_entry(
            user, None, AuditEntry.Kind.ACCOUNT, f"Linked the login “{shown}” at {found.provider}."
        )


@transaction.atomic
def sign_up_with_identity(key: str, identity: Identity) -> User:
    """Create an account with no password for the holder of an invitation, and spend the invitation."""
    user = invitations.sign_up(key, _pick_username(identity), None, identity.name)
    link_identity(user, identity)
    return user


def _pick_username(identity: Identity) -> str:
    wanted = User.normalize_username(identity.username.partition("@")[0] or identity.name)
    stem = re.sub(r"[^\w.+-]+", ".", wanted).strip(".+-")[:100] or "user"
    username, number = stem, 1
    while User.objects.filter(username__iexact=username).exists():
        number += 1
        username = f"{stem}{number}"
    return username


@transaction.atomic
def unlink_identity(user: User) -> None:
    """Remove the account's linked login. It is refused if the account has no password to fall back on."""
    if not user.has_usable_password():
        raise Invalid("You have no password, so you could not log in again. Ask an administrator for one.")
    if (shown := get_linked_name(user)) is not None:
        _list_linked_logins().filter(user=user).delete()
        message = f"Unlinked the login “{shown}” at {settings.OIDC_ISSUER}."
        audit.record_entry(user, None, AuditEntry.Kind.ACCOUNT, message)
