from typing import Any

from django.urls import include, path, re_path

from testbank.api.accounts import people, tokens
from testbank.api.bank import bulk, duplicates, images, question_history, suggestions
from testbank.api.bank.courses import Courses, Topics
from testbank.api.bank.exports import Exports
from testbank.api.bank.questions import Questions
from testbank.api.bank.review import Proposals, Reviews
from testbank.api.core import docs, public
from testbank.api.imports import uploads
from testbank.api.jobs import progress
from testbank.api.papers import adjusting, planning, sharing
from testbank.api.papers.assembling import Papers
from testbank.api.printouts import downloads
from testbank.api.results import marks

MANY: Any = {"get": "list", "post": "create"}
ONE: Any = {"get": "retrieve", "put": "update", "patch": "partial_update"}
DELETE: Any = {"delete": "destroy"}
PAPER: Any = {"get": "retrieve", "patch": "partial_update", "delete": "destroy"}

routes = [
    path("courses/", Courses.as_view(MANY)),
    path("courses/<str:code>/", Courses.as_view(ONE)),
    path("courses/<str:code>/topics/", Topics.as_view(MANY)),
    path("courses/<str:code>/topics/<path:slug>/", Topics.as_view(ONE | DELETE)),
    path("courses/<str:code>/questions/", Questions.as_view(MANY)),
    path("courses/<str:code>/questions/<path:slug>/", Questions.as_view(ONE | DELETE, detail=True)),
    path("courses/<str:code>/proposals/", Proposals.as_view(MANY)),
    path("courses/<str:code>/proposals/<int:pk>/", Proposals.as_view(DELETE)),
    path("courses/<str:code>/reviews/", Reviews.as_view({"post": "create"})),
    path("courses/<str:code>/export/", Exports.as_view({"get": "retrieve"})),
    path("courses/<str:code>/papers/", Papers.as_view(MANY)),
    path("papers/", Papers.as_view({"get": "list"})),
    path("papers/<int:pk>/", Papers.as_view(PAPER)),
    *(
        path(f"papers/<int:pk>/{step}/", Papers.as_view({"post": step}))
        for step in ("cancel", "fix", "pick", "another", "finalise")
    ),
    *question_history.routes,
    *bulk.routes,
    *suggestions.routes,
    *duplicates.routes,
    *uploads.routes,
    *images.routes,
    *progress.routes,
    *planning.routes,
    *people.routes,
    *sharing.routes,
    *tokens.routes,
    *marks.routes,
    *adjusting.routes,
    *downloads.routes,
    *docs.routes,
]
urlpatterns = [
    path("healthz", public.health, name="healthz"),
    path("api/v1/", include(routes)),
    re_path(r"^api/", public.unknown_route),
]
