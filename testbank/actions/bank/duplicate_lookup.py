"""Reading a course's pairs of near-duplicates, and the state of the search for them."""

from datetime import timedelta

from django.db.models import F, QuerySet
from django.utils import timezone

from testbank.models import Course, DuplicatePair, DuplicateSearch, Job, Question

RETIRED = Question.Status.RETIRED
_PAUSE_BETWEEN_SEARCHES = timedelta(seconds=5)  # or the page would search without end while a colleague edits


def list_pairs(course: Course) -> QuerySet[DuplicatePair]:
    """Return all of a course's stored pairs, the likeliest duplicates first."""
    return DuplicatePair.objects.filter(first__course=course).order_by(
        "answers_differ", "-likeness", "first_id", "second_id"
    )


def list_open_pairs(course: Course) -> QuerySet[DuplicatePair]:
    """Return the pairs that await a decision.

    A pair drops out when either question is rewritten or retired.
    """
    unchanged = list_pairs(course).filter(
        different=False,
        first__fingerprint=F("first_fingerprint"),
        second__fingerprint=F("second_fingerprint"),
    )
    return unchanged.exclude(first__status=RETIRED).exclude(second__status=RETIRED)


def list_different_pairs(course: Course) -> QuerySet[DuplicatePair]:
    """Return the pairs that a curator has marked as different questions."""
    return list_pairs(course).filter(different=True)


def get_latest_search(course: Course) -> DuplicateSearch | None:
    """Return the course's latest search, if it has had one."""
    return DuplicateSearch.objects.filter(course=course).select_related("job", "course").first()


def is_search_current(search: DuplicateSearch) -> bool:
    """Tell whether the search has finished and the course has not changed since it began."""
    return search.job.state == Job.State.DONE and search.revision == search.course.revision


def is_search_due(course: Course) -> bool:
    """Tell whether a search should start by itself. None does while there are still pairs to decide."""
    search = get_latest_search(course)
    if search is None:
        return True
    job = search.job
    if (
        job.state != Job.State.DONE
        or not job.finished
        or timezone.now() < job.finished + _PAUSE_BETWEEN_SEARCHES
    ):
        return False
    return not is_search_current(search) and not list_open_pairs(course).exists()
