"""A paper's results: uploading its marks, and what they show."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from frontend.forms.results.marks import MarksForm
from frontend.templatetags.pages import counted
from frontend.views.core.access import Request
from frontend.views.core.header import build_header
from frontend.views.core.refusals import report_refusal
from frontend.views.papers.access import get_own_paper, get_visible_paper
from frontend.views.results.summaries import describe_results, describe_source
from testbank.actions.results import follow_up, marks, summary


@never_cache
def show_results(request: Request, pk: int) -> HttpResponse:
    """Show a paper's results. The owner's POST uploads its marks."""
    paper, form = get_visible_paper(request, pk), MarksForm()
    if request.method == "POST":
        paper, form = get_own_paper(request, pk), MarksForm(request.POST, request.FILES)
        if form.is_valid():
            with form.report_refusal():
                receipt = marks.upload_marks(request.user, paper, form.cleaned_data["file"])
                messages.success(request, f"Read the marks of {counted(receipt.students, 'student')}.")
                for note in receipt.notes:
                    messages.warning(request, note)
                return redirect("results", pk)
    context = {"paper": paper, "own": paper.owner == request.user, "form": form}
    context |= describe_source(request.user, paper)
    if found := summary.summarise_results(paper):
        context |= describe_results(paper, found)
    return render(request, "results/results.html", build_header(request, paper.course, "course") | context)


@require_GET
def download_template(request: Request, pk: int, kind: str) -> HttpResponseBase:
    """Send an empty sheet of marks for the paper."""
    with report_refusal(request, name_fields=False):
        return marks.build_marks_template(request.user, get_visible_paper(request, pk), kind).build_response()
    return redirect("results", pk)


@require_POST
def remove_results(request: Request, pk: int) -> HttpResponse:
    """Remove a paper's results."""
    with report_refusal(request, name_fields=False):
        marks.remove_results(request.user, get_own_paper(request, pk))
        messages.success(request, "The results were removed.")
    return redirect("results", pk)


@require_POST
def start_follow_up(request: Request, pk: int) -> HttpResponse:
    """Ask for a follow-up paper on the topics where the class was weakest."""
    with report_refusal(request, name_fields=False):
        return redirect("paper", follow_up.request_follow_up(request.user, get_visible_paper(request, pk)).pk)
    return redirect("results", pk)
