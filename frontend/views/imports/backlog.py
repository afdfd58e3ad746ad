"""Using now, with estimates, the questions that were imported without labels."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.templatetags.pages import counted
from frontend.views.bank.labelling import show_queue
from frontend.views.core.access import Request, get_curated_course
from frontend.views.core.header import build_header
from frontend.views.core.refusals import report_refusal
from frontend.views.jobs.progress import describe_progress
from testbank.actions.imports import backlog, doubts
from testbank.models import Job


def use_with_estimates(request: Request, code: str) -> HttpResponse:
    """Show the progress of the estimates, and then go on to New paper. A POST starts them."""
    course = get_curated_course(request, code)
    if request.method == "POST":
        with report_refusal(request):
            backlog.request_estimates(request.user, course)
            return redirect("estimates", course.code)
        return redirect("labelling", course.code)
    job = backlog.get_latest_job(request.user, course)
    if job and job.active:
        context = describe_progress(job) | {"heading": "Estimating the labels"}
        return render(request, "jobs/progress.html", build_header(request, course, "questions") | context)
    if job is None or job.state != Job.State.DONE:
        if job and job.error:
            messages.error(request, f"Nothing was changed. {job.error}")
        return show_queue(request, code)  # which offers to start them
    list(messages.get_messages(request))  # two polls can each reload this page, and it should speak once
    messages.success(request, "The labels are estimated. You can correct them later, in the labelling queue.")
    if held := doubts.list_doubted(course).count():
        messages.warning(
            request,
            f"Kept off papers, for a doubtful key or a missing picture: {counted(held, 'question')}. "
            "See Drafts, under Questions.",
        )
    return redirect("new-paper", course.code)
