"""One-time links: invitations and password resets. Whoever makes one passes it on, so no mail is sent."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta

from axes.utils import reset as clear_lock_out
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from testbank.actions.accounts.users import create_account, password_errors, require_admin
from testbank.actions.bank.courses import changing_members
from testbank.actions.core import audit
from testbank.actions.core.checks import require_curator, validate
from testbank.errors import Invalid
from testbank.models import AuditEntry, Course, Invitation, Membership

INVITATION_LIFE = timedelta(days=7)
RESET_LIFE = timedelta(days=1)
MAX_OPEN = 200  # for each course, and for the site


class DeadLink(Invalid):
    def __init__(self) -> None:
        super().__init__("This link has been used, has expired or was revoked, or part of it is missing.")


def open_invitations(user: User) -> QuerySet[Invitation]:
    return Invitation.objects.visible_to(user).usable().filter(account=None).select_related("maker", "course")


def invite(
    actor: User, course: Course | None, role: str = Membership.Role.INSTRUCTOR, note: str = ""
) -> tuple[Invitation, str]:
    """The new row, and the link's key, which cannot be had again."""
    with changing_members(course) if course else transaction.atomic():
        _require_maker(actor, course)
        if course and role not in Membership.Role.values:
            raise Invalid({"role": "The role must be instructor or curator."})
        if open_invitations(actor).filter(course=course).count() >= MAX_OPEN:
            raise Invalid(f"{MAX_OPEN} invitations are waiting already. Revoke one first.")
        invitation = Invitation(maker=actor, course=course, role=role if course else "", note=note.strip())
        return invitation, _issue(invitation, INVITATION_LIFE)


@transaction.atomic
def start_reset(actor: User, user: User) -> tuple[Invitation, str]:
    """Not for curators: whoever holds the link can enter the account, and read its private papers."""
    user = User.objects.select_for_update(no_key=True).get(pk=user.pk)
    require_admin(actor)
    if not user.is_active:
        raise Invalid(f"{user} is deactivated. Reactivate the account first.")
    Invitation.objects.filter(account=user).delete()
    reset = Invitation(maker=actor, account=user, password_digest=Invitation.digest_of(user.password))
    return reset, _issue(reset, RESET_LIFE)


@transaction.atomic
def revoke(actor: User, link: Invitation) -> None:
    _require_maker(actor, link.course)
    if not _delete(link):
        raise Invalid("This link has just been used or revoked.")
    _record(actor, link, f"Revoked the {link}.")


def find_invitation(key: str) -> Invitation | None:
    return _with_key(key).filter(account=None).first()


def find_reset(key: str) -> Invitation | None:
    return _current_reset(_with_key(key))


def open_reset(user: User) -> Invitation | None:
    return _current_reset(Invitation.objects.usable().filter(account=user))


def sign_up(key: str, username: str, password: str | None, name: str = "") -> User:
    """A new account, in the invitation's course if it has one. A refusal leaves the link working."""
    with _using(key) as invitation:
        user = create_account(username, password, name)
        message = f"Created the account {user}, by {invitation.maker}’s {invitation}."
        audit.record(user, None, AuditEntry.Kind.ACCOUNT, message)
        if invitation.course:
            _enter(user, invitation.course, invitation)
        return user


def has_no_use_for(user: User, invitation: Invitation) -> bool:
    enough = (invitation.role, Membership.Role.CURATOR)
    return (
        not invitation.course or user.memberships.filter(course=invitation.course, role__in=enough).exists()
    )


def accept(user: User, key: str) -> Membership:
    """Join with an account that exists. It never lowers a role, and a link that adds nothing is not spent."""
    with _using(key) as invitation:
        if invitation.course is None or has_no_use_for(user, invitation):
            raise Invalid("You already have what this invitation gives, so it was left for someone else.")
        return _enter(user, invitation.course, invitation)


@transaction.atomic
def finish_reset(key: str, password: str) -> User:
    """Old sessions end, because Django ties each one to the password's hash."""
    # The account before the link, which is the order in which the other actions lock them.
    user = User.objects.select_for_update(no_key=True).filter(pk__in=_with_key(key).values("account")).first()
    reset = find_reset(key)
    if user is None or reset is None or not _delete(reset):
        raise DeadLink
    if errors := password_errors(user, password):
        raise Invalid(errors)
    user.set_password(password)
    user.save(update_fields=["password"])
    clear_lock_out(username=user.get_username())
    _record(user, reset, f"Set a new password for {user}, by a link from {reset.maker}.")
    return user


def _require_maker(actor: User, course: Course | None) -> None:
    if course:
        require_curator(actor, course)
    else:
        require_admin(actor)


def _issue(link: Invitation, life: timedelta) -> str:
    # Hexadecimal, because mail and chat programs cut a final hyphen or underscore off a link.
    key, now = secrets.token_hex(20), timezone.now()
    link.digest, link.expires = Invitation.digest_of(key), now + life
    validate(link)
    Invitation.objects.filter(course=link.course, expires__lte=now).delete()
    link.save()
    _record(link.maker, link, f"Made the {link}.")
    return key


def _with_key(key: str) -> QuerySet[Invitation]:
    links = Invitation.objects.usable().select_related("maker", "course", "account")
    return links.filter(digest=Invitation.digest_of(key))


def _current_reset(links: QuerySet[Invitation]) -> Invitation | None:
    link = links.first()
    if link and link.account and link.password_digest == Invitation.digest_of(link.account.password):
        return link
    return None


def _delete(link: Invitation) -> bool:
    """Of several who try at once, the database lets one succeed."""
    return Invitation.objects.filter(pk=link.pk).delete()[0] > 0


@contextmanager
def _using(key: str) -> Iterator[Invitation]:
    with transaction.atomic():
        invitation = find_invitation(key)
        if invitation is None:
            raise DeadLink
        with changing_members(invitation.course) if invitation.course else nullcontext():
            if not _delete(invitation):
                raise DeadLink
            yield invitation


def _enter(user: User, course: Course, invitation: Invitation) -> Membership:
    membership, _ = course.memberships.update_or_create(user=user, defaults={"role": invitation.role})
    _record(user, invitation, f"Accepted {invitation.maker}’s {invitation}.")
    return membership


def _record(actor: User, link: Invitation, message: str) -> None:
    audit.record(
        actor, link.course, AuditEntry.Kind.ROLE if link.course else AuditEntry.Kind.ACCOUNT, message
    )
