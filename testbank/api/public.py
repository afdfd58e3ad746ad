"""The answers that need no login."""

import logging

from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from testbank.api.errors import error_body
from testbank.models import Course

log = logging.getLogger(__name__)


@login_not_required
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    try:
        Course.objects.exists()
    except Error as error:
        log.error("The database is not answering: %s", error)
        body = error_body("unavailable", "The database is not answering.")
        return JsonResponse({"status": "down", "database": "down", **body}, status=503)
    return JsonResponse({"status": "ok", "database": "ok"})


@login_not_required
@csrf_exempt
def unknown_route(request: HttpRequest) -> JsonResponse:
    message = "There is no such route. Routes end with a slash, and /api/v1/schema/ lists them."
    return JsonResponse(error_body("not_found", message), status=404)
