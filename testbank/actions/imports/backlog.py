"""Making usable, with estimates, the questions that are in a course already but lack labels."""

from collections.abc import Callable
from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction

from testbank.actions.bank.suggestion_lookup import list_backlog
from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.bank.topics import write_topics
from testbank.actions.bank.versions import BATCH, NewVersion, get_rendered, write_versions
from testbank.actions.core.actors import Actor, require_account
from testbank.actions.core.locks import change_bank, lock_course
from testbank.actions.core.permissions import require_curator
from testbank.actions.imports.doubts import describe_doubts, store_doubts
from testbank.actions.imports.estimating import Estimator
from testbank.actions.imports.topic_offers import TopicChoices, build_offers
from testbank.actions.jobs import lifecycle
from testbank.actions.jobs.attempts import Attempt
from testbank.content import Entry
from testbank.errors import Invalid
from testbank.models import Course, Job, Question


@transaction.atomic
def request_estimates(actor: User, course: Course) -> None:
    """Queue the job that estimates the backlog's labels. Asking twice queues it once."""
    require_curator(actor, course)
    lock_course(course.pk)
    if (latest := get_latest_job(actor, course)) and latest.active:
        return
    if not list_backlog(course).exists():
        raise Invalid("No question is waiting for estimates. An instructor’s drafts need approval instead.")
    lifecycle.submit_job(actor, course, Job.Kind.ESTIMATE)


def get_latest_job(actor: User, course: Course) -> Job | None:
    """Return the job that the actor last queued with `request_estimates`."""
    return course.jobs.filter(kind=Job.Kind.ESTIMATE, owner=require_account(actor)).first()


def estimate_in_worker(attempt: Attempt) -> None:
    """Estimate the labels that a course's backlog lacks, in the worker."""
    estimates = BacklogEstimates(attempt.job.course, attempt.report_step)
    with attempt.finish():
        estimates.write_questions(attempt.job.owner)


class BacklogEstimates:
    """Labels for a course's backlog, worked out with no lock, as an import that is used at once would."""

    def __init__(
        self, course: Course, progress: Callable[[float, str], None] = lambda fraction, message: None
    ) -> None:
        self._course, self._graph = course, load_topics(course.pk)
        self._read: dict[str, int | None] = {}  # the version that each question had
        self._doubts: dict[str, str] = {}
        versions = [*map(self._read_question, list_backlog(course).select_related("current").iterator())]
        entries = [
            (Entry(each.content, each.labels, category=tuple(filter(None, each.category.split(" / ")))), "")
            for each in versions
        ]
        offers = build_offers(entries, self._graph, may_add=True)
        self._estimator = Estimator(course, TopicChoices(offers, self._graph, may_add=True, at_once=True))
        self._versions: list[NewVersion] = []
        for start in range(0, len(versions), BATCH):
            progress(0.8 * start / len(versions), f"Estimating labels: {start:,} of {len(versions):,}")
            batch = versions[start : start + BATCH]
            done = self._estimator.complete_versions(batch, [""] * len(batch))
            self._versions += [each.precompute() for each in done if each.labels.complete]

    def write_questions(self, actor: Actor) -> dict[str, int]:
        """Write the labels and their topics, all or nothing, and return the counts.

        A question that has changed since it was read is passed over.
        """
        course = self._course
        with change_bank(course):
            require_curator(actor, course)
            if load_topics(course.pk) != self._graph:
                raise Invalid("The course’s topics changed at the same moment. Try again.")
            current = dict(list_backlog(course).values_list("slug", "current"))
            versions = [each for each in self._versions if current.get(each.slug) == self._read[each.slug]]
            write_topics(course, self._estimator.list_topics(self._graph))
            write_versions(actor, course, versions, "Estimated labels for")
            held = {each.slug: self._doubts[each.slug] for each in versions if each.status}
            store_doubts(course, held)
        return {"estimated_questions": len(versions), "questions_to_check": len(held)}

    def _read_question(self, question: Question) -> NewVersion:
        slug, stored = question.slug, question.version
        self._read[slug] = stored.pk
        self._doubts[slug] = question.review_note or describe_doubts(stored.content)
        version = NewVersion(slug, stored.content, stored.labels, get_rendered(stored))
        status = Question.Status.DRAFT if self._doubts[slug] else None
        return replace(version, status=status, category=question.category)
