"""The Points page: a grid of students and their written questions."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, JsonResponse, QueryDict
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from frontend.forms.grading.sheets import describe_field, read_edits
from frontend.views.core.access import Request
from frontend.views.grading.access import build_grading_header, get_marked_paper
from frontend.views.grading.sheets import name_version
from testbank.actions.grading.key_lookup import Keys, load_keys
from testbank.actions.grading.roster_lookup import match_students
from testbank.actions.grading.sheet_cells import list_points_cells
from testbank.actions.grading.sheet_edits import correct_sheets
from testbank.errors import Invalid
from testbank.models import Paper, Sheet

MOST_FIELDS = 1500  # on a page: a browser stays quick, and the form is within the limit on fields


@never_cache
def show_grid(request: Request, pk: int) -> HttpResponse:
    """Show the grid of points, or save the fields that were changed. Its script sends one at a time."""
    paper, error = get_marked_paper(request, pk), ""
    if request.method == "POST":
        edits = read_edits(request.POST)
        try:
            correct_sheets(request.user, paper, edits)
        except Invalid as refusal:
            error = refusal.sentences
        if request.headers.get("Accept") == "application/json":
            sheets = paper.sheets.filter(pk__in=edits)
            fields = [describe_field(sheet, edit.name) for sheet in sheets for edit in edits[sheet.pk]]
            return JsonResponse({"error": error, "fields": {field["key"]: field for field in fields}})
        if not error:
            messages.success(request, "The points were saved.")
            return redirect(request.get_full_path())
    keys, is_own = load_keys(paper), request.GET.get("numbers") == "own"
    widest = max((len(list_points_cells(own)) for own in keys.values()), default=0)
    sheets = paper.sheets.filter(form__in={form for form, _ in keys})
    ordered = sheets.order_by("form", *["version"] * is_own, "student", "pk")
    page = Paginator(ordered, max(1, MOST_FIELDS // max(widest, 10))).get_page(request.GET.get("page"))
    context = {
        "error": error,
        "is_own": is_own,
        "has_written": bool(widest),
        "page": page,
        "tables": _build_tables(paper, keys, list(page), is_own, request.POST),
    }
    return render(
        request, "grading/written_points.html", build_grading_header(request, paper, "points") | context
    )


def _build_tables(
    paper: Paper, keys: Keys, sheets: Sequence[Sheet], is_own: bool, sent: QueryDict
) -> list[dict[str, Any]]:
    """Return a table for each form, in version A's numbers, or with `is_own` for each version in its own."""
    students, tables = match_students(paper).by_sheet, []
    names = {sat: {cell.place: cell.name for cell in list_points_cells(own)} for sat, own in keys.items()}
    for sat, own in groupby(sheets, lambda sheet: (sheet.form, (is_own and sheet.version) or "A")):
        columns, rows = list_points_cells(keys[sat]), []
        for sheet in own:
            own_names, listed = names[sheet.form, sheet.version or "A"], students.get(sheet.pk)
            fields = [(cell, describe_field(sheet, own_names[cell.place], sent)) for cell in columns]
            rows.append({"sheet": sheet, "name": listed.name if listed else sheet.name, "fields": fields})
        title = name_version(paper, *sat) if is_own else f"Form {sat[0]}" * paper.has_parallel_forms
        if columns:
            tables.append({"title": title, "columns": columns, "rows": rows})
    return tables
