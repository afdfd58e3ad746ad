"""A paper's results: uploading its marks, and what they show."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from frontend.forms.results.marks import MarksForm
from frontend.templatetags.pages import counted
from frontend.views.core.access import Request, frame
from frontend.views.papers.paper import in_words, own_paper, visible_paper
from frontend.views.results import summaries
from testbank.actions.results import follow_up, marks, summary
from testbank.errors import Invalid


@never_cache
def page(request: Request, pk: int) -> HttpResponse:
    paper, form = visible_paper(request, pk), MarksForm()
    if request.method == "POST":
        paper, form = own_paper(request, pk), MarksForm(request.POST, request.FILES)
        if form.is_valid():
            with form.reporting():
                receipt = marks.upload_marks(request.user, paper, form.cleaned_data["file"])
                messages.success(request, f"Read the marks of {counted(receipt.students, 'student')}.")
                for note in receipt.notes:
                    messages.warning(request, note)
                return redirect("results", pk)
    context = {"paper": paper, "own": paper.owner == request.user, "form": form}
    if found := summary.summarise_results(paper):
        context |= summaries.page_of(paper, found)
    return render(request, "results/results.html", frame(request, paper.course, "course") | context)


@require_GET
def template(request: Request, pk: int, kind: str) -> HttpResponseBase:
    try:
        return marks.build_marks_template(request.user, visible_paper(request, pk), kind).build_response()
    except Invalid as refusal:
        return _refused(request, pk, refusal)


@require_POST
def remove(request: Request, pk: int) -> HttpResponse:
    try:
        marks.remove_results(request.user, own_paper(request, pk))
    except Invalid as refusal:
        return _refused(request, pk, refusal)
    messages.success(request, "The results were removed.")
    return redirect("results", pk)


@require_POST
def start_follow_up(request: Request, pk: int) -> HttpResponse:
    try:
        return redirect("paper", follow_up.request_follow_up(request.user, visible_paper(request, pk)).pk)
    except Invalid as refusal:
        return _refused(request, pk, refusal)


def _refused(request: Request, pk: int, refusal: Invalid) -> HttpResponse:
    messages.error(request, in_words(refusal))
    return redirect("results", pk)


routes = [
    path("papers/<int:pk>/results/", page, name="results"),
    path("papers/<int:pk>/results/remove/", remove, name="remove-results"),
    path("papers/<int:pk>/results/follow-up/", start_follow_up, name="follow-up"),
    *(
        path(f"papers/<int:pk>/results/template.{kind}", template, {"kind": kind}, name=f"marks-{kind}")
        for kind in marks.TEMPLATES
    ),
]
