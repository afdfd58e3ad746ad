"""The routes for a paper's marks and results."""

from django.urls import include, path

from frontend.views.results import marks
from testbank.actions.results.marks import TEMPLATES

paper_routes = [
    path("results/", marks.show_results, name="results"),
    path("results/remove/", marks.remove_results, name="remove-results"),
    path("results/follow-up/", marks.start_follow_up, name="follow-up"),
    *(
        path(f"results/template.{kind}", marks.download_template, {"kind": kind}, name=f"marks-{kind}")
        for kind in TEMPLATES
    ),
]
urlpatterns = [
    path("papers/<int:pk>/", include(paper_routes)),
]
