"""The topic graph, one topic's place in it, and merging or deleting a topic."""

from typing import Any

import networkx as nx
from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from frontend.forms.base import Form, Text, topic_choices
from frontend.templatetags.pages import counted
from frontend.views.core.access import Request, course_or_404, frame
from frontend.views.core.topic_graph import draw, neighbourhood, network
from testbank.actions.bank import listing, removal_preview, topic_removal
from testbank.actions.bank.listing import count_questions
from testbank.actions.bank.suggestion_lookup import list_suggestions
from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.bank.topics import add_prerequisite, change_topic, create_topics, remove_prerequisite
from testbank.actions.core.permissions import require_curator
from testbank.models import Course, Topic


class NewTopicsForm(Form):
    name = Text("Topic names", rows=5, help_text="One on each line.", required=True)
    in_order = forms.BooleanField(label="Each needs the one before it", required=False)


class RenameForm(Form):
    name = forms.CharField(label="Topic name")


class TopicChoice(forms.ChoiceField):
    def __init__(self, label: str) -> None:
        super().__init__(label=label, widget=forms.Select({"data-narrow": ""}))


class PrerequisiteForm(Form):
    prerequisite = TopicChoice("Add a prerequisite")

    def field_for(self, name: str) -> str:
        return "prerequisite"


class MergeForm(Form):
    into = TopicChoice("Merge it into")


def graph(request: Request, code: str) -> HttpResponse:
    course = course_or_404(request, code)
    folders = listing.list_unused_folders(course)
    initial = {"name": "\n".join(folders)} if "folders" in request.GET else {}
    form = NewTopicsForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        with form.reporting():
            lines, in_order = form.cleaned_data["name"].splitlines(), form.cleaned_data["in_order"]
            added = create_topics(request.user, course, lines, in_order)
            if len(lines) == 1:
                messages.success(request, f"“{added[0].name}” was added. Now say what it needs.")
                return redirect("topic", code, added[0].pk)
            messages.success(request, f"Added {counted(len(added), 'topic')}. Pick one to say what it needs.")
            return redirect("topics", code)
    context = {
        "form": form,
        "drawing": draw(load_topics(course.pk)),
        "folders": len(folders),
        "health": count_questions(course).health,
    }
    return render(request, "bank/topics.html", _shared(request, course) | context)


def detail(request: Request, code: str, pk: int) -> HttpResponse:
    course, topic = _found(request, code, pk)
    rename = RenameForm(request.POST if "name" in request.POST else None, initial={"name": topic.name})
    form = PrerequisiteForm(request.POST if "prerequisite" in request.POST else None)
    form.offer("prerequisite", _others(topic), "Choose…")
    if "remove" in request.POST:
        remove_prerequisite(request.user, topic, request.POST["remove"])
        return redirect("topic", code, pk)
    if form.is_valid():
        with form.reporting():
            add_prerequisite(request.user, topic, form.cleaned_data["prerequisite"])
            return redirect("topic", code, pk)
    if rename.is_valid():
        with rename.reporting():
            change_topic(request.user, topic, name=rename.cleaned_data["name"])
            messages.success(request, f"It is now called “{topic}”.")
            return redirect("topic", code, pk)
        topic.refresh_from_db()
    needs = list(course.topics.filter(needed_by__topic=topic))
    needed_by = list(course.topics.filter(needs__requires=topic))
    entries = load_topics(course.pk)
    links, near = network(entries), neighbourhood(entries, topic.slug)
    direct = {other.slug: "implied" for other in (*needs, *needed_by)}
    context = {
        "topic": topic,
        "size": topic.tags.count(),
        "form": form,
        "rename": rename,
        "needs": needs,
        "needed_by": needed_by,
        "before": len(nx.ancestors(links, topic.slug)),
        "after": len(nx.descendants(links, topic.slug)),
        "drawing": draw(near),
        "undrawn": len(direct.keys() - {entry.id for entry in near}),
        "states": direct | {topic.slug: "tested"},
    }
    return render(request, "bank/topic.html", _shared(request, course) | context)


def merge(request: Request, code: str, pk: int) -> HttpResponse:
    course, topic = _found(request, code, pk)
    require_curator(request.user, course)
    form = MergeForm(request.POST if request.method == "POST" else request.GET or None)
    form.offer("into", _others(topic), "Choose…")
    context: dict[str, Any] = {"topic": topic, "form": form, "suggestions": _suggestions(topic)}
    if form.is_valid():
        into = get_object_or_404(course.topics, slug=form.cleaned_data["into"])
        with form.reporting():
            if request.method == "POST":
                topic_removal.merge_topics(request.user, topic, into)
                messages.success(request, f"“{topic}” was merged into “{into}”.")
                return redirect("topic", code, into.pk)
            context |= {
                "into": into,
                "effect": removal_preview.preview_removal(request.user, topic, into),
            }
    return render(request, "bank/merge_topic.html", frame(request, course, "topics") | context)


def delete(request: Request, code: str, pk: int) -> HttpResponse:
    course, topic = _found(request, code, pk)
    require_curator(request.user, course)
    form = Form(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.reporting():
            topic_removal.delete_topic(request.user, topic, keep_paths="keep_paths" in request.POST)
            messages.success(request, f"“{topic}” was deleted.")
            return redirect("topics", code)
    context = {
        "topic": topic,
        "form": form,
        "effect": removal_preview.preview_removal(request.user, topic),
        "suggestions": _suggestions(topic),
        "stranded": removal_preview.list_left_without_topic(topic).only("slug")[:30],
    }
    return render(request, "bank/delete_topic.html", frame(request, course, "topics") | context)


def _found(request: Request, code: str, pk: int) -> tuple[Course, Topic]:
    course = course_or_404(request, code)
    return course, get_object_or_404(course.topics, pk=pk)


def _suggestions(topic: Topic) -> int:
    return list_suggestions(topic.course).filter(topic=topic.slug).count()


def _others(topic: Topic) -> list[tuple[str, str]]:
    others = (pair for pair in topic_choices(topic.course) if pair[0] != topic.slug)
    return sorted(others, key=lambda pair: pair[1].casefold())


def _shared(request: Request, course: Course) -> dict[str, Any]:
    topics = list(course.topics.annotate(size=Count("tags")).order_by("pk"))
    return frame(request, course, "topics") | {
        "topics": topics,
        "counts": {topic.slug: str(topic.size) for topic in topics},
        "links": {topic.slug: reverse("topic", args=[course.code, topic.pk]) for topic in topics},
    }
