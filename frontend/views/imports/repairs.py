"""Repairing an import in its preview: with one click, or in the question editor's form."""

from dataclasses import asdict, replace
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from frontend.forms.bank.editor import QuestionForm, build_editor_values
from frontend.forms.bank.type_fields import TYPE_FIELDS
from frontend.forms.imports.repairs import read_repair
from frontend.views.core.access import Request
from frontend.views.core.header import build_header
from frontend.views.core.parameters import parse_whole_number
from frontend.views.imports.preview import build_preview
from frontend.views.imports.sources import typeset_sources
from frontend.views.imports.uploads import get_upload_or_404, save_posted_choices
from testbank.actions.bank.question_checks import EditedMeanwhile
from testbank.actions.imports import repairs
from testbank.actions.imports.rework import Repair, RepairKind
from testbank.content import MAX_CHARACTERS, Labels
from testbank.errors import Invalid
from testbank.models import Import, ImportRow
from testbank.printing import render_html


@require_POST
def repair_import(request: Request, pk: int) -> HttpResponse:
    """Make the repair whose button was pressed, or repeat or undo the last, and show the preview again."""
    upload, refusal = get_upload_or_404(request, pk), ""
    edition, pressed = parse_whole_number(request.POST.get("edition")), request.POST.get("repair")
    try:
        save_posted_choices(request, upload)
        if pressed == "undo":
            repairs.undo_repair(request.user, upload, edition)
        elif pressed == "repeat":
            repairs.repeat_repair(request.user, upload, edition)
        else:
            repairs.repair_row(request.user, upload, edition, *read_repair(request.POST))
    except Invalid as error:
        refusal = error.sentences
    if request.htmx and upload.awaits_confirmation:
        context = build_header(request, upload.course, "import") | build_preview(upload, request.GET)
        return render(request, "imports/preview.html", context | {"upload": upload, "refusal": refusal})
    if refusal:
        messages.error(request, refusal)
    return HttpResponse(headers={"HX-Refresh": "true"}) if request.htmx else redirect(_locate(request, pk))


def edit_row(request: Request, pk: int, place: int) -> HttpResponse:
    """Show a row in the editor, beside its source. A POST changes the preview, and not the bank."""
    upload = get_upload_or_404(request, pk)
    if not upload.awaits_confirmation:
        return redirect("import", pk)
    row = get_object_or_404(upload.rows, place=place)
    start, is_posted = (row.content, Labels.from_dict(row.labels_data)), request.method == "POST"
    form = QuestionForm(start, request.POST if is_posted else build_editor_values(*start), {}, is_posted, {})
    if request.htmx:
        return render(request, "bank/partials/preview.html", _typeset_form(form) | {"course": upload.course})
    back = f"{_locate(request, pk)}#row-{place}"
    if form.is_valid():
        with form.report_refusal():
            _save_edit(request, upload, row, form)
            return redirect(back)
    context = {
        "upload": upload,
        "row": row,
        "form": form,
        "back": back,
        "source": typeset_sources([row])[0],
        "type_fields": {type.value: asdict(fields) for type, fields in TYPE_FIELDS.items()},
        "limit": MAX_CHARACTERS,
    }
    return render(request, "imports/edit_row.html", build_header(request, upload.course, "import") | context)


def _save_edit(request: Request, upload: Import, row: ImportRow, form: QuestionForm) -> None:
    content = form.build_content()
    if problems := form.find_problems(content):
        raise Invalid(problems)
    edited = content, replace(form.start_labels, points=form.cleaned_data["points"])
    edition = parse_whole_number(request.POST.get("edition"))
    try:
        repairs.repair_row(request.user, upload, edition, row.place, Repair(RepairKind.EDIT, edited=edited))
    except EditedMeanwhile:
        raise Invalid(
            "The preview changed while you typed. Check the source shown here, and save again."
        ) from None


def _typeset_form(form: QuestionForm) -> dict[str, Any]:
    """Build the context of the editor's live preview."""
    form.full_clean()
    if "type" not in form.cleaned_data:
        return {}
    content = form.build_content()
    if problems := form.find_problems(content):
        return {"unfinished": problems.values()}
    rendered = render_html([content])[0]
    return {"rendered": rendered, "warnings": rendered.warnings}


def _locate(request: Request, pk: int) -> str:
    """Return the address of the preview's tab and page that the request came from."""
    return f"{reverse('import', args=[pk])}?{request.GET.urlencode()}".rstrip("?")
