from typing import Any

from django.urls import include, path, re_path

from testbank.api import (
    adjusting,
    bulk,
    docs,
    duplicates,
    images,
    imports,
    jobs,
    people,
    planning,
    printing,
    public,
    question_history,
    results,
    sharing,
    suggestions,
    tokens,
)
from testbank.api.courses import Courses, Topics
from testbank.api.exports import Exports
from testbank.api.papers import Papers
from testbank.api.question_review import Proposals, Reviews
from testbank.api.questions import Questions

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
    *imports.routes,
    *images.routes,
    *jobs.routes,
    *planning.routes,
    *people.routes,
    *sharing.routes,
    *tokens.routes,
    *results.routes,
    *adjusting.routes,
    *printing.routes,
    *docs.routes,
]
urlpatterns = [
    path("healthz", public.health, name="healthz"),
    path("api/v1/", include(routes)),
    re_path(r"^api/", public.unknown_route),
]
