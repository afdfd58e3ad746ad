"""The manual, inside the site. It holds nobody's data, so the login page can link to it too."""

from pathlib import PurePosixPath

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from frontend.views.core import manual

GROUPS = {"user": "How to", "reference": "Reference", "operator": "Running the site"}


@login_not_required
@require_safe
def list_pages(request: HttpRequest) -> HttpResponse:
    """Show the manual's contents."""
    pages = [manual.render_page(name) for name in manual.list_page_names()]
    groups = {
        heading: [page for page in pages if page.name.startswith(f"{folder}/")]
        for folder, heading in GROUPS.items()
    }
    return render(request, "core/help_contents.html", {"groups": groups})


@login_not_required
@require_safe
def show_page(request: HttpRequest, name: str) -> HttpResponse:
    """Show one page of the manual."""
    if name not in manual.list_page_names():
        raise Http404
    return render(request, "core/help_page.html", {"page": manual.render_page(name)})


@login_not_required
@require_safe
@cache_control(public=True, max_age=3600)
def serve_picture(request: HttpRequest, name: str) -> HttpResponse:
    """Send one of the manual's pictures."""
    file = manual.list_files().get(f"images/{name}")
    media_type = manual.PICTURE_TYPES.get(PurePosixPath(name).suffix)
    if not (file and media_type):
        raise Http404
    policy = "default-src 'none'; style-src 'unsafe-inline'"  # the plots are drawn with inline styles
    return HttpResponse(file.read_bytes(), media_type, headers={"Content-Security-Policy": policy})
