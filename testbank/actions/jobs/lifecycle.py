"""The life of a job. A message may be lost or come twice, so every step checks the row first."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from celery.exceptions import SoftTimeLimitExceeded
from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import Error, InterfaceError, OperationalError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from testbank.actions.core.checks import require_owner
from testbank.celery import app
from testbank.errors import Invalid
from testbank.models import Course, Job

TASK_NAME = "testbank.run_job"
MAX_WAITING = 10
MAX_ATTEMPTS = 3
LISTEN_SECONDS = 0.3
PROGRESS_SECONDS = 1
BEATS_PER_RECOVERY = 5
_STARTING = (0.0, "Starting")

log = logging.getLogger(__name__)


class Cancelled(Exception):
    """The owner cancelled, and the work has nothing to keep."""


class _Superseded(Exception):
    """The job was given to another attempt, or deleted, while this one worked."""


class Run:
    """One attempt at a job: its progress, its heartbeat and its one ending."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._progress = _STARTING
        self._cancelled = threading.Event()
        self._ended = threading.Event()
        self._outcome = "interrupted"

    def report(self, fraction: float, message: str) -> None:
        self._progress = (fraction, message[:200])

    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def step(self, fraction: float, message: str) -> None:
        """Report progress at a place where the work can stop."""
        if self.cancelled():
            raise Cancelled
        self.report(fraction, message)

    @contextmanager
    def ending(self, state: str = Job.State.DONE, error: str = "") -> Iterator[None]:
        """What is written inside commits with the job's end, and only if this attempt still holds it."""
        if connection.connection and not connection.in_atomic_block and not connection.is_usable():
            connection.close()  # the database restarted during the work, which need not be wasted
        with transaction.atomic():
            yield
            if not end(self._row(), state, error):
                raise _Superseded
        self._outcome = state

    def _end(self, state: str, error: str = "") -> None:
        with suppress(_Superseded), self.ending(state, error):
            pass

    def _row(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, state=Job.State.RUNNING, attempts=self.job.attempts)

    def _beat(self) -> None:
        """Reads often, so that Cancel is quick, and writes seldom, since SQLite has one writer at a time."""
        written, written_at, failing = _STARTING, time.monotonic(), False
        while not self._ended.wait(LISTEN_SECONDS):
            progress, quiet = self._progress, time.monotonic() - written_at
            news = progress != written and (written == _STARTING or quiet >= PROGRESS_SECONDS)
            try:
                if news or quiet >= settings.RECOVERY_SECONDS / BEATS_PER_RECOVERY:
                    self._row().update(heartbeat=timezone.now(), progress=progress[0], message=progress[1])
                    written, written_at = progress, time.monotonic()
                if not self._row().filter(cancel_requested=False).exists():
                    self._cancelled.set()
                failing = False
            except Error as error:
                if not failing:
                    log.warning("Job %s missed a heartbeat: %s", self.job.pk, error)
                failing = True
                connection.close()
        connection.close()


Work = Callable[[Run], None]


def submit(actor: User, course: Course, kind: str) -> Job:
    """Create a job, to be sent when the caller's transaction commits."""
    User.objects.select_for_update(no_key=connection.features.has_select_for_no_key_update).get(pk=actor.pk)
    if actor.jobs.filter(state__in=Job.ACTIVE).count() >= MAX_WAITING:
        raise Invalid(
            f"You have {MAX_WAITING} jobs waiting, which is the limit. Let one finish, or cancel it."
        )
    job = Job.objects.create(course=course, owner=actor, kind=kind)
    transaction.on_commit(lambda: send([job]))
    return job


def cancel(actor: User, job: Job) -> None:
    require_owner(actor, job.owner, job.course)
    row = Job.objects.filter(pk=job.pk)
    if not end(row.filter(state=Job.State.QUEUED), Job.State.CANCELLED):
        row.filter(state__in=Job.ACTIVE).update(cancel_requested=True)
    job.refresh_from_db()


def run(job_id: int, work: Mapping[str, Work]) -> None:
    job = _claim(job_id)
    if job is None:
        return
    attempt, started = Run(job), time.monotonic()
    age = (timezone.now() - job.created).total_seconds()
    log.info(
        "Job %s (%s) started: attempt %s, %.2f s after it was asked for", job.pk, job.kind, job.attempts, age
    )
    heart = threading.Thread(target=attempt._beat, daemon=True)
    heart.start()
    try:
        _work_to_an_end(attempt, work)
    except (OperationalError, InterfaceError):
        log.exception("Job %s lost the database; the sweep will start it again", job.pk)
        connection.close()
    finally:
        attempt._ended.set()
        log.info(
            "Job %s (%s) ended: %s in %.2f s", job.pk, job.kind, attempt._outcome, time.monotonic() - started
        )
        heart.join()


def _work_to_an_end(attempt: Run, work: Mapping[str, Work]) -> None:
    job = attempt.job
    try:
        work[job.kind](attempt)
    except _Superseded:
        log.warning("Job %s: attempt %s was superseded", job.pk, job.attempts)
    except Cancelled:
        attempt._end(Job.State.CANCELLED)
    except (Invalid, PermissionDenied) as error:
        attempt._end(Job.State.FAILED, str(error))
    except SoftTimeLimitExceeded:
        attempt._end(Job.State.FAILED, "This took more than 30 minutes and was stopped.")
    except (OperationalError, InterfaceError):
        raise
    except Exception:
        log.exception("Job %s failed", job.pk)
        words = (
            f"Something went wrong on our side, and nothing was changed. The log has more on job {job.pk}."
        )
        attempt._end(Job.State.FAILED, words)


def send(waiting: Sequence[Job]) -> None:
    """Never fails, because the jobs are accepted already. The sweep sends what this could not."""
    sent: list[int] = []
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            for job in waiting:
                app.send_task(TASK_NAME, [job.pk], queue=job.queue, connection=broker, ignore_result=True)
                sent.append(job.pk)
    except Exception as error:  # each transport has its own
        log.warning("Job %s waits for the broker: %s", waiting[min(len(sent), len(waiting) - 1)].pk, error)
    with suppress(OperationalError, InterfaceError):
        Job.objects.filter(pk__in=sent, state=Job.State.QUEUED).update(sent=timezone.now())


@transaction.atomic
def _claim(job_id: int) -> Job | None:
    job = Job.objects.select_for_update().filter(pk=job_id, state=Job.State.QUEUED).first()
    if job is not None:
        job.state, job.message, job.heartbeat = Job.State.RUNNING, "Starting", timezone.now()
        job.attempts += 1
        job.save()
    return job


def end(rows: QuerySet[Job], state: str, error: str = "") -> bool:
    label = Job.State(state).label
    return bool(rows.update(state=state, error=error, progress=1, message=label, finished=timezone.now()))
