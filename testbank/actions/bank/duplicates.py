"""Looking for near-duplicates in the worker, and deciding about each pair."""

from django.contrib.auth.models import User
from django.db import transaction

from testbank.actions.bank import questions, review, usage
from testbank.actions.bank.duplicate_lookup import RETIRED, list_different_pairs, list_open_pairs, list_pairs
from testbank.actions.bank.question_checks import require_current
from testbank.actions.bank.versions import BATCH
from testbank.actions.core.locks import change_bank, lock_course, read_revision
from testbank.actions.core.permissions import require_curator
from testbank.actions.jobs import lifecycle
from testbank.actions.jobs.attempts import Attempt
from testbank.content import Content
from testbank.duplicates.exact import compute_passage_signature
from testbank.duplicates.near import find_near_pairs, join_question_text, normalise_answer
from testbank.errors import Invalid
from testbank.models import Course, DuplicatePair, DuplicateSearch, Job, Question

MAX_PAIRS = 5000  # of one search; the next finds more once these are settled


@transaction.atomic
def start_search(actor: User, course: Course) -> None:
    """Queue a search for near-duplicates, unless one is under way."""
    require_curator(actor, course)
    lock_course(course.pk)
    revision = read_revision(course.pk)
    earlier = course.jobs.filter(kind=Job.Kind.FIND_DUPLICATES)
    if not earlier.filter(state__in=Job.ACTIVE).exists():
        earlier.delete()
        job = lifecycle.submit_job(actor, course, Job.Kind.FIND_DUPLICATES)
        DuplicateSearch.objects.create(course=course, job=job, revision=revision)


def find_duplicates(attempt: Attempt) -> None:
    """Compare a course's questions in the worker, and replace its open pairs with those found."""
    course = attempt.job.course
    keys = list(course.questions.exclude(status=RETIRED).values_list("pk", flat=True))
    read, texts, passages = [], [], []
    for start in range(0, len(keys), BATCH):
        attempt.report_step(0.3 * start / len(keys), f"Reading questions: {start:,} of {len(keys):,}")
        rows = Question.objects.filter(pk__in=keys[start : start + BATCH])
        for pk, fingerprint, data in rows.values_list("pk", "fingerprint", "current__content_data"):
            content = Content.from_dict(data)
            read.append((pk, fingerprint, normalise_answer(content)))
            texts.append(join_question_text(content))
            passages.append(compute_passage_signature(content.passage))
    attempt.report_step(0.3, "Comparing the questions")
    found = find_near_pairs(texts, 0, passages)
    attempt.report_step(0.9, "Saving the pairs")
    with attempt.finish():
        lock_course(course.pk)  # so that no question is deleted from here on
        remaining = set(course.questions.values_list("pk", flat=True))
        settled = set(list_different_pairs(course).values_list("first", "second"))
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
        list_pairs(course).filter(different=False).delete()
        DuplicatePair.objects.bulk_create(pairs, batch_size=BATCH)


def mark_different(actor: User, course: Course, first: int, second: int, different: bool = True) -> None:
    """Mark a pair as different questions, so that later searches leave it out, or take that back."""
    require_curator(actor, course)
    with transaction.atomic():
        lock_course(course.pk)  # a search may be replacing the pairs
        if not list_pairs(course).filter(first=first, second=second).update(different=different):
            raise Invalid("This pair is no longer listed: one of its questions was changed or deleted.")


def keep_one_of_pair(
    actor: User, course: Course, kept: review.SeenQuestion, other: review.SeenQuestion, delete: bool
) -> str:
    """Keep one question of a pair and retire the other.

    With `delete`, the other is deleted instead, if nothing depends on it. Returns a sentence that says what
    happened.
    """
    require_curator(actor, course)
    with change_bank(course):
        found = course.questions.select_related("current").in_bulk([kept.pk, other.pk])
        if len(found) < 2:
            raise Invalid("One of the two questions was deleted in the meantime.")
        for seen in (kept, other):
            require_current(found[seen.pk], seen.version, seen.status)
        if not list_open_pairs(course).filter(first=min(found), second=max(found)).exists():
            raise Invalid("This pair was settled in the meantime.")
        spare = found[other.pk]
        if delete and not usage.is_on_a_paper(spare) and not spare.proposals.exists():
            questions.delete_question(actor, spare)
            return f"Kept {found[kept.pk].slug} and deleted {spare.slug}."
        review.set_status(actor, course, [other], RETIRED)
        why = ", since a paper or a proposed change needs it" if delete else ""
        return f"Kept {found[kept.pk].slug} and retired {spare.slug}{why}."
