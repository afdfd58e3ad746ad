"""Bringing questions in: choose the files, look at the preview, confirm."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from frontend.forms.imports.uploads import UploadForm, numbered
from frontend.views.bank import images
from frontend.views.core.access import Request, course_or_404, frame
from frontend.views.imports import preview
from frontend.views.jobs.progress import job_context
from testbank.actions.imports import upload_lookup, uploads
from testbank.actions.imports.uploads import PASTED
from testbank.errors import Invalid
from testbank.formats.files.limits import MAX_FILE_MB
from testbank.models import Import, ImportFile, Job

LIMITS = {
    "limit": MAX_FILE_MB,
    "most_files": uploads.MAX_FILES,
    "paste": settings.DATA_UPLOAD_MAX_MEMORY_SIZE,
}


def start(request: Request, code: str) -> HttpResponse:
    course = course_or_404(request, code)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        with form.reporting():
            return redirect("import", uploads.start_import(request.user, course, form.uploads()).pk)
    earlier = Import.objects.visible_to(request.user).filter(course=course).select_related("job")
    context = {"form": form, "earlier": earlier.defer("topics", "offers", "summary")[:5], **LIMITS}
    return render(request, "imports/import.html", frame(request, course, "import") | context)


def detail(request: Request, pk: int) -> HttpResponse:
    upload = _upload(request, pk)
    context = frame(request, upload.course, "import") | job_context(upload.job) | {"upload": upload}
    if upload.job.active:
        reading = upload.job.kind == Job.Kind.READ_IMPORT
        context["heading"] = "Reading your files" if reading else "Saving to the bank"
        return render(request, "jobs/working.html", context)
    if upload.saved:
        skipped = preview.skipped(upload, request.GET)
        return render(request, "imports/saved.html", context | skipped)
    if upload.awaits_confirmation:
        return render(request, "imports/preview.html", context | preview.preview(upload, request.GET))
    pasted = upload.files.filter(name=PASTED).first()
    form = UploadForm(initial={"text": bytes(pasted.data).decode(errors="replace") if pasted else ""})
    context |= preview.sheets(upload) | LIMITS | {"form": form}
    return render(request, "imports/failed.html", context)


@require_POST
def choose(request: Request, pk: int) -> HttpResponse:
    """The preview sends its choices as they are made, so that none is lost on turning the page."""
    upload = _upload(request, pk)
    _keep_choices(request, upload)
    if "near" in request.POST:
        uploads.choose_for_near_duplicates(request.user, upload, keep=request.POST["near"] == "keep")
    if request.htmx:
        return render(request, "imports/partials/counts.html", {"tally": upload_lookup.count_changes(upload)})
    return redirect(f"{reverse('import', args=[pk])}?{request.GET.urlencode()}".rstrip("?"))


@require_POST
def confirm(request: Request, pk: int) -> HttpResponse:
    upload = _upload(request, pk)
    _keep_choices(request, upload)
    with _reporting(request):
        uploads.confirm_import(request.user, upload)
    return redirect("import", pk)


@require_POST
def read_again(request: Request, pk: int) -> HttpResponse:
    roles = {file: request.POST.getlist(name) for file, name in numbered(request.POST, "columns").items()}
    with _reporting(request):
        uploads.reread_upload(request.user, _upload(request, pk), roles)
    return redirect("import", pk)


@require_POST
def discard(request: Request, pk: int) -> HttpResponse:
    upload = _upload(request, pk)
    uploads.discard_import(request.user, upload)
    messages.success(request, "The upload was discarded.")
    return redirect("new-import", upload.course.code)


@require_safe
def image(request: Request, code: str, name: str) -> HttpResponse:
    """One of the course's pictures or, for a preview, one still inside the user's own upload."""
    try:
        return images.show(request, code, name)
    except Http404:
        own = Import.objects.visible_to(request.user).filter(course=course_or_404(request, code))
        waiting = ImportFile.objects.filter(upload__in=own, is_image=True)
        if "\0" in name or not (file := waiting.filter(name=name).first()):
            raise
    kind = images.CONTENT_TYPES[name.rpartition(".")[2]]
    return HttpResponse(bytes(file.data), content_type=kind, headers=images.HEADERS)


def _keep_choices(request: Request, upload: Import) -> None:
    data = request.POST
    outcomes = {place: str(data[name]) for place, name in numbered(data, "row").items()}
    topics = {n: (f"use-{n}" in data, str(data[name])) for n, name in numbered(data, "topic").items()}
    uploads.save_choices(request.user, upload, outcomes, topics)


@contextmanager
def _reporting(request: Request) -> Iterator[None]:
    try:
        yield
    except Invalid as refusal:
        messages.error(request, str(refusal))


def _upload(request: Request, pk: int) -> Import:
    return get_object_or_404(Import.objects.visible_to(request.user).select_related("course", "job"), pk=pk)
