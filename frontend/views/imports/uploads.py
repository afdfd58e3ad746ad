"""Bringing questions in: choose the files, look at the preview, confirm."""

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from frontend.forms.imports.uploads import UploadForm, find_numbered_fields
from frontend.views.core.access import Request, get_course_or_404
from frontend.views.core.header import build_header
from frontend.views.core.parameters import parse_whole_number
from frontend.views.core.refusals import report_refusal
from frontend.views.imports.preview import build_preview, describe_saved_import, describe_sheets
from frontend.views.jobs.progress import describe_progress
from testbank.actions.core.permissions import is_curator
from testbank.actions.imports import upload_lookup, uploads
from testbank.actions.imports.topic_offers import PASTED
from testbank.errors import Invalid
from testbank.formats.files.limits import MAX_FILE_MB
from testbank.models import Import, Job

LIMITS = {
    "limit": MAX_FILE_MB,
    "most_files": uploads.MAX_FILES,
    "paste": settings.DATA_UPLOAD_MAX_MEMORY_SIZE,
}


def start_import(request: Request, code: str) -> HttpResponse:
    """Show the Import page. A POST starts reading the files."""
    course = get_course_or_404(request, code)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        with form.report_refusal():
            at_once = is_curator(request.user, course)
            return redirect(
                "import", uploads.start_import(request.user, course, form.list_files(), at_once).pk
            )
    earlier = Import.objects.visible_to(request.user).filter(course=course).select_related("job")
    page = Paginator(earlier.defer("topics", "offers", "summary"), 5).get_page(request.GET.get("page"))
    context = {"form": form, "earlier": page, **LIMITS}
    return render(request, "imports/import.html", build_header(request, course, "import") | context)


def show_import(request: Request, pk: int) -> HttpResponse:
    """Show an import as it stands: in progress, saved, awaiting confirmation or failed."""
    upload = get_upload_or_404(request, pk)
    context = (
        build_header(request, upload.course, "import") | describe_progress(upload.job) | {"upload": upload}
    )
    if upload.job.active:
        reading = upload.job.kind == Job.Kind.READ_IMPORT
        context["heading"] = "Reading your files" if reading else "Saving to the bank"
        return render(request, "jobs/progress.html", context)
    if upload.saved:
        skipped = describe_saved_import(upload, request.GET)
        return render(request, "imports/saved.html", context | skipped)
    if upload.awaits_confirmation:
        return render(request, "imports/preview.html", context | build_preview(upload, request.GET))
    pasted = upload.files.filter(name=PASTED).first()
    form = UploadForm(initial={"text": bytes(pasted.data).decode(errors="replace") if pasted else ""})
    context |= describe_sheets(upload) | LIMITS | {"form": form}
    return render(request, "imports/failed.html", context)


@require_POST
def save_choices(request: Request, pk: int) -> HttpResponse:
    """Save the preview's choices. It sends each as it is made, so none is lost on turning the page."""
    upload = get_upload_or_404(request, pk)
    try:
        save_posted_choices(request, upload)
    except Invalid as refusal:
        messages.error(request, str(refusal))
        return HttpResponse(headers={"HX-Refresh": "true"}) if request.htmx else redirect("import", pk)
    if "near" in request.POST:
        uploads.choose_for_near_duplicates(request.user, upload, keep=request.POST["near"] == "keep")
    if request.htmx:
        return render(request, "imports/partials/counts.html", {"tally": upload_lookup.count_changes(upload)})
    return redirect(f"{reverse('import', args=[pk])}?{request.GET.urlencode()}".rstrip("?"))


@require_POST
def confirm_import(request: Request, pk: int) -> HttpResponse:
    """Save the preview's last choices, and start saving the questions to the bank."""
    upload = get_upload_or_404(request, pk)
    # One transaction, so that no repair comes between. The choices are kept even if confirming is refused.
    with report_refusal(request), transaction.atomic():
        save_posted_choices(request, upload)
        with report_refusal(request):
            uploads.confirm_import(request.user, upload, "use_at_once" in request.POST)
    return redirect("import", pk)


@require_POST
def reread_upload(request: Request, pk: int) -> HttpResponse:
    """Read the files again, with the columns and code pages that the user chose."""
    roles = {
        file: request.POST.getlist(name)
        for file, name in find_numbered_fields(request.POST, "columns").items()
    }
    encodings = {
        file: str(request.POST[name]) for file, name in find_numbered_fields(request.POST, "encoding").items()
    }
    with report_refusal(request):
        uploads.reread_upload(request.user, get_upload_or_404(request, pk), roles, encodings)
    return redirect("import", pk)


@require_POST
def discard_import(request: Request, pk: int) -> HttpResponse:
    """Throw an upload away."""
    upload = get_upload_or_404(request, pk)
    uploads.discard_import(request.user, upload)
    messages.success(request, "The upload was discarded.")
    return redirect("new-import", upload.course.code)


def save_posted_choices(request: Request, upload: Import) -> None:
    """Save the choices that the preview's form holds, unless it shows an earlier edition."""
    data = request.POST
    outcomes = {place: str(data[name]) for place, name in find_numbered_fields(data, "row").items()}
    topics = {
        n: (f"use-{n}" in data, str(data[name])) for n, name in find_numbered_fields(data, "topic").items()
    }
    edition = parse_whole_number(data.get("edition")) if "edition" in data else None
    uploads.save_choices(request.user, upload, outcomes, topics, "use_at_once" in data, edition)


def get_upload_or_404(request: Request, pk: int) -> Import:
    """Return one of the user's own imports."""
    return get_object_or_404(Import.objects.visible_to(request.user).select_related("course", "job"), pk=pk)
