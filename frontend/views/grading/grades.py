"""The Grades page."""

from django.http import HttpResponse
from django.shortcuts import render

from frontend.views.core.access import Request
from frontend.views.grading.access import build_grading_header, get_marked_paper


def show_grades(request: Request, pk: int) -> HttpResponse:
    """Show the tabs of a paper's grading."""
    return render(
        request, "grading/base.html", build_grading_header(request, get_marked_paper(request, pk), "grades")
    )
