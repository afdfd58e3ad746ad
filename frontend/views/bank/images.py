"""A course's images, for its members only."""

from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.utils.cache import get_conditional_response
from django.views.decorators.http import require_POST, require_safe

from frontend.views.core.access import Request, get_course_or_404
from testbank.actions.bank.image_lookup import is_private_logo
from testbank.actions.bank.images import add_image
from testbank.errors import Invalid
from testbank.formats.files.svg import IMAGE_CONTENT_POLICY
from testbank.models import Image

CONTENT_TYPES = {
    "png": "image/png",
    "jpg": "image/jpeg",
    "gif": "image/gif",
    "svg": "image/svg+xml",
}
HEADERS = {
    "Cache-Control": "private, no-cache",  # the browser asks each time, so access can end at once
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": IMAGE_CONTENT_POLICY,
}


@require_POST
def upload_image(request: Request, code: str) -> JsonResponse:
    """Store an image from the editor. Answer in JSON, with its Markdown or an error."""
    course = get_course_or_404(request, code)
    try:
        if not (file := request.FILES.get("image")):
            raise Invalid("Choose an image file.")
        return JsonResponse({"markdown": add_image(request.user, course, file, request.POST.get("alt", ""))})
    except Invalid as refusal:
        return JsonResponse({"error": str(refusal)}, status=400)


@require_safe
def serve_image(request: Request, code: str, name: str) -> HttpResponse:
    """Send one of the course's images.

    The route's view is `imports.images.serve_course_or_upload_image`, which falls back on uploads.
    """
    course = get_course_or_404(request, code)
    if "\0" in name:
        raise Http404
    image = get_object_or_404(Image.objects.visible_to(request.user).defer("data"), course=course, name=name)
    if is_private_logo(request.user, course, name):
        raise Http404
    headers = HEADERS | {"ETag": f'"{name}"'}
    if unchanged := get_conditional_response(request, headers["ETag"]):
        return HttpResponse(status=unchanged.status_code, headers=headers)
    kind = CONTENT_TYPES.get(name.rpartition(".")[2], "application/octet-stream")
    return HttpResponse(bytes(image.data), content_type=kind, headers=headers)
