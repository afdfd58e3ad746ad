"""A job's progress. It shows at the address of the paper or import that the job will fill."""

from datetime import timedelta
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from frontend.views.core.access import Request
from testbank.actions.jobs import lifecycle
from testbank.models import Job

LONG_WAIT = timedelta(seconds=15)


def job_context(job: Job) -> dict[str, Any]:
    stalled = job.state == Job.State.QUEUED and timezone.now() - job.created > LONG_WAIT
    return {"job": job, "stalled": stalled}


def progress(request: Request, pk: int) -> HttpResponse:
    job = Job.objects.visible_to(request.user).filter(pk=pk).first()
    if job is None or not job.active:  # the page itself shows the outcome, or a 404
        return HttpResponseClientRefresh()
    return render(request, "components/progress.html", job_context(job))


@require_POST
def cancel(request: Request, pk: int) -> HttpResponse:
    job = get_object_or_404(Job.objects.visible_to(request.user), pk=pk)
    lifecycle.cancel_job(request.user, job)
    if hasattr(job, "paper"):
        return redirect("paper", job.paper.pk)
    if hasattr(job, "upload"):
        return redirect("import", job.upload.pk)
    return redirect("course", job.course.code)
