"""A course's members and their roles."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.db import transaction

from testbank.actions.core import audit
from testbank.actions.core.actors import Actor
from testbank.actions.core.locks import lock_course
from testbank.actions.core.permissions import require_curator, require_member
from testbank.actions.core.validation import validate_row
from testbank.errors import Invalid
from testbank.models import AuditEntry, Course, Invitation, Membership


@contextmanager
def lock_members(course: Course) -> Iterator[None]:
    """Open a transaction in which nobody else changes the course's members.

    Otherwise two curators could leave at once, each counting on the other to stay.
    """
    with transaction.atomic():
        lock_course(course.pk)
        yield


def add_member(actor: Actor, course: Course, username: str, role: str) -> Membership:
    """Add someone to a course by their whole username, since only site admins may search the accounts."""
    with lock_members(course):
        require_curator(actor, course)
        user = _find_account(username)
        if course.memberships.filter(user=user).exists():
            raise Invalid({"username": f"{user} is already in this course."})
        return set_member(actor, course, user, role)


def change_role(actor: Actor, course: Course, user: User, role: str) -> Membership:
    """Change the role of someone who is already in the course."""
    with lock_members(course):
        require_curator(actor, course)
        _require_membership(course, user)
        return set_member(actor, course, user, role)


def set_member(actor: Actor, course: Course, user: User, role: str) -> Membership:
    """Give a user this role in the course, adding them if need be. The last curator must stay one."""
    with lock_members(course):
        require_curator(actor, course)
        membership = course.memberships.filter(user=user).first() or Membership(course=course, user=user)
        before, membership.role = membership.role if membership.pk else None, role
        validate_row(membership)
        if before == role:
            return membership
        if before == Membership.Role.CURATOR:
            _release_curator(course, user)
        membership.save()
        message = f"Changed {user} from {before} to {role}" if before else f"Added {user} as {role}"
        audit.record_entry(actor, course, AuditEntry.Kind.ROLE, f"{message} in {course}.")
        return membership


def remove_member(actor: Actor, course: Course, user: User) -> None:
    """Take a user out of the course.

    Anyone may remove themselves. Their papers and blueprints stay, and are theirs again if they come back.
    """
    with lock_members(course):
        (require_member if actor == user else require_curator)(actor, course)
        membership = _require_membership(course, user)
        if membership.role == Membership.Role.CURATOR:
            _release_curator(course, user)
        membership.delete()
        message = f"Left {course}." if actor == user else f"Removed {user} from {course}."
        audit.record_entry(actor, course, AuditEntry.Kind.ROLE, message)


def _find_account(username: str) -> User:
    username = User.normalize_username(username.strip())
    active = User.objects.filter(is_active=True)
    if username.isprintable():
        for matching in (active.filter(username=username), active.filter(username__iexact=username)):
            if len(matching) == 1:
                return matching[0]
    raise Invalid({"username": "No active account has this username. Check it, or make an invitation link."})


def _require_membership(course: Course, user: User) -> Membership:
    membership = course.memberships.filter(user=user).first()
    if membership is None:
        raise Invalid(f"{user} is not in this course.")
    return membership


def _release_curator(course: Course, user: User) -> None:
    """Refuse to lose the last curator, and delete the invitations of one who steps down."""
    curators = course.memberships.filter(role=Membership.Role.CURATOR, user__is_active=True)
    if not curators.exclude(user=user).exists():
        raise Invalid(f"{user} is the last curator of this course. Make someone else a curator first.")
    # Deleted, so that they do not work again if the role comes back.
    Invitation.objects.filter(course=course, maker=user, maker__is_superuser=False).delete()
