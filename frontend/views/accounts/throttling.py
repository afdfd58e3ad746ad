"""The hooks for django-axes: a login's IP address, and the page shown after too many failures."""

import math
from ipaddress import IPv6Address, IPv6Network, ip_address
from typing import Any

from axes.helpers import get_client_username
from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone


def get_client_address(request: HttpRequest) -> str | None:
    """Return the IP address against which a failed login counts."""
    # The proxy adds the last entry; the visitor may have written the earlier ones.
    forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2] if settings.BEHIND_PROXY else ""
    return _parse_address(forwarded.strip()) or _parse_address(request.META.get("REMOTE_ADDR", ""))


def _parse_address(text: str) -> str | None:
    if text.startswith("["):  # some proxies add the port
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    try:
        address = ip_address(text)
    except ValueError:
        return None
    if isinstance(address, IPv6Address):
        # One computer commonly has a whole /64 to pick from.
        return str(address.ipv4_mapped or IPv6Network((int(address), 64), strict=False).network_address)
    return str(address)


def render_lockout(request: HttpRequest, response: HttpResponse, credentials: dict[str, Any]) -> HttpResponse:
    """Return the 429 page that says how long to wait after too many failed logins."""
    now = timezone.now()
    username = get_client_username(request, credentials)
    failures = AccessAttempt.objects.filter(username=username, ip_address=get_client_address(request))
    last = failures.aggregate(last=Max("attempt_time"))["last"] or now
    seconds = max(1, math.ceil((last + settings.AXES_COOLOFF_TIME - now).total_seconds()))
    context = {"username": username, "minutes": math.ceil(seconds / 60)}
    page = render(request, "accounts/locked_out.html", context, status=429)
    page["Retry-After"] = seconds
    return page
