"""The audit log: a course's for its curators, and the whole site's for its admins."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from frontend.forms.accounts.audit import LogFilterForm
from frontend.views.core.access import Request, course_or_404, frame
from testbank.actions.core import audit_lookup
from testbank.models import AuditEntry

ENTRIES_AT_ONCE = 50


@require_safe
@never_cache
def of_course(request: Request, code: str) -> HttpResponse:
    course = course_or_404(request, code)
    return _page(
        request, audit_lookup.read_course_log(request.user, course), frame(request, course, "course")
    )


@require_safe
@never_cache
def of_site(request: Request) -> HttpResponse:
    return _page(request, audit_lookup.read_site_log(request.user), {})


def _page(request: Request, entries: QuerySet[AuditEntry], context: dict[str, Any]) -> HttpResponse:
    form = LogFilterForm(request.GET)
    entries = audit_lookup.filter_entries(entries, **form.cleaned_data) if form.is_valid() else entries.none()
    page = Paginator(entries, ENTRIES_AT_ONCE).get_page(request.GET.get("page"))
    return render(request, "accounts/audit.html", context | {"form": form, "page": page})


routes = [
    path("courses/<str:code>/audit/", of_course, name="audit"),
    path("audit/", of_site, name="site-audit"),
]
