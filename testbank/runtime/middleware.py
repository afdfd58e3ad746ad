"""What every request passes: a line in the log if it fails or is slow, and a limit on its size."""

import logging
import re
import time
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from testbank.errors import build_error_body
from testbank.formats.files.limits import MAX_FILE_MB, MB
from testbank.runtime.logs import describe_route
from testbank.scanning import MAX_MEGABYTES

SLOW_SECONDS = 2
MAX_SCANS_REQUEST_MB = MAX_MEGABYTES + 1  # with room for the rest of the form
_SCANS_ROUTE = re.compile(r"(/api/v1)?/papers/[0-9]+/scans/")

Handler = Callable[[HttpRequest], HttpResponse]

log = logging.getLogger("testbank.requests")


def log_requests(get_response: Handler) -> Handler:
    """Log each request that fails or is slow."""

    def handle(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = get_response(request)
        seconds, status = time.monotonic() - started, response.status_code
        if status >= 400 or seconds >= SLOW_SECONDS:
            level = logging.ERROR if status >= 500 else logging.INFO
            log.log(level, "%s answered %s in %.2f s", describe_route(request), status, seconds)
        return response

    return handle


def limit_body(get_response: Handler) -> Handler:
    """Refuse a request whose stated length is over the limit. Uploading scans has a limit of its own.

    Django would store a file of any size, even a stranger's, and reads no more than the stated length.
    """

    def handle(request: HttpRequest) -> HttpResponse:
        try:
            length = int(request.META.get("CONTENT_LENGTH", ""))
        except ValueError:
            length = 0
        if length <= settings.MAX_REQUEST_MB * MB:
            return get_response(request)
        is_api, most = request.path_info.startswith("/api/"), MAX_FILE_MB
        # The API checks who is asking before it reads a body, but a page's CSRF check reads it first.
        if _SCANS_ROUTE.fullmatch(request.path_info) and (is_api or request.user.is_authenticated):
            if length <= MAX_SCANS_REQUEST_MB * MB:
                return get_response(request)
            most = MAX_MEGABYTES
        message = f"That is too large to send. An upload may be at most {most:,} MB."
        if is_api:
            return JsonResponse(build_error_body("too_large", message), status=413)
        return render(request, "413.html", {"message": message}, status=413)

    return handle
