"""Labelling questions from the queue, by hand or by accepting suggestions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.contrib.auth.models import User

from testbank.actions.bank.questions import revise_question
from testbank.actions.bank.suggestion_lookup import get_latest_run, list_suggestions, list_unlabelled
from testbank.actions.bank.versions import (
    BATCH,
    NewVersion,
    get_rendered,
    get_status_after_edit,
    write_versions,
)
from testbank.actions.core.locks import change_bank
from testbank.actions.core.permissions import require_curator
from testbank.content import Labels
from testbank.errors import Invalid
from testbank.labelling.estimates import drop_estimates
from testbank.models import Course, Question

MAX_ACCEPTED = 5000  # at one go, so that the request stays short


@dataclass(frozen=True)
class SeenSuggestion:
    """A suggestion as a person saw it, with the number of the question's version at the time."""

    question: int
    version: int
    topic: str
    bloom: int
    steps: int


def set_labels(
    actor: User,
    question: Question,
    based_on: int,
    topics: Sequence[str],
    bloom: int | None,
    steps: int | None,
    minutes: float | None = None,
    estimated: Sequence[str] = (),
) -> None:
    """Save the labels that a curator chose in the queue, which confirms any that were estimates.

    With no `minutes`, those stay. To undo it, set the earlier labels again, and name the `estimated` ones.
    """
    require_curator(actor, question.course)
    own = question.version.labels
    labels = replace(own, topics=tuple(topics), bloom=bloom, steps=steps, estimated=tuple(estimated))
    labels = labels if minutes is None else replace(labels, minutes=minutes)
    revise_question(actor, question, question.version.content, labels, based_on=based_on)


def accept_suggestions(actor: User, course: Course, seen: Sequence[SeenSuggestion]) -> int:
    """Set the labels that these questions lack or have only as estimates, and return how many changed.

    A question that has changed since it was seen is skipped.
    """
    require_curator(actor, course)
    accepted = 0
    with change_bank(course):
        known = set(course.topics.values_list("slug", flat=True))
        for start in range(0, len(seen), BATCH):
            batch = {one.question: one for one in seen[start : start + BATCH] if one.topic in known}
            new_versions = [
                _fill_in_labels(question, batch[question.pk])
                for question in list_unlabelled(course).filter(pk__in=batch).select_related("current")
                if question.version.number == batch[question.pk].version
            ]
            write_versions(actor, course, new_versions, "Accepted suggested labels for")
            accepted += len(new_versions)
    return accepted


def accept_all_suggestions(actor: User, course: Course, confidence: float, job: int, topic: str = "") -> int:
    """Accept every suggestion at least this sure, provided that they are still those which `job` made."""
    require_curator(actor, course)
    with change_bank(course):
        run = get_latest_run(course)
        if run is None or run.job_id != job or run.job.active:
            raise Invalid(
                "The suggestions have changed since you saw them, so none was accepted. Look again."
            )
        chosen = list_suggestions(course, confidence).order_by("-confidence")
        rows = (chosen.filter(topic=topic) if topic else chosen).values_list(
            "question", "question__current__number", "topic", "bloom", "steps"
        )
        return accept_suggestions(actor, course, [SeenSuggestion(*row) for row in rows[:MAX_ACCEPTED]])


def _fill_in_labels(question: Question, seen: SeenSuggestion) -> NewVersion:
    version, own = question.version, drop_estimates(question.version.labels)
    if problems := Labels(bloom=seen.bloom, steps=seen.steps).problems():
        raise Invalid(problems)
    labels = replace(
        own,
        topics=own.topics or (seen.topic,),
        bloom=own.bloom or seen.bloom,
        steps=own.steps or seen.steps,
        minutes=version.labels.minutes,
    )
    return NewVersion(
        question.slug, version.content, labels, get_rendered(version), get_status_after_edit(question)
    )
