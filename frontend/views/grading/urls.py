"""The routes for answer sheets, scans and grades."""

from django.urls import include, path

from frontend.views.grading import grades

paper_routes = [
    path("grades/", grades.show_grades, name="grades"),
]
urlpatterns = [
    path("papers/<int:pk>/", include(paper_routes)),
]
