"""The routes for a paper's marks and results."""

from testbank.actions.results.marks import TEMPLATES
from testbank.api.core.routing import route
from testbank.api.results.follow_up import FollowUp
from testbank.api.results.marks import Results, build_template_view

RESULTS = "papers/<int:pk>/results/"

urlpatterns = [
    route(RESULTS, Results, get="retrieve", post="upload_marks", delete="destroy"),
    route(RESULTS + "follow-up/", FollowUp, post="start"),
    *(route(f"{RESULTS}template.{kind}", build_template_view(kind), get="retrieve") for kind in TEMPLATES),
]
