"""Looking for near-duplicates in the worker, and deciding about each pair."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from testbank.actions.bank import review, usage
from testbank.actions.bank.loading import changing, hold_course
from testbank.actions.bank.questions import require_current
from testbank.actions.bank.versions import BATCH
from testbank.actions.core.checks import require_curator
from testbank.actions.jobs import lifecycle
from testbank.content import Content
from testbank.duplicates.near import answer_of, near_pairs, text_of
from testbank.errors import Invalid
from testbank.models import Course, DuplicatePair, DuplicateSearch, Job, Question

RETIRED = Question.Status.RETIRED
MAX_PAIRS = 5000  # of one search; the next finds more once these are settled
_REST = timedelta(seconds=5)  # or the page would search without end while a colleague edits


def _pairs(course: Course) -> QuerySet[DuplicatePair]:
    return DuplicatePair.objects.filter(first__course=course).order_by(
        "answers_differ", "-likeness", "first_id", "second_id"
    )


def waiting(course: Course) -> QuerySet[DuplicatePair]:
    """Likeliest first. A pair drops out when either question is rewritten or retired."""
    unchanged = _pairs(course).filter(
        different=False,
        first__fingerprint=F("first_fingerprint"),
        second__fingerprint=F("second_fingerprint"),
    )
    return unchanged.exclude(first__status=RETIRED).exclude(second__status=RETIRED)


def marked_different(course: Course) -> QuerySet[DuplicatePair]:
    return _pairs(course).filter(different=True)


def latest_search(course: Course) -> DuplicateSearch | None:
    return DuplicateSearch.objects.filter(course=course).select_related("job", "course").first()


def is_current(search: DuplicateSearch) -> bool:
    return search.job.state == Job.State.DONE and search.revision == search.course.revision


def is_due(course: Course) -> bool:
    """Whether to search unasked. Pairs stay as they are while there are some to read."""
    search = latest_search(course)
    if search is None:
        return True
    job = search.job
    rested = job.state == Job.State.DONE and job.finished and job.finished + _REST <= timezone.now()
    return bool(rested) and not is_current(search) and not waiting(course).exists()


@transaction.atomic
def start_search(actor: User, course: Course) -> None:
    """Unless one is under way."""
    require_curator(actor, course)
    revision = hold_course(course.pk)
    earlier = course.jobs.filter(kind=Job.Kind.FIND_DUPLICATES)
    if not earlier.filter(state__in=Job.ACTIVE).exists():
        earlier.delete()
        job = lifecycle.submit(actor, course, Job.Kind.FIND_DUPLICATES)
        DuplicateSearch.objects.create(course=course, job=job, revision=revision)


def find(run: lifecycle.Run) -> None:
    course = run.job.course
    keys = list(course.questions.exclude(status=RETIRED).values_list("pk", flat=True))
    read, texts = [], []
    for start in range(0, len(keys), BATCH):
        run.step(0.3 * start / len(keys), f"Reading questions: {start:,} of {len(keys):,}")
        rows = Question.objects.filter(pk__in=keys[start : start + BATCH])
        for pk, fingerprint, data in rows.values_list("pk", "fingerprint", "current__content_data"):
            content = Content.from_dict(data)
            read.append((pk, fingerprint, answer_of(content)))
            texts.append(text_of(content))
    run.step(0.3, "Comparing the questions")
    found = near_pairs(texts)
    run.step(0.9, "Saving the pairs")
    with run.ending():
        hold_course(course.pk)  # so that no question is deleted from here on
        remaining = set(course.questions.values_list("pk", flat=True))
        settled = set(marked_different(course).values_list("first", "second"))
        pairs: list[DuplicatePair] = []
        for i, j, likeness in found:
            (first, first_fingerprint, one), (second, second_fingerprint, other) = read[i], read[j]
            if len(pairs) < MAX_PAIRS and {first, second} <= remaining and (first, second) not in settled:
                pairs.append(
                    DuplicatePair(
                        first_id=first,
                        second_id=second,
                        first_fingerprint=first_fingerprint,
                        second_fingerprint=second_fingerprint,
                        likeness=likeness,
                        answers_differ=bool(one and other and one != other),
                    )
                )
        _pairs(course).filter(different=False).delete()
        DuplicatePair.objects.bulk_create(pairs, batch_size=BATCH)


def set_different(actor: User, course: Course, first: int, second: int, different: bool = True) -> None:
    require_curator(actor, course)
    with transaction.atomic():
        hold_course(course.pk)  # a search may be replacing the pairs
        if not _pairs(course).filter(first=first, second=second).update(different=different):
            raise Invalid("This pair is no longer listed: one of its questions was changed or deleted.")


def keep_one(actor: User, course: Course, kept: review.Seen, other: review.Seen, delete: bool) -> str:
    """Retire the other or, if asked and nothing depends on it, delete it. Returns what happened, in words."""
    require_curator(actor, course)
    with changing(course):
        found = course.questions.select_related("current").in_bulk([kept.pk, other.pk])
        if len(found) < 2:
            raise Invalid("One of the two questions was deleted in the meantime.")
        for seen in (kept, other):
            require_current(found[seen.pk], seen.version, seen.status)
        if not waiting(course).filter(first=min(found), second=max(found)).exists():
            raise Invalid("This pair was settled in the meantime.")
        spare = found[other.pk]
        if delete and not usage.is_needed(spare) and not spare.proposals.exists():
            usage.delete_question(actor, spare)
            return f"Kept {found[kept.pk].slug} and deleted {spare.slug}."
        review.set_status(actor, course, [other], RETIRED)
        why = ", since a paper or a proposed change needs it" if delete else ""
        return f"Kept {found[kept.pk].slug} and retired {spare.slug}{why}."
