"""Loading a course's questions as a bank for the engine."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from django.contrib.auth.models import User
from django.db.models import F, Q

import assembly
from testbank.actions.bank.part_points import fill_in_points
from testbank.actions.bank.passage_lookup import load_passages
from testbank.actions.bank.statistics import (
    ObservedFigures,
    hash_wording_and_key,
    load_observed_figures,
    read_results_stamp,
)
from testbank.actions.bank.topic_graph import build_graph, check_topics_exist, load_topics
from testbank.actions.core.locks import read_revision
from testbank.actions.core.validation import translate_engine_errors
from testbank.content import Content, Entry, Labels, Passage, TopicEntry
from testbank.models import Course, Paper, PaperItem, Question
from testbank.models.courses import DifficultySource


@dataclass(frozen=True)
class LoadedBank:
    """A bank for the engine, with what ties it to the database."""

    bank: assembly.Bank
    topics: list[TopicEntry]
    version_ids: dict[str, int]
    observed: ObservedFigures = field(default_factory=dict)  # empty under the formula
    mostly_estimated: bool = False  # most Bloom levels or steps are guesses, and so is the difficulty


def get_wording(content: Content) -> str:
    """Return the text that two questions are compared by: what a student reads, but for the passage."""
    sides = (side for choice in content.choices for side in (choice.text, choice.match))
    return "\n".join(filter(None, (content.text, *(part.text for part in content.parts), *sides)))


def build_engine_question(
    id: str, labels: Labels, type: str, has_answer: bool, wording: str, passage: Passage | None = None
) -> assembly.Question:
    """Build what the engine knows of a question, which must be fully labelled.

    It takes no `Content`, so that a whole bank can be loaded from the questions' columns alone.
    """
    assert labels.bloom is not None
    assert labels.steps is not None
    return assembly.Question(
        id=id,
        topics=labels.topics,
        bloom=labels.bloom,
        steps=labels.steps,
        points=labels.points,
        minutes=labels.minutes,
        type=type,
        has_answer=has_answer,
        text=wording,
        rating=labels.rating,
        passage=passage.identity if passage else "",
        reading_minutes=_get_reading_minutes(passage) if passage else 0,
    )


def build_from_content(id: str, content: Content, labels: Labels) -> assembly.Question:
    """Build what the engine knows of a fully labelled question, with its passage and its parts' points."""
    labels = fill_in_points(content, labels)
    return build_engine_question(
        id, labels, content.type, content.has_answer, get_wording(content), content.passage
    )


@lru_cache(maxsize=64)  # or a passage's words would be counted for each of its questions
def _get_reading_minutes(passage: Passage) -> float:
    return passage.reading_minutes


def build_bank(topics: Sequence[TopicEntry], entries: Sequence[Entry]) -> assembly.Bank:
    """Build a bank from the fully labelled entries, with no database."""
    graph = build_graph(topics)
    check_topics_exist(entries, topics)
    questions = [
        build_from_content(entry.id, entry.content, entry.labels)
        for entry in entries
        if entry.labels.complete
    ]
    with translate_engine_errors():
        return assembly.Bank(graph, questions)


def load_bank(course: Course, reader: User | None = None, difficulty_source: str = "") -> LoadedBank:
    """Load the course's ready questions.

    Loading an unchanged course again costs one query, or two if difficulty is blended.

    When a question was last used depends on who asks, so it is never cached, and is unknown without a
    `reader`. A paper passes its own `difficulty_source`, since the course's may have changed.
    """
    if reader:
        loaded = load_bank(course, None, difficulty_source)
        return replace(loaded, bank=loaded.bank.with_papers_ago(count_papers_since_use(course.pk, reader)))
    while True:
        try:
            if (difficulty_source or course.difficulty_source) == DifficultySource.BLENDED:
                return _load_blended(course.pk, read_revision(course.pk), read_results_stamp(course.pk))
            return _load_at_revision(course.pk, read_revision(course.pk))
        except _ChangedMeanwhile:
            continue


class _ChangedMeanwhile(Exception):
    """The course changed while it was being read, so what was read must not be cached."""


def count_papers_since_use(course_id: int, reader: User) -> dict[str, int]:
    """Return, by question id, how many finalised papers ago it was last used: 1 for the latest."""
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
def _load_at_revision(course_id: int, revision: uuid.UUID) -> LoadedBank:
    topics = load_topics(course_id)
    ready = Question.objects.filter(course=course_id, status=Question.Status.READY, labelled=True)
    columns = (
        "slug",
        "current",
        "type",
        "has_answer",
        "wording",
        "rating",
        "current__labels_data__estimated",
    )
    label_columns = ("current__labels_data__topics", "bloom", "steps", "points", "minutes")
    rows = list(ready.values_list(*columns, *label_columns))
    passages = load_passages(course_id)
    under = dict(ready.exclude(passage=None).values_list("slug", "passage__slug")) if passages else {}
    if read_revision(course_id) != revision:
        raise _ChangedMeanwhile
    questions = [
        build_engine_question(
            id,
            Labels(tuple(tags), bloom, steps, points, minutes, rating=rating),
            type,
            has_answer,
            wording,
            passages.get(under.get(id, "")),
        )
        for id, _, type, has_answer, wording, rating, _, tags, bloom, steps, points, minutes in rows
    ]
    version_ids = {id: version_id for id, version_id, *_ in rows}
    estimates = (row[len(columns) - 1] or () for row in rows)
    guessed = 2 * sum("bloom" in names or "steps" in names for names in estimates) > len(rows)
    return LoadedBank(
        assembly.Bank(build_graph(topics), questions), topics, version_ids, mostly_estimated=guessed
    )


@lru_cache(maxsize=4)
def _load_blended(course_id: int, revision: uuid.UUID, stamp: tuple[int, int | None]) -> LoadedBank:
    loaded, observed = _load_at_revision(course_id, revision), load_observed_figures(course_id)
    sat = Question.objects.filter(course=course_id, versions__items__result__isnull=False).values("pk")
    rows = list(Question.objects.filter(pk__in=sat).values_list("slug", "current__content_data"))
    if read_revision(course_id) != revision:
        raise _ChangedMeanwhile
    results = {
        id: found
        for id, content in rows
        if id in loaded.version_ids
        and (found := observed.get((id, hash_wording_and_key(Content.from_dict(content)))))
    }
    return replace(loaded, bank=loaded.bank.with_results(results), observed=observed)
