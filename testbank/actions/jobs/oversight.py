"""A site admin's view of everyone's jobs, which says nothing of what is in them."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet

from testbank.actions.accounts.users import require_admin
from testbank.actions.core import audit
from testbank.actions.jobs import lifecycle
from testbank.models import Job


def all_jobs(actor: User) -> QuerySet[Job]:
    require_admin(actor)
    return Job.objects.select_related("course", "owner")


@transaction.atomic
def cancel_job(actor: User, job: Job) -> bool:
    """As if its owner had, who may since have left the course. False when it had ended already."""
    require_admin(actor)
    row = Job.objects.filter(pk=job.pk)
    ended = lifecycle.end(row.filter(state=Job.State.QUEUED), Job.State.CANCELLED)
    changed = ended or row.filter(state__in=Job.ACTIVE).update(cancel_requested=True)
    if changed:
        audit.record(actor, None, "job", f"Cancelled job {job.pk} of {job.owner} in {job.course.code}")
    return bool(changed)
