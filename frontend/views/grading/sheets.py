"""One sheet's page, and typing a sheet in."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from frontend.forms.grading.sheets import TypedSheetForm, describe_field, read_edits
from frontend.views.core.access import Request
from frontend.views.core.parameters import parse_whole_number
from frontend.views.core.refusals import report_refusal
from frontend.views.grading.access import build_grading_header, get_marked_paper
from frontend.views.grading.page_pictures import draw_sheet
from testbank.actions.grading import review_lookup, scan_pages, sheet_edits
from testbank.actions.grading.grades import ID_DOUBT, compute_grades
from testbank.actions.grading.sheet_cells import Cells
from testbank.errors import Invalid
from testbank.models import Paper


@never_cache
def show_sheet(request: Request, pk: int, sheet: int) -> HttpResponse:
    """Show a sheet's reading over its images and in fields, or save the fields that were changed."""
    paper, error = get_marked_paper(request, pk), ""
    shown = get_object_or_404(paper.sheets, pk=sheet)
    if request.method == "POST":
        edits = read_edits(request.POST, settle="settle" in request.POST)[sheet]
        try:
            saved = sheet_edits.correct_sheet(request.user, paper, sheet, edits)
        except Invalid as refusal:
            error = refusal.sentences
        else:
            messages.success(request, "The sheet was saved." if edits else "Nothing was changed.")
            return redirect("sheet", pk, saved.pk)
    cells = Cells(paper).index_cells(shown)
    fields = [
        (cells[name], describe_field(shown, name, request.POST)) for name in scan_pages.sort_doubts(cells)
    ]
    context = {
        "sheet": shown,
        "error": error,
        "version": name_version(paper, shown.form, shown.version),
        "grade": next((grade for grade in compute_grades(paper) if grade.sheet.pk == sheet), None),
        "id_field": describe_field(shown, ID_DOUBT, request.POST),
        "answers": [(cell, field) for cell, field in fields if cell.letters],
        "points": [(cell, field) for cell, field in fields if not cell.letters],
        "pictures": draw_sheet(paper, shown),
    }
    return render(request, "grading/sheet.html", build_grading_header(request, paper, "") | context)


@require_POST
def delete_sheet(request: Request, pk: int, sheet: int) -> HttpResponse:
    """Delete a sheet, and go back to the grades."""
    paper = get_marked_paper(request, pk)
    get_object_or_404(paper.sheets, pk=sheet)
    with report_refusal(request):
        sheet_edits.delete_sheet(request.user, paper, sheet)
        messages.success(request, "The sheet was deleted.")
    return redirect("grades", pk)


@never_cache
def type_sheet(request: Request, pk: int) -> HttpResponse:
    """Take a sheet as a string of letters, beside the picture of a page that was not read if there is one."""
    paper, page = get_marked_paper(request, pk), None
    if "page" in request.GET:
        pages = review_lookup.select_paper_pages(paper)
        page = get_object_or_404(pages, pk=parse_whole_number(request.GET["page"]))
    cells = Cells(paper)
    sat = {f"{form}{version}": (form, version) for form, version in cells.keys}
    versions = [(key, name_version(paper, *each) or "The only one") for key, each in sat.items()]
    form = TypedSheetForm(request.POST or None, versions=versions, has_page=bool(page))
    if form.is_valid():
        sent = form.cleaned_data
        with form.report_refusal():
            saved = sheet_edits.type_sheet(
                request.user,
                paper,
                sent["student"],
                *sat[sent["version"]],
                sent["letters"],
                page,
                sent.get("sheet_page"),
            )
            if ID_DOUBT in saved.doubts:
                messages.warning(
                    request, "The sheet was added, but another has the same id. Both are in Review."
                )
            else:
                messages.success(request, "The sheet was added.")
            return redirect("sheet", pk, saved.pk) if page else redirect("type-sheet", pk)
    rows = {
        key: [cell.name for cell in cells.list_letter_cells(*each)] for key, each in sat.items() if not page
    }
    context = {"form": form, "scanned": page, "rows": rows}
    return render(request, "grading/type_sheet.html", build_grading_header(request, paper, "") | context)


def name_version(paper: Paper, form: int, version: str) -> str:
    """Return "Form 2, version B", without whichever the paper has only one of."""
    parts = [f"Form {form}"] * paper.has_parallel_forms + [f"version {version or 'A'}"] * (paper.versions > 1)
    name = ", ".join(parts)
    return name[:1].upper() + name[1:]
