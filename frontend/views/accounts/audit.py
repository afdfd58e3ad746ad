"""The audit log: a course's for its curators, and the whole site's for its admins."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from frontend.forms.accounts.audit import LogFilterForm
from frontend.views.core.access import Request, get_course_or_404
from frontend.views.core.header import build_header
from testbank.actions.core import audit_lookup
from testbank.models import AuditEntry

ENTRIES_AT_ONCE = 50


@require_safe
@never_cache
def show_course_log(request: Request, code: str) -> HttpResponse:
    """Show a course's audit log to its curators."""
    course = get_course_or_404(request, code)
    return _render_log(
        request, audit_lookup.read_course_log(request.user, course), build_header(request, course, "course")
    )


@require_safe
@never_cache
def show_site_log(request: Request) -> HttpResponse:
    """Show the whole site's audit log to a site admin."""
    return _render_log(request, audit_lookup.read_site_log(request.user), {})


def _render_log(request: Request, entries: QuerySet[AuditEntry], context: dict[str, Any]) -> HttpResponse:
    form = LogFilterForm(request.GET)
    entries = audit_lookup.filter_entries(entries, **form.cleaned_data) if form.is_valid() else entries.none()
    page = Paginator(entries, ENTRIES_AT_ONCE).get_page(request.GET.get("page"))
    return render(request, "accounts/audit.html", context | {"form": form, "page": page})
