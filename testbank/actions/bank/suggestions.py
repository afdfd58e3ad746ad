"""Working out suggested labels in the worker, and accepting them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from testbank.actions.bank.loading import changing, hold_course, topic_entries
from testbank.actions.bank.questions import revise_question, status_after_edit
from testbank.actions.bank.versions import BATCH, Revision, rendered_of, write_revisions
from testbank.actions.core.checks import require_curator
from testbank.actions.jobs import lifecycle
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.labelling import Sample, Suggested, Suggester, pick_examples, queue_place
from testbank.models import Course, Job, Question, Suggestion, SuggestionRun

MAX_ACCEPTED = 5000  # at one go, so that the request stays short
_UNLABELLED_READ = 2000
_LONGEST_REST = timedelta(minutes=5)


@dataclass(frozen=True)
class Seen:
    """A suggestion as a person saw it, with the number of the question's version at the time."""

    question: int
    version: int
    topic: str
    bloom: int
    steps: int


def waiting(course: Course) -> QuerySet[Question]:
    return course.questions.filter(labelled=False).exclude(status=Question.Status.RETIRED)


def queue(course: Course) -> QuerySet[Question]:
    return waiting(course).order_by(F("suggestion__place").asc(nulls_last=True), "pk")


def suggested(course: Course, confidence: float = 0) -> QuerySet[Suggestion]:
    """Those that can be accepted as they stand: not one whose question was edited after it was asked for."""
    unchanged = waiting(course).exclude(current__created__gt=_asked(course))
    return Suggestion.objects.filter(
        question__in=unchanged, topic__in=course.topics.values("slug"), confidence__gte=confidence
    )


def _asked(course: Course) -> datetime:
    run = latest_run(course)
    return run.job.created if run else timezone.now()


def latest_run(course: Course) -> SuggestionRun | None:
    return SuggestionRun.objects.filter(course=course).select_related("job", "course").first()


def is_current(run: SuggestionRun | None) -> bool:
    return bool(run and run.job.state == Job.State.DONE and run.revision == run.course.revision)


def refresh(actor: User, course: Course, at_once: bool = False) -> SuggestionRun | None:
    """Start a run if the course has changed since the last.

    Unless `at_once`, the worker first rests as long as that run took, so that other jobs get their turn.
    """
    require_curator(actor, course)
    run = latest_run(course)
    if not _due(run, at_once) or not waiting(course).exists():
        return run
    with transaction.atomic():
        revision = hold_course(course.pk)
        if _due(latest_run(course), at_once):
            course.jobs.filter(kind=Job.Kind.SUGGEST).delete()
            job = lifecycle.submit(actor, course, Job.Kind.SUGGEST)
            SuggestionRun.objects.create(course=course, job=job, revision=revision)
    return latest_run(course)


def _due(run: SuggestionRun | None, at_once: bool) -> bool:
    if run is None:
        return True
    job = run.job
    if job.finished is None or is_current(run):
        return False
    if at_once:
        return True
    rest = min(job.finished - job.created, _LONGEST_REST) if job.state == Job.State.DONE else _LONGEST_REST
    return timezone.now() >= job.finished + rest


