"""Pages and counts of a course's questions that stay quick when it has very many."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.core.paginator import Page, Paginator
from django.db.models import Count, Q, QuerySet

from testbank.models import Course, Question, QuestionTopic, Topic

Status = Question.Status


class QuestionPages(Paginator[Question]):
    """Oldest first. It skips through ids alone, from the nearer end, and then reads one page's rows."""

    object_list: QuerySet[Question]

    def page(self, number: Any) -> Page[Question]:
        number = self.validate_number(number)
        start = (number - 1) * self.per_page
        stop = min(start + self.per_page, self.count)
        ids = self.object_list.values_list("pk", flat=True)
        if start <= self.count - stop:
            ids = ids.order_by("pk")[start:stop]
        else:
            ids = ids.order_by("-pk")[self.count - stop : self.count - start]
        return Page(list(Question.objects.filter(pk__in=ids).select_related("current")), number, self)


def tagged(topic: str) -> Q:
    """As a subquery, so that the database starts from the topic and not from every question."""
    tags = QuestionTopic.objects.filter(topic__in=Topic.objects.filter(slug=topic))
    return Q(pk__in=tags.values("question"))


@dataclass(frozen=True)
class Census:
    health: dict[str, int]
    ready: Counter[tuple[int, int]]  # by topic id and Bloom level


def census(course: Course) -> Census:
    """Each process counts once for each revision of the course."""
    return _census(course.pk, course.revision)


@lru_cache(maxsize=256)
def _census(course_id: int, revision: UUID) -> Census:
    questions = Question.objects.filter(course=course_id).order_by()
    health = questions.aggregate(
        total=Count("pk"),
        ready=Count("pk", filter=Q(status=Status.READY)),
        unlabelled=Count("pk", filter=Q(labelled=False)),
        drafts=Count("pk", filter=Q(status=Status.DRAFT)),
        proposed=Count("pk", filter=Q(status=Status.PROPOSED)),
        unanswered=Count("pk", filter=Q(has_answer=False)),
    )
    tags = QuestionTopic.objects.filter(question__course=course_id, question__status=Status.READY)
    rows = tags.order_by().values_list("topic", "question__bloom").annotate(count=Count("pk"))
    return Census(health, Counter({(topic, level): n for topic, level, n in rows}))
