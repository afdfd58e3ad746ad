"""Finding the questions and topics that a request names by their ids."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from testbank.actions.bank.listing import match_topic, match_unit, search_questions
from testbank.actions.bank.review import SeenQuestion
from testbank.errors import Invalid
from testbank.models import Course, Question


def get_question_or_404(user: User, course: Course, slug: str) -> Question:
    """Return the question that an address names."""
    questions = Question.objects.visible_to(user).select_related("current")
    return get_object_or_404(questions, course=course, slug=slug)


def find_question(course: Course, id: str, field: str) -> Question:
    """Return the question that a body names. An unknown id is refused under `field`."""
    if question := course.questions.filter(slug=id).first():
        return question
    raise _build_refusal(id, field)


def find_question_pks(course: Course, ids: Collection[str], field: str) -> dict[str, int]:
    """Return each question's primary key, by its id in the bank. An unknown id is refused under `field`."""
    pks = dict(course.questions.filter(slug__in=ids).values_list("slug", "pk"))
    if unknown := [id for id in ids if id not in pks]:
        raise _build_refusal(unknown[0], field)
    return pks


def build_seen_questions(sent: Iterable[Mapping[str, Any]], pks: Mapping[str, int]) -> list[SeenQuestion]:
    """Turn each `id`, `version` and `status` that was sent into what the actions take."""
    return [SeenQuestion(pks[each["id"]], each["version"], each["status"]) for each in sent]


def require_topic(course: Course, id: str) -> None:
    """Refuse an id that no topic of the course has."""
    if not course.topics.filter(slug=id).exists():
        raise Invalid({"topic": f"There is no topic “{id[:200]}” in this course."})


def filter_questions(
    course: Course, questions: QuerySet[Question], filters: Mapping[str, Any]
) -> QuerySet[Question]:
    """Keep the questions that pass the filters in an address. An unknown topic or unit is refused."""
    columns = dict(filters)
    if topic := columns.pop("topic", ""):
        require_topic(course, topic)
        questions = questions.filter(match_topic(topic))
    if unit := columns.pop("unit", ""):
        if not course.topics.filter(unit=unit).exists():
            raise Invalid({"unit": f"There is no unit “{unit[:200]}” in this course."})
        questions = questions.filter(match_unit(course, unit))
    return search_questions(questions, columns.pop("search", "")).filter(**columns)


def _build_refusal(id: str, field: str) -> Invalid:
    return Invalid({field: f"There is no question “{id[:200]}” in this course."})
