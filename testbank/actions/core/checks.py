"""The checks that actions share."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.db import models

from assembly import InputError
from testbank.errors import Invalid
from testbank.models import Course, Membership, Paper


def require_member(actor: User | None, course: Course) -> None:
    if actor is not None and course.role_of(actor) is None:
        raise PermissionDenied("Only a member of this course can do this.")


def require_curator(actor: User | None, course: Course) -> None:
    if actor is not None and course.role_of(actor) != Membership.Role.CURATOR:
        raise PermissionDenied("Only a curator of this course can do this.")


def require_owner(actor: User, owner: User, course: Course) -> None:
    require_member(actor, course)
    if actor != owner:
        raise PermissionDenied("Only the person who made this can change it.")


def require_reader(actor: User, paper: Paper) -> None:
    if not Paper.objects.visible_to(actor).filter(pk=paper.pk).exists():
        raise PermissionDenied("Only a paper’s author, and those it is shared with, can do this.")


def validate(row: models.Model, *exclude: str) -> None:
    """The model's own validation, as the admin runs it. Users know a `slug` as the id."""
    try:
        row.full_clean(exclude=exclude)
    except ValidationError as error:
        names = {NON_FIELD_ERRORS: "", "slug": "id"}
        raise Invalid(
            {names.get(name, name): texts[0] for name, texts in error.message_dict.items()}
        ) from None


@contextmanager
def engine_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise Invalid(error.errors) from None
