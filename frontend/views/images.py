"""A course's pictures, for its members only."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from frontend.access import Request, course_or_404
from testbank.models import Image

CONTENT_TYPES = {
    "png": "image/png",
    "jpg": "image/jpeg",
    "jpeg": "image/jpeg",
    "gif": "image/gif",
    "webp": "image/webp",
    "svg": "image/svg+xml",
}
HEADERS = {
    "Cache-Control": "private, max-age=31536000, immutable",
    "X-Content-Type-Options": "nosniff",
    # An SVG opened on its own is a document, which could otherwise run scripts.
    "Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
}


@require_safe
def show(request: Request, code: str, name: str) -> HttpResponse:
    course = course_or_404(request, code)
    if "\0" in name:
        raise Http404
    image = get_object_or_404(Image.objects.visible_to(request.user), course=course, name=name)
    kind = CONTENT_TYPES.get(name.rpartition(".")[2], "application/octet-stream")
    return HttpResponse(bytes(image.data), content_type=kind, headers=HEADERS)
