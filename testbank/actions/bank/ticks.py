"""Ticking questions while browsing. The ticks are private, and last until they are used or cleared."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.db import transaction

from assembly.parsing import MAX_LENGTH
from testbank.actions.core.permissions import require_member
from testbank.errors import Invalid
from testbank.models import Course, TickList


def list_ticks(user: User, course: Course) -> list[str]:
    """Return the ids of the questions that the user has ticked, in order. Some may have been deleted."""
    return course.tick_lists.filter(owner=user).values_list("questions", flat=True).first() or []


def tick_questions(actor: User, course: Course, pks: Iterable[int]) -> None:
    """Tick questions, after those already ticked. A key that is not the course's is passed over."""
    require_member(actor, course)
    pks = list(pks)
    found = dict(course.questions.filter(pk__in=pks).values_list("pk", "slug"))
    if not found:
        return
    with _edit_ticks(actor, course) as ids:
        ids[:] = dict.fromkeys([*ids, *(found[pk] for pk in pks if pk in found)])
        if len(ids) > MAX_LENGTH:
            raise Invalid(f"You can tick {MAX_LENGTH} questions, which is the most that a paper holds.")


def untick_questions(actor: User, course: Course, unwanted: Collection[str]) -> None:
    """Untick the questions with these ids."""
    require_member(actor, course)
    if unwanted:
        with _edit_ticks(actor, course) as ids:
            ids[:] = [id for id in ids if id not in unwanted]


def move_tick(actor: User, course: Course, id: str, position: int) -> None:
    """Move a ticked question to another position, counted from 1."""
    with _edit_ticks(actor, course) as ids:
        if id not in ids:
            raise Invalid("That question is no longer ticked.")
        if not 1 <= position <= len(ids):
            raise Invalid(f"The position must be from 1 to {len(ids)}.")
        ids.remove(id)
        ids.insert(position - 1, id)


@contextmanager
def _edit_ticks(actor: User, course: Course) -> Iterator[list[str]]:
    """Lock the actor's list, yield it to be changed, and save it."""
    require_member(actor, course)
    with transaction.atomic():
        row, _ = TickList.objects.select_for_update().get_or_create(course=course, owner=actor)
        yield row.questions
        row.save(update_fields=["questions"])
