"""The topic graph, and one topic's place in it."""

from typing import Any

import networkx as nx
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from frontend.forms.bank.topics import NewTopicsForm, PrerequisiteForm, RenameTopicForm
from frontend.forms.fields import group_topic_choices
from frontend.templatetags.pages import counted
from frontend.views.bank.access import get_course_and_topic
from frontend.views.core.access import Request, get_course_or_404
from frontend.views.core.header import build_header
from frontend.views.core.topic_graph import build_network, draw_graph, find_neighbourhood
from testbank.actions.bank import listing
from testbank.actions.bank.listing import count_questions
from testbank.actions.bank.outlines import OutlinePlan, add_outline, preview_outline
from testbank.actions.bank.topic_graph import group_by_unit, load_topics
from testbank.actions.bank.topics import add_prerequisite, change_topic, remove_prerequisite
from testbank.models import Course, Topic


def list_topics(request: Request, code: str) -> HttpResponse:
    """Show a course's topics and their graph. A POST adds topics, or first shows an outline's."""
    course = get_course_or_404(request, code)
    folders = listing.list_unused_folders(course)
    initial = {"name": "\n".join(folders), "flat": True} if "folders" in request.GET else {}
    form = NewTopicsForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        with form.report_refusal():
            return _add_topics(request, course, form)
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


def list_other_topics(topic: Topic) -> list[tuple[str, Any]]:
    """Return the course's other topics as choices: under their units, or by name if it has none."""
    others = group_topic_choices(topic.course, without=topic.slug)
    if topic.course.topics.exclude(unit="").exists():
        return others
    return sorted(others, key=lambda pair: pair[1].casefold())


def _add_topics(request: Request, course: Course, form: NewTopicsForm) -> HttpResponse:
    outline, in_order = form.read_outline(), form.cleaned_data["in_order"]
    if outline.has_units and "confirmed" not in request.POST:
        return _show_outline(request, course, form, preview_outline(request.user, course, outline, in_order))
    plan = add_outline(request.user, course, outline, in_order)
    added = counted(len(plan.new_topics), "topic")
    if outline.has_units:
        messages.success(
            request, f"Saved the outline. It added {counted(len(plan.new_units), 'unit')} and {added}."
        )
    elif len(outline.topics) == 1:
        topic = course.topics.get(slug=plan.new_topics[0].id)
        messages.success(request, f"“{topic}” was added. Now say what it needs.")
        return redirect("topic", course.code, topic.pk)
    else:
        messages.success(request, f"Added {added}. Pick one to say what it needs.")
    return redirect("topics", course.code)


def _show_outline(request: Request, course: Course, form: NewTopicsForm, plan: OutlinePlan) -> HttpResponse:
    again = NewTopicsForm(request.POST)
    again.auto_id, again.fields["name"].widget.attrs["rows"] = "again_%s", 16
    context = {
        "form": form,
        "again": again,
        "plan": plan,
        "new_units": plan.new_units,
        "filed": len(plan.named & plan.old_units.keys()),
        "touched": {topic.unit for topic in plan.topics if topic.id in plan.named},
        "groups": group_by_unit(plan.topics),
    }
    return render(request, "bank/outline.html", build_header(request, course, "topics") | context)


def _build_topic_list(request: Request, course: Course) -> dict[str, Any]:
    topics = list(course.topics.annotate(size=Count("tags")).order_by("position", "pk"))
    return build_header(request, course, "topics") | {
        "topics": topics,
        "units": group_by_unit(topics),
        "has_units": any(topic.unit for topic in topics),
        "counts": {topic.slug: str(topic.size) for topic in topics},
        "links": {topic.slug: reverse("topic", args=[course.code, topic.pk]) for topic in topics},
    }
