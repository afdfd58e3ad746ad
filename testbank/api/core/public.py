"""The answers that need no login."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from testbank.actions.jobs.health import check_health
from testbank.errors import build_error_body


@login_not_required
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """503 only without the database. Without a broker or worker the pages still work, and jobs wait."""
    found = check_health()
    parts = {"database": found.database, "broker": found.broker, "worker": not found.unattended}
    words = {name: "ok" if well else "down" for name, well in parts.items()}
    if not found.database:
        body = build_error_body("unavailable", "The database is not answering.")
        return JsonResponse({"status": "down", **words, "worker": "unknown", **body}, status=503)
    return JsonResponse({"status": "ok" if all(parts.values()) else "degraded", **words})


@login_not_required
@csrf_exempt
def unknown_route(request: HttpRequest) -> JsonResponse:
    message = "There is no such route. Routes end with a slash, and /api/v1/schema/ lists them."
    return JsonResponse(build_error_body("not_found", message), status=404)
