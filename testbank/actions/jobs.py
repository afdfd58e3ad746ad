"""The life of a job. A message may be lost or come twice, so every step checks the row first."""

import logging
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta

from celery.exceptions import SoftTimeLimitExceeded
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError, InterfaceError, OperationalError, connection, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from testbank.actions.checks import require_owner
from testbank.celery import app
from testbank.errors import Invalid
from testbank.models import Course, Job

TASK_NAME = "testbank.run_job"
MAX_WAITING = 10
MAX_ATTEMPTS = 3
HEARTBEAT_SECONDS = 0.3
SILENT_FOR = timedelta(seconds=20)
RESEND_AFTER = timedelta(seconds=15)

log = logging.getLogger(__name__)


class Cancelled(Exception):
    """The owner cancelled, and the work has nothing to keep."""


class _Superseded(Exception):
    """The job was given to another attempt, or deleted, while this one worked."""


class Run:
    """One attempt at a job: its progress, its heartbeat and its one ending."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._progress = (0.0, "Starting")
        self._cancelled = threading.Event()
        self._ended = threading.Event()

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
        with transaction.atomic():
            yield
            if not _end(self._row(), state, error):
                raise _Superseded

    def _row(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, state=Job.State.RUNNING, attempts=self.job.attempts)

    def _beat(self) -> None:
        while not self._ended.wait(HEARTBEAT_SECONDS):
            fraction, message = self._progress
            try:
                held = self._row().update(heartbeat=timezone.now(), progress=fraction, message=message)
                if not held or self._row().filter(cancel_requested=True).exists():
                    self._cancelled.set()
            except (DatabaseError, InterfaceError) as error:
                log.warning("Job %s missed a heartbeat: %s", self.job.pk, error)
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
    transaction.on_commit(lambda: _send(job))
    return job


def cancel(actor: User, job: Job) -> None:
    require_owner(actor, job.owner, job.course)
    row = Job.objects.filter(pk=job.pk)
    if not _end(row.filter(state=Job.State.QUEUED), Job.State.CANCELLED):
        row.filter(state__in=Job.ACTIVE).update(cancel_requested=True)
    job.refresh_from_db()


def run(job_id: int, work: Mapping[str, Work]) -> None:
    job = _claim(job_id)
    if job is None:
        return
    attempt = Run(job)
    heart = threading.Thread(target=attempt._beat, daemon=True)
    heart.start()
    try:
        work[job.kind](attempt)
    except _Superseded:
        log.warning("Job %s: attempt %s was superseded", job.pk, job.attempts)
    except Cancelled:
        _end(attempt._row(), Job.State.CANCELLED)
    except (Invalid, PermissionDenied) as error:
        _end(attempt._row(), Job.State.FAILED, str(error))
    except SoftTimeLimitExceeded:
        _end(attempt._row(), Job.State.FAILED, "This took more than 30 minutes and was stopped.")
    except (OperationalError, InterfaceError):
        log.exception("Job %s lost the database; the sweep will start it again", job.pk)
        connection.close()
    except Exception:
        log.exception("Job %s failed", job.pk)
        words = (
            f"Something went wrong on our side, and nothing was changed. The log has more on job {job.pk}."
        )
        _end(attempt._row(), Job.State.FAILED, words)
    finally:
        attempt._ended.set()
        heart.join()


def sweep() -> None:
    """Recover jobs whose worker died or whose message was lost. Safe to run anywhere, at any time."""
    now = timezone.now()
    silent = Job.objects.filter(state=Job.State.RUNNING, heartbeat__lt=now - SILENT_FOR)
    if silent.exists():  # reading first spares SQLite's write lock
        _end(silent.filter(cancel_requested=True), Job.State.CANCELLED)
        words = (
            f"The worker stopped {MAX_ATTEMPTS} times during this job, and nothing was changed. Try again."
        )
        _end(silent.filter(attempts__gte=MAX_ATTEMPTS), Job.State.FAILED, words)
        silent.update(state=Job.State.QUEUED, sent=None, progress=0, message="Starting again")
    overdue = Q(sent=None) | Q(sent__lt=now - RESEND_AFTER)
    for job in Job.objects.filter(overdue, state=Job.State.QUEUED).order_by("pk"):
        if not _send(job):
            break


def _send(job: Job) -> bool:
    queue = "papers" if job.kind in (Job.Kind.ASSEMBLE, Job.Kind.REDO) else "imports"
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            app.send_task(TASK_NAME, [job.pk], queue=queue, connection=broker, ignore_result=True)
    except Exception as error:  # each transport has its own; whichever it is, the sweep sends again
        log.warning("Job %s waits for the broker: %s", job.pk, error)
        return False
    Job.objects.filter(pk=job.pk, state=Job.State.QUEUED).update(sent=timezone.now())
    return True


@transaction.atomic
def _claim(job_id: int) -> Job | None:
    job = Job.objects.select_for_update().filter(pk=job_id, state=Job.State.QUEUED).first()
    if job is not None:
        job.state, job.message, job.heartbeat = Job.State.RUNNING, "Starting", timezone.now()
        job.attempts += 1
        job.save()
    return job


def _end(rows: QuerySet[Job], state: str, error: str = "") -> bool:
    label = Job.State(state).label
    return bool(rows.update(state=state, error=error, progress=1, message=label, finished=timezone.now()))
