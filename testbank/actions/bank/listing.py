"""Listing, searching and counting a course's questions, quickly even when it has very many."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.core.paginator import Page, Paginator
from django.db.models import Count, Q, QuerySet

from testbank.models import Course, Proposal, Question, QuestionTopic, Topic
from testbank.models.search import match_words

Status = Question.Status


class QuestionPages(Paginator[Question]):
    """A paginator for questions, oldest first.

    It skips through ids alone, from the nearer end, and then reads one page's rows.
    """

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


def match_topic(topic: str) -> Q:
    """Return a filter for the questions that have this topic.

    It is a subquery, so that the database starts from the topic and not from every question.
    """
    tags = QuestionTopic.objects.filter(topic__in=Topic.objects.filter(slug=topic))
    return Q(pk__in=tags.values("question"))


def match_unit(course: Course, unit: str) -> Q:
    """Return a filter for the questions whose main topic is in this unit, as a paper counts them."""
    tags = QuestionTopic.objects.filter(topic__in=course.topics.filter(unit=unit), position=0)
    return Q(pk__in=tags.values("question"))


@dataclass(frozen=True)
class QuestionCounts:
    """How many questions a course has in each state, and how many ready ones on each topic and level."""

    health: dict[str, int]
    ready: Counter[tuple[int, int]]  # by topic id and Bloom level
    in_unit: Counter[tuple[str, int]]  # the ready ones, by the unit of their main topic and Bloom level


def count_questions(course: Course) -> QuestionCounts:
    """Count a course's questions. Each process counts only once for each revision of the course."""
    return _count_at_revision(course.pk, course.revision)


def search_questions(questions: QuerySet[Question], words: str) -> QuerySet[Question]:
    """Keep the questions whose id, name, text, choices, key or passage hold every word."""
    return questions.filter(
        match_words([word[:200] for word in words.replace("\0", " ").casefold().split()[:20]])
    )


def list_proposed_questions(course: Course) -> QuerySet[Question]:
    """Return the new questions that await a curator."""
    return course.questions.filter(status=Status.PROPOSED)


def list_proposed_changes(course: Course) -> QuerySet[Proposal]:
    """Return the changes to questions that await a curator."""
    return Proposal.objects.filter(question__course=course, sent_back=False)


def list_unused_folders(course: Course) -> list[str]:
    """Return the innermost folders of unlabelled questions that no topic is named after."""
    paths = course.questions.filter(labelled=False).exclude(category="").order_by("category")
    names = (path.rpartition(" / ")[2] for path in paths.values_list("category", flat=True).distinct())
    used = {name.casefold() for name in course.topics.values_list("name", flat=True)}
    return list({name.casefold(): name for name in names if name.casefold() not in used}.values())


@lru_cache(maxsize=256)
def _count_at_revision(course_id: int, revision: UUID) -> QuestionCounts:
    questions = Question.objects.filter(course=course_id).order_by()
    health = questions.aggregate(
        total=Count("pk"),
        ready=Count("pk", filter=Q(status=Status.READY)),
        unlabelled=Count("pk", filter=Q(labelled=False)),
        estimated=Count("pk", filter=Q(estimated=True)),
        drafts=Count("pk", filter=Q(status=Status.DRAFT)),
        proposed=Count("pk", filter=Q(status=Status.PROPOSED)),
        unanswered=Count("pk", filter=Q(has_answer=False)),
    )
    tags = QuestionTopic.objects.filter(question__course=course_id, question__status=Status.READY)
    units = dict(Topic.objects.filter(course=course_id).values_list("pk", "unit"))
    counts = QuestionCounts(health, Counter(), Counter())
    rows = tags.order_by().values_list("topic", "question__bloom")
    for topic, level, count, as_main in rows.annotate(Count("pk"), main=Count("pk", filter=Q(position=0))):
        counts.ready[topic, level] = count
        counts.in_unit[units.get(topic, ""), level] += as_main
    return counts
