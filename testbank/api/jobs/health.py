"""The health check, which needs no login."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from testbank.actions.jobs.health import check_health
from testbank.errors import build_error_body


@login_not_required
@never_cache
def report_health(request: HttpRequest) -> JsonResponse:
    """Say whether the database, the broker and a worker are up, and name the disk if it is full.

    It answers 503 only without the database. Without a broker or worker the pages still work, and jobs wait.
    """
    health = check_health()
    is_up = {"database": health.database, "broker": health.broker, "worker": not health.unattended}
    states = {name: "ok" if up else "down" for name, up in is_up.items()}
    if health.disk_full:
        states["disk"] = "full"
    if not health.database:
        body = build_error_body("unavailable", "The database is not answering.")
        return JsonResponse({"status": "down", **states, "worker": "unknown", **body}, status=503)
    return JsonResponse({"status": "ok" if set(states.values()) == {"ok"} else "degraded", **states})
