"""A job's progress. It shows at the address of the paper or import that the job will fill."""

from datetime import timedelta
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from frontend.views.core.access import Request
from testbank.actions.core.disk import is_disk_full
from testbank.actions.jobs import lifecycle
from testbank.models import Job

LONG_WAIT = timedelta(seconds=15)


def describe_progress(job: Job) -> dict[str, Any]:
    """Build the context of a progress bar: the job, and what may be holding it up."""
    stalled = job.state == Job.State.QUEUED and timezone.now() - job.created > LONG_WAIT
    return {"job": job, "stalled": stalled, "disk_full": is_disk_full()}


def show_progress(request: Request, pk: int) -> HttpResponse:
    """Answer a page's poll with the progress bar, or reload the page once the job has ended."""
    job = Job.objects.visible_to(request.user).filter(pk=pk).first()
    if job is None or not job.active:  # the page itself shows the outcome, or a 404
        return HttpResponseClientRefresh()
    return render(request, "components/progress.html", describe_progress(job))


@require_POST
def cancel_job(request: Request, pk: int) -> HttpResponse:
    """Cancel the user's own job, and go back to its paper, import or course."""
    job = get_object_or_404(Job.objects.visible_to(request.user), pk=pk)
    lifecycle.cancel_job(request.user, job)
    if hasattr(job, "paper"):
        return redirect("paper", job.paper.pk)
    if hasattr(job, "upload"):
        return redirect("import", job.upload.pk)
    return redirect("course", job.course.code)
