"""Images in a preview, which may not have been saved to the course yet."""

from django.http import Http404, HttpResponse
from django.views.decorators.http import require_safe

from frontend.views.bank.images import CONTENT_TYPES, HEADERS, serve_image
from frontend.views.core.access import Request, get_course_or_404
from testbank.models import Import, ImportFile


@require_safe
def serve_course_or_upload_image(request: Request, code: str, name: str) -> HttpResponse:
    """Send one of the course's images or, for a preview, one still inside the user's own upload."""
    try:
        return serve_image(request, code, name)
    except Http404:
        own = Import.objects.visible_to(request.user).filter(course=get_course_or_404(request, code))
        waiting = ImportFile.objects.filter(upload__in=own, is_image=True)
        if "\0" in name or not (file := waiting.filter(name=name).first()):
            raise
    kind = CONTENT_TYPES[name.rpartition(".")[2]]
    return HttpResponse(bytes(file.data), content_type=kind, headers=HEADERS)
