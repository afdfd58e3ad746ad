"""The routes of every area, joined under /api/v1/, and the health check."""

from django.urls import include, path, re_path

from testbank.api.core.errors import refuse_unknown_route
from testbank.api.jobs.health import report_health

urlpatterns = [
    path("healthz", report_health, name="healthz"),
    path("api/v1/", include("testbank.api.core.urls")),
    path("api/v1/", include("testbank.api.accounts.urls")),
    path("api/v1/", include("testbank.api.jobs.urls")),
    path("api/v1/", include("testbank.api.bank.urls")),
    path("api/v1/", include("testbank.api.imports.urls")),
    path("api/v1/", include("testbank.api.papers.urls")),
    path("api/v1/", include("testbank.api.printouts.urls")),
    path("api/v1/", include("testbank.api.results.urls")),
    path("api/v1/", include("testbank.api.grading.urls")),
    re_path(r"^api/", refuse_unknown_route),  # last, since it matches every address above
]
