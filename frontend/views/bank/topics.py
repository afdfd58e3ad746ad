"""The topic graph, and one topic's place in it."""

from typing import Any

import networkx as nx
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from frontend.forms.bank.topics import NewTopicsForm, PrerequisiteForm, RenameTopicForm
from frontend.forms.fields import list_topic_choices
from frontend.templatetags.pages import counted
from frontend.views.bank.access import get_course_and_topic
from frontend.views.core.access import Request, get_course_or_404
from frontend.views.core.header import build_header
from frontend.views.core.topic_graph import build_network, draw_graph, find_neighbourhood
from testbank.actions.bank import listing
from testbank.actions.bank.listing import count_questions
from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.bank.topics import add_prerequisite, change_topic, create_topics, remove_prerequisite
from testbank.models import Course, Topic


def list_topics(request: Request, code: str) -> HttpResponse:
    """Show a course's topics and their graph. A POST adds topics."""
    course = get_course_or_404(request, code)
    folders = listing.list_unused_folders(course)
    initial = {"name": "\n".join(folders)} if "folders" in request.GET else {}
    form = NewTopicsForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        with form.report_refusal():
            lines, in_order = form.cleaned_data["name"].splitlines(), form.cleaned_data["in_order"]
            added = create_topics(request.user, course, lines, in_order)
            if len(lines) == 1:
                messages.success(request, f"“{added[0].name}” was added. Now say what it needs.")
                return redirect("topic", code, added[0].pk)
            messages.success(request, f"Added {counted(len(added), 'topic')}. Pick one to say what it needs.")
            return redirect("topics", code)
    context = {
        "form": form,
        "drawing": draw_graph(load_topics(course.pk)),
        "folders": len(folders),
        "health": count_questions(course).health,
    }
    return render(request, "bank/topics.html", _build_topic_list(request, course) | context)


def show_topic(request: Request, code: str, pk: int) -> HttpResponse:
    """Show a topic among its neighbours. A POST renames it, or adds or removes a prerequisite."""
    course, topic = get_course_and_topic(request, code, pk)
    rename = RenameTopicForm(request.POST if "name" in request.POST else None, initial={"name": topic.name})
    form = PrerequisiteForm(request.POST if "prerequisite" in request.POST else None)
    form.offer_topics("prerequisite", list_other_topics(topic), "Choose…")
    if "remove" in request.POST:
        remove_prerequisite(request.user, topic, request.POST["remove"])
        return redirect("topic", code, pk)
    if form.is_valid():
        with form.report_refusal():
            add_prerequisite(request.user, topic, form.cleaned_data["prerequisite"])
            return redirect("topic", code, pk)
    if rename.is_valid():
        with rename.report_refusal():
            change_topic(request.user, topic, name=rename.cleaned_data["name"])
            messages.success(request, f"It is now called “{topic}”.")
            return redirect("topic", code, pk)
        topic.refresh_from_db()
    needs = list(course.topics.filter(needed_by__topic=topic))
    needed_by = list(course.topics.filter(needs__requires=topic))
    entries = load_topics(course.pk)
    links, near = build_network(entries), find_neighbourhood(entries, topic.slug)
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
        "drawing": draw_graph(near),
        "undrawn": len(direct.keys() - {entry.id for entry in near}),
        "states": direct | {topic.slug: "tested"},
    }
    return render(request, "bank/topic.html", _build_topic_list(request, course) | context)


def list_other_topics(topic: Topic) -> list[tuple[str, str]]:
    """Return the id and name of each other topic of the course, sorted by name."""
    others = (pair for pair in list_topic_choices(topic.course) if pair[0] != topic.slug)
    return sorted(others, key=lambda pair: pair[1].casefold())


def _build_topic_list(request: Request, course: Course) -> dict[str, Any]:
    topics = list(course.topics.annotate(size=Count("tags")).order_by("pk"))
    return build_header(request, course, "topics") | {
        "topics": topics,
        "counts": {topic.slug: str(topic.size) for topic in topics},
        "links": {topic.slug: reverse("topic", args=[course.code, topic.pk]) for topic in topics},
    }
