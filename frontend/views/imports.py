"""Bringing a bank in: choose the files, look at the preview, confirm."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from frontend.access import Request, course_or_404, frame
from frontend.forms.base import Form
from frontend.views.working import job_context
from testbank.actions import imports
from testbank.actions.checks import require_curator
from testbank.errors import Invalid
from testbank.models import Import, Job


class UploadForm(Form):
    topics = forms.FileField(label="Topics file", help_text="topics.csv", required=False)
    questions = forms.FileField(label="Questions file", help_text="questions.csv", required=False)


def start(request: Request, code: str) -> HttpResponse:
    course = course_or_404(request, code)
    require_curator(request.user, course)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        with form.reporting():
            files = {holds: file for holds, file in form.cleaned_data.items() if file}
            return redirect("import", imports.start_import(request.user, course, files).pk)
    earlier = Import.objects.visible_to(request.user).filter(course=course).select_related("job")
    context = {"form": form, "earlier": earlier.defer("topics")[:5], "limit": imports.MAX_UPLOAD_MB}
    return render(request, "frontend/import.html", frame(request, course, "import") | context)


def detail(request: Request, pk: int) -> HttpResponse:
    upload = _upload(request, pk)
    context = frame(request, upload.course, "import") | job_context(upload.job) | {"upload": upload}
    if upload.job.active:
        reading = upload.job.kind == Job.Kind.READ_IMPORT
        context["heading"] = "Reading your files" if reading else "Saving to the bank"
        return render(request, "frontend/working.html", context)
    if not upload.saved and not upload.awaits_confirmation:
        return render(request, "frontend/import_failed.html", context | {"form": UploadForm()})
    warned = upload.rows.exclude(warnings=[])
    rows = warned if "warned" in request.GET else upload.rows.all()
    context |= {"warned": warned.count(), "page": Paginator(rows, 20).get_page(request.GET.get("page"))}
    return render(request, "frontend/import_preview.html", context)


@require_POST
def confirm(request: Request, pk: int) -> HttpResponse:
    try:
        imports.confirm_import(request.user, _upload(request, pk))
    except Invalid as refusal:
        messages.error(request, str(refusal))
    return redirect("import", pk)


@require_POST
def discard(request: Request, pk: int) -> HttpResponse:
    upload = _upload(request, pk)
    imports.discard_import(request.user, upload)
    messages.success(request, "The upload was discarded.")
    return redirect("new-import", upload.course.code)


def _upload(request: Request, pk: int) -> Import:
    return get_object_or_404(Import.objects.visible_to(request.user).select_related("course", "job"), pk=pk)
