"""Reading the labelling queue and its suggestions."""

from datetime import datetime

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from testbank.models import Course, Job, Question, Suggestion, SuggestionRun


def list_unlabelled(course: Course) -> QuerySet[Question]:
    """Return the questions that lack labels or have estimates, retired ones aside."""
    waiting = course.questions.filter(Q(labelled=False) | Q(estimated=True))
    return waiting.exclude(status=Question.Status.RETIRED)


def list_backlog(course: Course) -> QuerySet[Question]:
    """Return the drafts that lack labels. An instructor's own drafts and proposals need approval instead."""
    return course.questions.filter(labelled=False, status=Question.Status.DRAFT, drafted_by=None)


def list_queue(course: Course) -> QuerySet[Question]:
    """Return the unlabelled questions in the order in which the queue offers them."""
    return list_unlabelled(course).order_by(F("suggestion__place").asc(nulls_last=True), "pk")


def list_suggestions(course: Course, confidence: float = 0) -> QuerySet[Suggestion]:
    """Return the suggestions, at least this sure, that can be accepted as they stand.

    One whose question was edited after the run was asked for is left out.
    """
    unchanged = list_unlabelled(course).exclude(current__created__gt=_get_run_start(course))
    return Suggestion.objects.filter(
        question__in=unchanged, topic__in=course.topics.values("slug"), confidence__gte=confidence
    )


def get_latest_run(course: Course) -> SuggestionRun | None:
    """Return the course's latest run of the suggester, if it has had one."""
    return SuggestionRun.objects.filter(course=course).select_related("job", "course").first()


def is_run_current(run: SuggestionRun | None) -> bool:
    """Tell whether the run has finished and the course has not changed since it began."""
    return bool(run and run.job.state == Job.State.DONE and run.revision == run.course.revision)


def _get_run_start(course: Course) -> datetime:
    run = get_latest_run(course)
    return run.job.created if run else timezone.now()
