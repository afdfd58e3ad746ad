"""The page that uploads a file of marks, with its chooser of columns."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRedirect
from openpyxl.utils import get_column_letter

from frontend.forms.grading.mark_files import MarkFileForm
from frontend.templatetags.pages import counted
from frontend.views.core.access import Request
from frontend.views.grading.access import build_grading_header, get_marked_paper
from testbank.actions.grading import mark_files
from testbank.errors import Invalid
from testbank.formats.marks import ColumnRoles
from testbank.formats.marks.templates import list_question_names
from testbank.models import Paper

_ROLES = [
    ("", "Leave out"),
    ("id", "Student’s id"),
    ("name", "Name"),
    ("form", "Form"),
    ("version", "Version"),
    ("next", "The next question"),
]


@never_cache
def show_mark_file(request: Request, pk: int) -> HttpResponse:
    """Show the upload. A POST reads the file or, with "preview" or after a refusal, shows its columns."""
    paper, form, chooser = get_marked_paper(request, pk), MarkFileForm(), {}
    is_htmx = "HX-Request" in request.headers
    if request.method == "POST" and (form := MarkFileForm(request.POST, request.FILES)).is_valid():
        columns, is_preview = form.read_columns(request.POST.getlist("roles")), "preview" in request.POST
        if not is_preview and (done := _upload(request, paper, form, columns)):
            return HttpResponseClientRedirect(done["Location"]) if is_htmx else done
        try:
            chooser = _describe_columns(paper, form, columns, keep_roles=not is_preview)
        except Invalid as refusal:
            if not form.errors:
                form.add_error(None, refusal.sentences)
    context = build_grading_header(request, paper, "mark-file") | {"form": form} | chooser
    return render(
        request, "grading/partials/mark_columns.html" if is_htmx else "grading/mark_file.html", context
    )


def _upload(
    request: Request, paper: Paper, form: MarkFileForm, columns: ColumnRoles | None
) -> HttpResponse | None:
    """Store the marks and return the way on, or else put the refusal in the form."""
    grades = form.cleaned_data["grades"]
    if not grades and paper.owner != request.user:
        form.add_error("grades", "Tick this. Only the paper’s author can upload statistics alone.")
        return None
    with form.report_refusal():
        receipt = mark_files.upload_mark_file(request.user, paper, form.cleaned_data["file"], grades, columns)
        messages.success(request, f"Read the marks of {counted(receipt.students, 'student')}.")
        for note in receipt.notes:
            messages.warning(request, note)
        return redirect("grades" if grades else "results", paper.pk)
    return None


def _describe_columns(
    paper: Paper, form: MarkFileForm, chosen: ColumnRoles | None, keep_roles: bool
) -> dict[str, Any]:
    if not paper.finalised:
        return {}
    preview = mark_files.preview_mark_file(form.cleaned_data["file"], chosen.header_row if chosen else None)
    roles = dict(enumerate((chosen if chosen and keep_roles else preview.found).roles))
    names = list_question_names(mark_files.list_sittings(paper))
    return {
        "digest": form.digest,
        "header_row": preview.header.number,
        "roles": [*_ROLES, *((name, f"Question {name}") for name in names)],
        "columns": [
            {
                "letter": get_column_letter(column + 1),
                "heading": heading,
                "cells": [row.cells[column] or "–" for row in preview.rows],
                "role": roles.get(column, ""),
            }
            for column, heading in enumerate(preview.header.cells)
        ],
    }
