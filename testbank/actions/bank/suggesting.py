"""Working out suggested labels in the worker."""

from collections.abc import Sequence
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from testbank.actions.bank.suggestion_lookup import (
    get_latest_run,
    is_run_current,
    list_queue,
    list_unlabelled,
)
from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.bank.versions import BATCH
from testbank.actions.core.locks import lock_course, read_revision
from testbank.actions.core.permissions import require_curator
from testbank.actions.jobs import lifecycle
from testbank.actions.jobs.attempts import Attempt
from testbank.content import Content, Labels
from testbank.labelling import Sample, SuggestedLabels, Suggester, pick_examples, rank_for_review
from testbank.labelling.estimates import drop_estimates
from testbank.models import Course, Job, Question, Suggestion, SuggestionRun

_UNLABELLED_READ = 2000
_LONGEST_PAUSE = timedelta(minutes=5)


def refresh_suggestions(actor: User, course: Course, at_once: bool = False) -> SuggestionRun | None:
    """Queue a run if the course has changed since the last, and return the latest run.

    Unless `at_once`, none is queued until as long has passed as the last one took, so that other jobs get
    their turn.
    """
    require_curator(actor, course)
    run = get_latest_run(course)
    if not _is_run_due(run, at_once) or not list_unlabelled(course).exists():
        return run
    with transaction.atomic():
        lock_course(course.pk)
        revision = read_revision(course.pk)
        if _is_run_due(get_latest_run(course), at_once):
            course.jobs.filter(kind=Job.Kind.SUGGEST).delete()
            job = lifecycle.submit_job(actor, course, Job.Kind.SUGGEST)
            SuggestionRun.objects.create(course=course, job=job, revision=revision)
    return get_latest_run(course)


def suggest_labels(attempt: Attempt) -> None:
    """Suggest labels for a course's labelling queue, in the worker.

    Each batch is stored when it is ready: a suggestion changes no question, so an unfinished run does no
    harm.
    """
    course = attempt.job.course
    attempt.report_step(0, "Learning from the labelled questions")
    keys = list(list_queue(course).values_list("pk", flat=True))
    spread = sorted(keys)[:: len(keys) // _UNLABELLED_READ + 1]
    suggester = Suggester(load_topics(course.pk), load_examples(course), list(_load_samples(spread).values()))
    for start in range(0, len(keys), BATCH):
        attempt.report_step(start / len(keys), f"Suggesting labels: {start:,} of {len(keys):,}")
        samples = _load_samples(keys[start : start + BATCH])
        _store_suggestions(course, dict(zip(samples, suggester.suggest(list(samples.values())), strict=True)))
    with attempt.finish():
        done = course.questions.filter(labelled=True, estimated=False)
        Suggestion.objects.filter(question__in=done).delete()


def load_examples(course: Course) -> list[Sample]:
    """Return questions to learn from, with the labels that a file or a person gave and with no estimate."""
    partly = course.questions.exclude(
        Q(bloom=None, steps=None, tags=None) | Q(status=Question.Status.RETIRED)
    )
    rows = partly.order_by("-current_id").values_list("pk", "current__labels_data")
    given = ((pk, drop_estimates(Labels.from_dict(labels))) for pk, labels in rows.iterator())
    keys = pick_examples(
        (pk, _get_main_topic(labels)) for pk, labels in given if labels.topics or labels.bloom or labels.steps
    )
    return list(_load_samples(keys).values())


def _is_run_due(run: SuggestionRun | None, at_once: bool) -> bool:
    if run is None:
        return True
    job = run.job
    if job.finished is None or is_run_current(run):
        return False
    if at_once:
        return True
    rest = min(job.finished - job.created, _LONGEST_PAUSE) if job.state == Job.State.DONE else _LONGEST_PAUSE
    return timezone.now() >= job.finished + rest


def _load_samples(keys: Sequence[int]) -> dict[int, Sample]:
    rows = Question.objects.filter(pk__in=keys).values_list(
        "pk", "current__content_data", "category", "current__labels_data"
    )
    samples = {}
    for pk, content, category, stored in rows:
        labels = drop_estimates(Labels.from_dict(stored))
        samples[pk] = Sample(
            Content.from_dict(content), category, _get_main_topic(labels), labels.bloom, labels.steps
        )
    return samples


def _get_main_topic(labels: Labels) -> str:
    return labels.topics[0] if labels.topics else ""


@transaction.atomic
def _store_suggestions(course: Course, found: dict[int, SuggestedLabels]) -> None:
    lock_course(course.pk)  # so that no question is deleted from here on
    remaining = Question.objects.filter(pk__in=found).values_list("pk", flat=True)
    Suggestion.objects.bulk_create(
        [_build_suggestion(pk, found[pk]) for pk in remaining],
        update_conflicts=True,
        unique_fields=["question"],
        update_fields=["topic", "confidence", "ranking", "bloom", "steps", "place"],
    )


def _build_suggestion(question: int, guess: SuggestedLabels) -> Suggestion:
    return Suggestion(
        question_id=question,
        topic=guess.topics[0] if guess.topics else "",
        confidence=guess.confidence,
        ranking=[[id, round(chance, 3)] for id, chance in zip(guess.topics, guess.chances, strict=True)],
        bloom=guess.bloom,
        steps=guess.steps,
        place=rank_for_review(question, guess.confidence),
    )
