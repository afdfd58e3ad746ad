"""Courses and their members."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction

from testbank.actions.core import audit
from testbank.actions.core.checks import require_curator, require_member, validate
from testbank.errors import Invalid
from testbank.models import AuditEntry, Course, Invitation, Membership
from testbank.models.courses import DifficultySource


def create_course(actor: User | None, code: str, name: str, description: str = "") -> Course:
    """Anyone with an account may start a course, and becomes its curator."""
    course = Course(code=code.strip(), name=name.strip(), description=description)
    validate(course)
    try:
        with transaction.atomic():
            course.save()
            if actor is not None:
                course.memberships.create(user=actor, role=Membership.Role.CURATOR)
                audit.record(actor, course, AuditEntry.Kind.ROLE, f"Created {course}, as its curator.")
    except IntegrityError:
        raise Invalid({"code": "A course with this code already exists."}) from None
    return course


def change_course(actor: User | None, course: Course, name: str, description: str) -> None:
    require_curator(actor, course)
    course.name, course.description = name.strip(), description
    validate(course)
    course.save(update_fields=["name", "description"])


@transaction.atomic
def set_difficulty_source(actor: User | None, course: Course, source: str) -> None:
    """For papers asked for from now on. Each earlier one keeps its own."""
    require_curator(actor, course)
    if source not in DifficultySource.values:
        raise Invalid({"difficulty_source": f"Choose one of: {', '.join(DifficultySource.values)}."})
    course.difficulty_source = source
    if Course.objects.filter(pk=course.pk).exclude(difficulty_source=source).update(difficulty_source=source):
        verb = "Started" if source == DifficultySource.BLENDED else "Stopped"
        message = f"{verb} blending students’ results into difficulty in {course}."
        audit.record(actor, course, AuditEntry.Kind.QUESTION, message)


@contextmanager
def changing_members(course: Course) -> Iterator[None]:
    """One change at a time, so that two curators cannot each leave the course to the other."""
    with transaction.atomic():
        Course.objects.select_for_update(no_key=True).filter(pk=course.pk).first()
        yield


def add_member(actor: User | None, course: Course, username: str, role: str) -> Membership:
    """By the whole username, since only site admins may list or search the accounts."""
    with changing_members(course):
        require_curator(actor, course)
        user = _account_named(username)
        if course.memberships.filter(user=user).exists():
            raise Invalid({"username": f"{user} is already in this course."})
        return set_member(actor, course, user, role)


def change_role(actor: User | None, course: Course, user: User, role: str) -> Membership:
    with changing_members(course):
        require_curator(actor, course)
        _membership(course, user)
        return set_member(actor, course, user, role)


def set_member(actor: User | None, course: Course, user: User, role: str) -> Membership:
    with changing_members(course):
        require_curator(actor, course)
        membership = course.memberships.filter(user=user).first() or Membership(course=course, user=user)
        before, membership.role = membership.role if membership.pk else None, role
        validate(membership)
        if before == role:
            return membership
        if before == Membership.Role.CURATOR:
            _step_down(course, user)
        membership.save()
        message = f"Changed {user} from {before} to {role}" if before else f"Added {user} as {role}"
        audit.record(actor, course, AuditEntry.Kind.ROLE, f"{message} in {course}.")
        return membership


def remove_member(actor: User | None, course: Course, user: User) -> None:
    """Anyone may leave. Their papers and blueprints stay, and are theirs again if they come back."""
    with changing_members(course):
        (require_member if actor == user else require_curator)(actor, course)
        membership = _membership(course, user)
        if membership.role == Membership.Role.CURATOR:
            _step_down(course, user)
        membership.delete()
        message = f"Left {course}." if actor == user else f"Removed {user} from {course}."
        audit.record(actor, course, AuditEntry.Kind.ROLE, message)


def _account_named(username: str) -> User:
    username = User.normalize_username(username.strip())
    active = User.objects.filter(is_active=True)
    if username.isprintable():
        for matching in (active.filter(username=username), active.filter(username__iexact=username)):
            if len(matching) == 1:
                return matching[0]
    raise Invalid({"username": "No active account has this username. Check it, or make an invitation link."})


def _membership(course: Course, user: User) -> Membership:
    membership = course.memberships.filter(user=user).first()
    if membership is None:
        raise Invalid(f"{user} is not in this course.")
    return membership


def _step_down(course: Course, user: User) -> None:
    curators = course.memberships.filter(role=Membership.Role.CURATOR, user__is_active=True)
    if not curators.exclude(user=user).exists():
        raise Invalid(f"{user} is the last curator of this course. Make someone else a curator first.")
    # Deleted, so that they do not work again if the role comes back.
    Invitation.objects.filter(course=course, maker=user, maker__is_superuser=False).delete()
