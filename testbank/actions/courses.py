"""Courses and their members."""

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction

from testbank.actions.checks import require_curator, validate
from testbank.errors import Invalid
from testbank.models import Course, Membership


def create_course(actor: User | None, code: str, name: str, description: str = "") -> Course:
    """Anyone with an account may start a course, and becomes its curator."""
    course = Course(code=code.strip(), name=name.strip(), description=description)
    validate(course)
    try:
        with transaction.atomic():
            course.save()
            if actor is not None:
                course.memberships.create(user=actor, role=Membership.Role.CURATOR)
    except IntegrityError:
        raise Invalid({"code": "A course with this code already exists."}) from None
    return course


def change_course(actor: User | None, course: Course, name: str, description: str) -> None:
    require_curator(actor, course)
    course.name, course.description = name.strip(), description
    validate(course)
    course.save(update_fields=["name", "description"])


def set_member(actor: User | None, course: Course, user: User, role: str) -> Membership:
    require_curator(actor, course)
    membership = course.memberships.filter(user=user).first() or Membership(course=course, user=user)
    membership.role = role
    validate(membership)
    membership.save()
    return membership
