"""The Class list page: the roster, who is missing or unmatched, and the filled gradebook."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from frontend.forms.grading.rosters import GradebookForm, MatchForm, RosterColumnsForm, RosterForm
from frontend.templatetags.pages import counted
from frontend.views.core.access import Request
from frontend.views.core.refusals import report_refusal
from frontend.views.grading.access import build_grading_header, get_marked_paper
from testbank.actions.grading import gradebooks, rosters
from testbank.actions.grading.roster_lookup import find_near_ids
from testbank.models import Paper, Roster

MOST_TO_MATCH = 20  # at a time, since each has a list of students
MOST_NEAR = 5


@never_cache
def show_roster(request: Request, pk: int) -> HttpResponse:
    """Show how the class list and the sheets fit together. A POST uploads a list."""
    paper, form = get_marked_paper(request, pk), RosterForm()
    if request.method == "POST" and (form := RosterForm(request.POST, request.FILES)).is_valid():
        with form.report_refusal():
            roster = rosters.upload_roster(request.user, paper, form.cleaned_data["file"])
            messages.success(request, f"Read a list of {counted(len(roster.students), 'student')}.")
            return redirect("roster", pk)
    return _render_roster(request, paper, upload_form=form)


@require_POST
@never_cache
def choose_columns(request: Request, pk: int) -> HttpResponse:
    """Say which columns of the class list hold the ids and the names."""
    paper = get_marked_paper(request, pk)
    with report_refusal(request, name_fields=False):
        form = RosterColumnsForm(rosters.open_gradebook(rosters.get_roster(paper)), None, request.POST)
        if form.is_valid():
            with form.report_refusal():
                header_row, id = form.cleaned_data["header_row"], form.cleaned_data["id"]
                rosters.choose_roster_columns(request.user, paper, header_row, id, form.list_name_columns())
                messages.success(request, "The list was read again with these columns.")
                return redirect("roster", pk)
        return _render_roster(request, paper, columns_form=form)
    return redirect("roster", pk)


@require_POST
def match_sheet(request: Request, pk: int) -> HttpResponse:
    """Say whose a sheet is."""
    paper, form = get_marked_paper(request, pk), MatchForm(request.POST)
    if not form.is_valid():
        messages.error(request, "Choose a student.")
        return redirect("roster", pk)
    with report_refusal(request, name_fields=False):
        sent = form.cleaned_data
        rosters.match_sheet(request.user, paper, sent["sheet"], sent["row"], sent["roster"])
        messages.success(request, "The sheet was matched.")
    return redirect("roster", pk)


@require_POST
def remove_roster(request: Request, pk: int) -> HttpResponse:
    """Delete the class list."""
    with report_refusal(request, name_fields=False):
        rosters.remove_roster(request.user, get_marked_paper(request, pk))
        messages.success(request, "The class list was removed.")
    return redirect("roster", pk)


@require_POST
@never_cache
def download_gradebook(request: Request, pk: int) -> HttpResponseBase:
    """Send the gradebook with a column filled, or show the page again with what must be settled first."""
    paper = get_marked_paper(request, pk)
    with report_refusal(request, name_fields=False):
        form = GradebookForm(rosters.open_gradebook(rosters.get_roster(paper)), paper.title, request.POST)
        if form.is_valid():
            with form.report_refusal():
                asked = form.get_target(), form.cleaned_data["out_of"], form.get_scale()
                return gradebooks.fill_gradebook(request.user, paper, *asked).build_response()
        return _render_roster(request, paper, gradebook_form=form)
    return redirect("roster", pk)


def _render_roster(request: Request, paper: Paper, **forms: Any) -> HttpResponse:
    context = build_grading_header(request, paper, "roster") | {"upload_form": RosterForm()}
    if roster := Roster.objects.filter(paper=paper).first():
        book, plan = rosters.open_gradebook(roster), gradebooks.plan_handover(paper)
        ids, place = book.columns.ids, plan.matches.id_column
        id_column = ids[place or 0] if ids else None
        context |= {
            "roster": roster,
            "book": book,
            "plan": plan,
            "id_heading": "" if id_column is None else book.header.cells[id_column],
            "no_column_fits": place is None and any(grade.sheet.student for grade in plan.unmatched),
            "to_match": _list_sheets_to_match(plan),
            "columns_form": RosterColumnsForm(book, id_column),
            "gradebook_form": GradebookForm(book, paper.title),
        }
    return render(request, "grading/roster.html", context | forms)


def _list_sheets_to_match(plan: gradebooks.Handover) -> dict[str, Any]:
    """Return the first sheets that have no student or share one, each with the likeliest students."""
    grades = [*plan.unmatched, *(grade for _, grade in plan.held if grade.shares_id)]
    missing = plan.matches.missing
    sheets = [
        {
            "grade": grade,
            "student": plan.matches.by_sheet.get(grade.sheet.pk),
            "near": find_near_ids(missing, grade.sheet.student)[:MOST_NEAR],
        }
        for grade in grades[:MOST_TO_MATCH]
    ]
    return {"sheets": sheets, "count": len(grades), "more": len(grades) - len(sheets)}
