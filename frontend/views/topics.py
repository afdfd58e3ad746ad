"""The topic graph, and one topic's place in it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from frontend.access import Request, course_or_404, frame
from frontend.drawing import draw, neighbourhood
from frontend.forms.base import Form, topic_choices
from testbank.actions import topics as actions
from testbank.actions.banks import topic_entries
from testbank.models import Course, Topic


class TopicForm(Form):
    name = forms.CharField(label="Topic name")


class PrerequisiteForm(Form):
    prerequisite = forms.ChoiceField(label="Add a prerequisite")

    def field_for(self, name: str) -> str:
        return "prerequisite"


def graph(request: Request, code: str) -> HttpResponse:
    course = course_or_404(request, code)
    form = TopicForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.reporting():
            topic = actions.create_topic(request.user, course, form.cleaned_data["name"])
            messages.success(request, f"“{topic.name}” was added. Now say what it needs.")
            return redirect("topic", code, topic.pk)
    context = _shared(request, course) | {"form": form, "drawing": draw(topic_entries(course.pk))}
    return render(request, "frontend/topics.html", context)


def detail(request: Request, code: str, pk: int) -> HttpResponse:
    course = course_or_404(request, code)
    topic = get_object_or_404(Topic.objects.visible_to(request.user), course=course, pk=pk)
    rename = TopicForm(request.POST if "name" in request.POST else None, initial={"name": topic.name})
    form = PrerequisiteForm(request.POST if "prerequisite" in request.POST else None)
    form.offer("prerequisite", [pair for pair in topic_choices(course) if pair[0] != topic.slug], "Choose…")
    if "remove" in request.POST:
        actions.remove_prerequisite(request.user, topic, request.POST["remove"])
        return redirect("topic", code, pk)
    if form.is_valid():
        with form.reporting():
            actions.add_prerequisite(request.user, topic, form.cleaned_data["prerequisite"])
            return redirect("topic", code, pk)
    if rename.is_valid():
        with rename.reporting():
            actions.change_topic(request.user, topic, name=rename.cleaned_data["name"])
            return redirect("topic", code, pk)
        topic.refresh_from_db()
    needs = list(course.topics.filter(needed_by__topic=topic))
    needed_by = list(course.topics.filter(needs__requires=topic))
    context = {
        "topic": topic,
        "form": form,
        "rename": rename,
        "needs": needs,
        "needed_by": needed_by,
        "drawing": draw(neighbourhood(topic_entries(course.pk), topic.slug)),
        "states": {other.slug: "implied" for other in (*needs, *needed_by)} | {topic.slug: "tested"},
    }
    return render(request, "frontend/topic.html", _shared(request, course) | context)


def _shared(request: Request, course: Course) -> dict[str, Any]:
    topics = list(course.topics.annotate(size=Count("tags")).order_by("pk"))
    return frame(request, course, "topics") | {
        "topics": topics,
        "counts": {topic.slug: str(topic.size) for topic in topics},
        "links": {topic.slug: reverse("topic", args=[course.code, topic.pk]) for topic in topics},
    }
