"""Making and using one-time links: invitations and password resets.

Whoever makes a link passes it on, so no mail is sent.
"""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta

from axes.utils import reset as clear_lock_out
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from testbank.actions.accounts.api_tokens import list_tokens, revoke_token
from testbank.actions.accounts.link_lookup import (
    adds_nothing,
    filter_by_key,
    find_invitation,
    find_reset,
    list_open_invitations,
)
from testbank.actions.accounts.members import lock_members
from testbank.actions.accounts.users import create_account, find_password_errors
from testbank.actions.core import audit
from testbank.actions.core.locks import lock_account
from testbank.actions.core.permissions import require_admin, require_curator
from testbank.actions.core.validation import validate_row
from testbank.errors import Invalid
from testbank.models import AuditEntry, Course, Invitation, Membership
from testbank.models.base import hash_key

INVITATION_LIFE = timedelta(days=7)
RESET_LIFE = timedelta(days=1)
MAX_OPEN = 200  # for each course, and for the site


class DeadLink(Invalid):
    """The link no longer works. The message does not say why, so that it tells a stranger nothing."""

    def __init__(self) -> None:
        super().__init__("This link has been used, has expired or was revoked, or part of it is missing.")


def create_invitation(
    actor: User, course: Course | None, role: str = Membership.Role.INSTRUCTOR, note: str = ""
) -> tuple[Invitation, str]:
    """Make an invitation to a course, or to the site if `course` is None.

    Returns the row and the link's key, which is not stored and so cannot be shown again.
    """
    with lock_members(course) if course else transaction.atomic():
        _require_maker(actor, course)
        if course and role not in Membership.Role.values:
            raise Invalid({"role": "The role must be instructor or curator."})
        if list_open_invitations(actor).filter(course=course).count() >= MAX_OPEN:
            raise Invalid(f"{MAX_OPEN} invitations are waiting already. Revoke one first.")
        invitation = Invitation(maker=actor, course=course, role=role if course else "", note=note.strip())
        return invitation, _issue_key(invitation, INVITATION_LIFE)


@transaction.atomic
def start_reset(actor: User, user: User) -> tuple[Invitation, str]:
    """Make a link that sets a user's password, in place of any earlier one.

    Only a site admin may, because whoever holds the link can enter the account and read its private papers.
    """
    user = lock_account(user)
    require_admin(actor)
    if not user.is_active:
        raise Invalid(f"{user} is deactivated. Reactivate the account first.")
    Invitation.objects.filter(account=user).delete()
    reset = Invitation(maker=actor, account=user, password_digest=hash_key(user.password))
    return reset, _issue_key(reset, RESET_LIFE)


@transaction.atomic
def revoke_link(actor: User, link: Invitation) -> None:
    """Delete an invitation or a password link before it is used."""
    _require_maker(actor, link.course)
    if not _delete_link(link):
        raise Invalid("This link has just been used or revoked.")
    _record_link(actor, link, f"Revoked the {link}.")


def sign_up(key: str, username: str, password: str | None, name: str = "") -> User:
    """Create an account, in the invitation's course if it has one. A refusal leaves the link working."""
    with _spend_invitation(key) as invitation:
        user = create_account(username, password, name)
        message = f"Created the account {user}, by {invitation.maker}’s {invitation}."
        audit.record_entry(user, None, AuditEntry.Kind.ACCOUNT, message)
        if invitation.course:
            _join_course(user, invitation.course, invitation)
        return user


def accept_invitation(user: User, key: str) -> Membership:
    """Join a course with an account that exists.

    It never lowers a role, and an invitation that adds nothing is not spent.
    """
    with _spend_invitation(key) as invitation:
        if invitation.course is None or adds_nothing(user, invitation):
            raise Invalid("You already have what this invitation gives, so it was left for someone else.")
        return _join_course(user, invitation.course, invitation)


@transaction.atomic
def finish_reset(key: str, password: str, revoke_tokens: bool = False) -> User:
    """Set the new password and spend the link. With `revoke_tokens`, revoke the account's API tokens too.

    Old sessions end, because Django ties each one to the password's hash.
    """
    # The account before the link, which is the order in which the other actions lock them.
    user = (
        User.objects.select_for_update(no_key=True)
        .filter(pk__in=filter_by_key(key).values("account"))
        .first()
    )
    reset = find_reset(key)
    if user is None or reset is None or not _delete_link(reset):
        raise DeadLink
    if errors := find_password_errors(user, password):
        raise Invalid(errors)
    user.set_password(password)
    user.save(update_fields=["password"])
    clear_lock_out(username=user.get_username())
    _record_link(user, reset, f"Set a new password for {user}, by a link from {reset.maker}.")
    if revoke_tokens:
        for token in list_tokens(user):
            revoke_token(user, token)
    return user


def _require_maker(actor: User, course: Course | None) -> None:
    if course:
        require_curator(actor, course)
    else:
        require_admin(actor)


def _issue_key(link: Invitation, life: timedelta) -> str:
    # Hexadecimal, because mail and chat programs cut a final hyphen or underscore off a link.
    key, now = secrets.token_hex(20), timezone.now()
    link.digest, link.expires = hash_key(key), now + life
    validate_row(link)
    Invitation.objects.filter(course=link.course, expires__lte=now).delete()
    link.save()
    _record_link(link.maker, link, f"Made the {link}.")
    return key


def _delete_link(link: Invitation) -> bool:
    """Delete the link, and tell whether this call did so. Of several at once, only one succeeds."""
    return Invitation.objects.filter(pk=link.pk).delete()[0] > 0


@contextmanager
def _spend_invitation(key: str) -> Iterator[Invitation]:
    with transaction.atomic():
        invitation = find_invitation(key)
        if invitation is None:
            raise DeadLink
        with lock_members(invitation.course) if invitation.course else nullcontext():
            if not _delete_link(invitation):
                raise DeadLink
            yield invitation


def _join_course(user: User, course: Course, invitation: Invitation) -> Membership:
    membership, _ = course.memberships.update_or_create(user=user, defaults={"role": invitation.role})
    _record_link(user, invitation, f"Accepted {invitation.maker}’s {invitation}.")
    return membership


def _record_link(actor: User, link: Invitation, message: str) -> None:
    audit.record_entry(
        actor, link.course, AuditEntry.Kind.ROLE if link.course else AuditEntry.Kind.ACCOUNT, message
    )
