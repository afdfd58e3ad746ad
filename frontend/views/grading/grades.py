"""The Grades page: a row for each student, the scoring, the markers, and erasing students' data."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from frontend.forms.grading.settings import KeepingForm, ScoringForm
from frontend.views.core.access import Request
from frontend.views.core.refusals import report_refusal
from frontend.views.grading.access import build_grading_header, get_marked_paper
from frontend.views.grading.regrading import describe_questions
from frontend.views.papers.access import get_own_paper
from frontend.views.results.summaries import describe_source
from testbank.actions.grading import erasure, grade_table, markers, settings
from testbank.actions.grading.grades import get_grading
from testbank.actions.papers.sharing import list_colleagues
from testbank.models import Paper


@never_cache
@require_GET
def show_grades(request: Request, pk: int) -> HttpResponse:
    """Show a paper's grades, and all that decides them."""
    return _render_grades(request, get_marked_paper(request, pk))


@require_GET
def download_grades(request: Request, pk: int, kind: str) -> HttpResponseBase:
    """Send the grades as a file."""
    with report_refusal(request, name_fields=False):
        return grade_table.download_grades(request.user, get_marked_paper(request, pk), kind).build_response()
    return redirect("grades", pk)


@never_cache
@require_POST
def change_scoring(request: Request, pk: int) -> HttpResponse:
    """Set the part marks and the penalty."""
    paper, form = get_marked_paper(request, pk), ScoringForm(request.POST)
    if form.is_valid():
        with form.report_refusal():
            part_marks, percent = form.cleaned_data["part_marks"], form.cleaned_data["penalty"]
            settings.change_settings(request.user, paper, part_marks=part_marks, penalty=percent / 100)
            messages.success(request, "The scoring was saved, and the grades follow it.")
            return redirect("grades", pk)
    return _render_grades(request, paper, scoring_form=form)


@never_cache
@require_POST
def change_keeping(request: Request, pk: int) -> HttpResponse:
    """Set how long students' data is kept."""
    paper, form = get_own_paper(request, pk), KeepingForm(request.POST)
    if form.is_valid():
        with form.report_refusal():
            settings.change_settings(request.user, paper, keep_days=form.cleaned_data["keep_days"])
            messages.success(request, "The period was saved. It runs from today.")
            return redirect("grades", pk)
    return _render_grades(request, paper, keeping_form=form)


@require_POST
def erase_student_data(request: Request, pk: int) -> HttpResponse:
    """Erase a paper's students' data."""
    with report_refusal(request, name_fields=False):
        erasure.erase_student_data(request.user, get_own_paper(request, pk))
        messages.success(request, "The students’ data was erased. Any anonymous results stay.")
    return redirect("grades", pk)


@require_POST
def change_markers(request: Request, pk: int) -> HttpResponse:
    """Name a marker, or remove the one under "remove"."""
    paper = get_own_paper(request, pk)
    with report_refusal(request, name_fields=False):
        if "remove" in request.POST:
            markers.remove_marker(request.user, paper, request.POST.get("remove", ""))
            messages.success(request, "They no longer see the sheets. The paper is still shared with them.")
        else:
            marker = markers.add_marker(request.user, paper, request.POST.get("username", ""))
            messages.success(request, f"{marker.member.user} can now read this paper and grade its sheets.")
    return redirect("grades", pk)


@require_POST
def use_sheets(request: Request, pk: int) -> HttpResponse:
    """Make the results from the sheets, in place of anonymous ones."""
    with report_refusal(request, name_fields=False):
        settings.use_sheets_for_results(request.user, get_own_paper(request, pk))
        messages.success(request, "The results now follow the sheets.")
    return redirect("results", pk)


def _rank_row(row: grade_table.StudentRow) -> int:
    """Return what sorts the sheets that need a look first, then the students with none, then the rest."""
    if row.grade is None:
        return 1
    return 2 if row.grade.final and not row.unlisted else 0


def _render_grades(request: Request, paper: Paper, **forms: Any) -> HttpResponse:
    context = build_grading_header(request, paper, "grades")
    if paper.finalised:
        grading, rows = get_grading(paper), grade_table.list_student_rows(request.user, paper)
        grades = [row.grade for row in rows if row.grade]
        scoring = {"part_marks": grading.part_marks, "penalty": f"{grading.penalty * 100:g}"}
        context |= describe_source(request.user, paper) | {
            "rows": sorted(rows, key=_rank_row),
            "sheets": len(grades),
            "unfinished": sum(not grade.final for grade in grades),
            "absent": len(rows) - len(grades),
            "questions": describe_questions(request.user, paper),
            "opened": request.GET.get("regrade", ""),
            "grading": grading,
            "erases": erasure.find_erasure_time(paper),
            "scoring_form": ScoringForm(initial=scoring),
            "keeping_form": KeepingForm(initial={"keep_days": grading.keep_days}),
        }
        if context["own"]:
            named = markers.list_markers(request.user, paper)
            others = list_colleagues(paper).exclude(pk__in=named.values("member"))
            context |= {"markers": named, "colleagues": others}
    return render(request, "grading/grades.html", context | forms)
