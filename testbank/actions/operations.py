"""A site admin's view of everyone's jobs, which says nothing of what is in them."""

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from testbank.actions import audit
from testbank.models import Job


def all_jobs(actor: User) -> QuerySet[Job]:
    _require_administrator(actor)
    return Job.objects.select_related("course", "owner")


@transaction.atomic
def cancel_job(actor: User, job: Job) -> bool:
    """As if its owner had, who may since have left the course. False when it had ended already."""
    _require_administrator(actor)
    row, state = Job.objects.filter(pk=job.pk), Job.State.CANCELLED
    changed = row.filter(state=Job.State.QUEUED).update(
        state=state, progress=1, message=state.label, finished=timezone.now()
    ) or row.filter(state__in=Job.ACTIVE).update(cancel_requested=True)
    if changed:
        audit.record(actor, None, "job", f"Cancelled job {job.pk} of {job.owner} in {job.course.code}")
    return bool(changed)


def _require_administrator(actor: User) -> None:
    if not actor.is_superuser:
        raise PermissionDenied("Only an administrator can see everyone’s jobs.")