def suggest(run: lifecycle.Run) -> None:
    """Each batch is stored as it is ready: a suggestion changes no question, so a part does no harm."""
    course = run.job.course
    run.step(0, "Learning from the labelled questions")
    keys = list(queue(course).values_list("pk", flat=True))
    partly = course.questions.exclude(
        Q(bloom=None, steps=None, tags=None) | Q(status=Question.Status.RETIRED)
    )
    mains = partly.order_by("-current_id").values_list("pk", "current__labels_data__topics")
    examples = pick_examples((pk, topics[0] if topics else "") for pk, topics in mains.iterator())
    spread = sorted(keys)[:: len(keys) // _UNLABELLED_READ + 1]
    suggester = Suggester(
        topic_entries(course.pk), list(_samples(examples).values()), list(_samples(spread).values())
    )
    for start in range(0, len(keys), BATCH):
        run.step(start / len(keys), f"Suggesting labels: {start:,} of {len(keys):,}")
        samples = _samples(keys[start : start + BATCH])
        _store(course, dict(zip(samples, suggester.suggest(list(samples.values())), strict=True)))
    with run.ending():
        Suggestion.objects.filter(question__course=course, question__labelled=True).delete()


def _samples(keys: Sequence[int]) -> dict[int, Sample]:
    rows = Question.objects.filter(pk__in=keys).values_list(
        "pk", "current__content_data", "category", "current__labels_data__topics", "bloom", "steps"
    )
    return {
        pk: Sample(Content.from_dict(content), category, topics[0] if topics else "", bloom, steps)
        for pk, content, category, topics, bloom, steps in rows
    }


@transaction.atomic
def _store(course: Course, found: dict[int, Suggested]) -> None:
    hold_course(course.pk)  # so that no question is deleted from here on
    remaining = Question.objects.filter(pk__in=found).values_list("pk", flat=True)
    Suggestion.objects.bulk_create(
        [_row(pk, found[pk]) for pk in remaining],
        update_conflicts=True,
        unique_fields=["question"],
        update_fields=["topic", "confidence", "ranking", "bloom", "steps", "place"],
    )


def _row(question: int, guess: Suggested) -> Suggestion:
    return Suggestion(
        question_id=question,
        topic=guess.topics[0] if guess.topics else "",
        confidence=guess.confidence,
        ranking=[[id, round(chance, 3)] for id, chance in zip(guess.topics, guess.chances, strict=True)],
        bloom=guess.bloom,
        steps=guess.steps,
        place=queue_place(question, guess.confidence),
    )


def set_labels(
    actor: User,
    question: Question,
    based_on: int,
    topics: Sequence[str],
    bloom: int | None,
    steps: int | None,
) -> None:
    """A decision in the queue. Undoing it is setting the earlier labels again."""
    require_curator(actor, question.course)
    labels = replace(question.version.labels, topics=tuple(topics), bloom=bloom, steps=steps)
    revise_question(actor, question, question.version.content, labels, based_on=based_on)


def accept(actor: User, course: Course, seen: Sequence[Seen]) -> int:
    """Fill in the labels that these questions lack. One that has changed since it was seen is passed over."""
    require_curator(actor, course)
    accepted = 0
    with changing(course):
        known = set(course.topics.values_list("slug", flat=True))
        for start in range(0, len(seen), BATCH):
            batch = {one.question: one for one in seen[start : start + BATCH] if one.topic in known}
            revisions = [
                _filled_in(question, batch[question.pk])
                for question in waiting(course).filter(pk__in=batch).select_related("current")
                if question.version.number == batch[question.pk].version
            ]
            write_revisions(actor, course, revisions, "Accepted suggested labels for")
            accepted += len(revisions)
    return accepted


def accept_all(actor: User, course: Course, confidence: float, job: int, topic: str = "") -> int:
    """Every suggestion at least this sure, provided that they are still those which `job` made."""
    require_curator(actor, course)
    with changing(course):
        run = latest_run(course)
        if run is None or run.job_id != job or run.job.active:
            raise Invalid(
                "The suggestions have changed since you saw them, so none was accepted. Look again."
            )
        chosen = suggested(course, confidence).order_by("-confidence")
        rows = (chosen.filter(topic=topic) if topic else chosen).values_list(
            "question", "question__current__number", "topic", "bloom", "steps"
        )
        return accept(actor, course, [Seen(*row) for row in rows[:MAX_ACCEPTED]])


def _filled_in(question: Question, seen: Seen) -> Revision:
    version, own = question.version, question.version.labels
    if problems := Labels(bloom=seen.bloom, steps=seen.steps).problems():
        raise Invalid(problems)
    labels = replace(
        own, topics=own.topics or (seen.topic,), bloom=own.bloom or seen.bloom, steps=own.steps or seen.steps
    )
    return Revision(question.slug, version.content, labels, rendered_of(version), status_after_edit(question))
