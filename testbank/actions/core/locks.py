"""The row locks that keep two changes to one course, or to one account, apart.

Each is PostgreSQL's FOR NO KEY UPDATE. A stronger lock would hold up every new row that refers to the locked
one, and deadlock with its writer. SQLite needs none, since it has one writer at a time.
"""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.db import transaction

from testbank.actions.core.actors import require_account
from testbank.models import Course


@contextmanager
def change_bank(course: Course) -> Iterator[None]:
    """Open a transaction that locks the course and replaces its revision, so that cached banks go stale."""
    with transaction.atomic():
        Course.objects.filter(pk=course.pk).update(revision=uuid.uuid4())
        yield


def lock_course(course_id: int) -> None:
    """Take the same lock as `change_bank` until the transaction ends, and leave the revision as it is."""
    list(Course.objects.select_for_update(no_key=True).filter(pk=course_id).values_list("pk"))


def read_revision(course_id: int) -> uuid.UUID:
    """Return the course's revision as the database has it now."""
    return Course.objects.values_list("revision", flat=True).get(pk=course_id)


def lock_account(user: User) -> User:
    """Lock an account until the transaction ends, and return it as it now stands."""
    return User.objects.select_for_update(no_key=True).get(pk=require_account(user).pk)
