"""A paper's results: uploading its marks, and what they show."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.cache import never_cache

from frontend.access import Request, frame
from frontend.views.paper import visible_paper


@never_cache
def page(request: Request, pk: int) -> HttpResponse:
    paper = visible_paper(request, pk)
    return render(request, "frontend/results.html", frame(request, paper.course, "course") | {"paper": paper})


routes = [path("papers/<int:pk>/results/", page, name="results")]
