"""The routes of the pages. Each area lists its own."""

from django.urls import include, path

urlpatterns = [
    path("", include("frontend.views.core.urls")),
    path("", include("frontend.views.accounts.urls")),
    path("", include("frontend.views.jobs.urls")),
    path("", include("frontend.views.bank.urls")),
    path("", include("frontend.views.imports.urls")),
    path("", include("frontend.views.papers.urls")),
    path("", include("frontend.views.printouts.urls")),
    path("", include("frontend.views.results.urls")),
    path("", include("frontend.views.grading.urls")),
]
