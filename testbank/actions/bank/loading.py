"""A course as the engine sees it, and the lock under which it changes."""

import uuid
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F, Q

import assembly
from testbank.actions.bank.statistics import Observed, observed_in, results_stamp, wording_and_key
from testbank.actions.core.checks import engine_errors
from testbank.content import Content, Entry, TopicEntry
from testbank.errors import Invalid
from testbank.models import Course, Paper, PaperItem, Prerequisite, Question, Topic
from testbank.models.courses import DifficultySource


@dataclass(frozen=True)
class LoadedBank:
    bank: assembly.Bank
    topics: list[TopicEntry]
    version_ids: dict[str, int]
    observed: Observed = field(default_factory=dict)  # empty under the formula


@contextmanager
def changing(course: Course) -> Iterator[None]:
    """One transaction and one writer per course; cached banks go stale when it commits."""
    with transaction.atomic():
        Course.objects.filter(pk=course.pk).update(revision=uuid.uuid4())
        yield


def hold_course(course_id: int) -> uuid.UUID:
    """Takes the lock that `changing` takes, and gives the revision, unchanged.

    A stronger lock would hold up every new row that refers to the course, and deadlock with its writer.
    """
    return Course.objects.select_for_update(no_key=True).get(pk=course_id).revision


def topic_entries(course_id: int) -> list[TopicEntry]:
    needs = defaultdict(list)
    edges = Prerequisite.objects.filter(topic__course=course_id)
    for topic, required in edges.values_list("topic", "requires__slug"):
        needs[topic].append(required)
    topics = Topic.objects.filter(course=course_id).values_list("pk", "slug", "name")
    return [TopicEntry(slug, name, tuple(needs[pk])) for pk, slug, name in topics]


def graph_of(topics: Sequence[TopicEntry]) -> assembly.TopicGraph:
    """Refuses an unknown prerequisite by its row, and a cycle by spelling it out."""
    names = {topic.id: topic.name for topic in topics}
    unknown = [
        f"{topic.where}, prerequisites: there is no topic “{required}”."
        for topic in topics
        for required in topic.prerequisites
        if required not in names
    ]
    if unknown:
        raise Invalid(unknown)
    with engine_errors():
        return assembly.TopicGraph({topic.id: topic.prerequisites for topic in topics}, names)


def check_tags(entries: Sequence[Entry], topics: Sequence[TopicEntry]) -> None:
    known = {topic.id for topic in topics}
    unknown = [
        f"{entry.where}, topics: there is no topic “{topic}”."
        for entry in entries
        for topic in entry.labels.topics
        if topic not in known
    ]
    if unknown:
        raise Invalid(unknown)


def wording_of(content: Content) -> str:
    """What a student reads, by which two questions are judged alike."""
    sides = (side for choice in content.choices for side in (choice.text, choice.match))
    return "\n".join(filter(None, (content.text, *sides)))


def bank_of(topics: Sequence[TopicEntry], entries: Sequence[Entry]) -> assembly.Bank:
    """The fully labelled entries as a bank, with no database."""
    graph = graph_of(topics)
    check_tags(entries, topics)
    questions = [
        assembly.Question(
            id=entry.id,
            topics=labels.topics,
            bloom=labels.bloom,
            steps=labels.steps,
            points=labels.points,
            minutes=labels.minutes,
            type=entry.content.type,
            has_answer=entry.content.has_answer,
            text=wording_of(entry.content),
        )
        for entry in entries
        if (labels := entry.labels).topics and labels.bloom and labels.steps
    ]
    with engine_errors():
        return assembly.Bank(graph, questions)


def load_bank(course: Course, reader: User | None = None, difficulty_source: str = "") -> LoadedBank:
    """The course's ready questions. Loading an unchanged course again costs one query, or two if blended.

    When each was last used depends on who asks, so it is never cached, and unknown without a reader.
    A paper passes its own `difficulty_source`, which the course may since have left.
    """
    if reader:
        loaded = load_bank(course, None, difficulty_source)
        return replace(loaded, bank=loaded.bank.with_papers_ago(papers_ago_in(course.pk, reader)))
    while True:
        try:
            if (difficulty_source or course.difficulty_source) == DifficultySource.BLENDED:
                return _load_blended(course.pk, _revision(course.pk), results_stamp(course.pk))
            return _load(course.pk, _revision(course.pk))
        except _ChangedMeanwhile:
            continue


class _ChangedMeanwhile(Exception):
    pass


def _revision(course_id: int) -> uuid.UUID:
    return Course.objects.values_list("revision", flat=True).get(pk=course_id)


def papers_ago_in(course_id: int, reader: User) -> dict[str, int]:
    """For each question that has been set: 1 if on the latest finalised paper, 2 if on the one before…"""
    used = PaperItem.objects.filter(
        Q(paper__picked=None) | Q(paper__picked=F("form") + 1),
        paper__in=Paper.objects.filter(course=course_id).counted_for(reader),
    ).order_by("-paper__finalised", "-paper_id")
    ages: dict[int, int] = {}
    found: dict[str, int] = {}
    for paper, slug in used.values_list("paper", "version__question__slug"):
        found.setdefault(slug, ages.setdefault(paper, len(ages) + 1))
    return found


@lru_cache(maxsize=4)
def _load(course_id: int, revision: uuid.UUID) -> LoadedBank:
    topics = topic_entries(course_id)
    ready = Question.objects.filter(course=course_id, status=Question.Status.READY, labelled=True)
    columns = ("bloom", "steps", "points", "minutes", "type", "has_answer")
    rows = list(ready.values("slug", "current", "current__labels_data__topics", "wording", *columns))
    if _revision(course_id) != revision:
        raise _ChangedMeanwhile
    questions = [
        assembly.Question(
            id=row["slug"],
            topics=tuple(row["current__labels_data__topics"]),
            text=row["wording"],
            **{column: row[column] for column in columns},
        )
        for row in rows
    ]
    version_ids = {row["slug"]: row["current"] for row in rows}
    return LoadedBank(assembly.Bank(graph_of(topics), questions), topics, version_ids)


@lru_cache(maxsize=4)
def _load_blended(course_id: int, revision: uuid.UUID, stamp: tuple[int, int | None]) -> LoadedBank:
    loaded, observed = _load(course_id, revision), observed_in(course_id)
    sat = Question.objects.filter(course=course_id, versions__items__result__isnull=False).values("pk")
    rows = list(Question.objects.filter(pk__in=sat).values_list("slug", "current__content_data"))
    if _revision(course_id) != revision:
        raise _ChangedMeanwhile
    results = {
        id: found
        for id, content in rows
        if id in loaded.version_ids
        and (found := observed.get((id, wording_and_key(Content.from_dict(content)))))
    }
    return replace(loaded, bank=loaded.bank.with_results(results), observed=observed)
