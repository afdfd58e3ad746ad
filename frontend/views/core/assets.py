"""The maths font, which the pages share with printing."""

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, HttpRequest
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from testbank.printing import math_font_path


@login_not_required
@require_safe
@cache_control(public=True, max_age=365 * 24 * 3600, immutable=True)
def serve_math_font(request: HttpRequest) -> FileResponse:
    """Send the maths font, which browsers may keep for a year."""
    return FileResponse(math_font_path().open("rb"), content_type="font/ttf")
