"""Asking for a paper, with a running account of what the bank offers."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from frontend.forms.papers.blueprint import BlueprintForm
from frontend.forms.papers.blueprint_values import (
    blueprint_of,
    default_title,
    fresh_values,
    suggestions,
    values_of,
)
from frontend.forms.papers.saved_blueprints import still_there
from frontend.views.core.access import Request, course_or_404, frame
from frontend.views.core.topic_graph import draw
from frontend.views.papers.summaries import rules_in_words
from testbank.actions.bank.listing import count_questions, search_questions
from testbank.actions.bank.loading import load_bank
from testbank.actions.papers import blueprints
from testbank.actions.papers.assembling import request_paper
from testbank.actions.papers.planning import pick_unused_seed
from testbank.actions.papers.presets import PRESETS
from testbank.errors import Invalid
from testbank.models import Blueprint, Course, Paper, Question

FOUND_AT_ONCE = 8


def ask(request: Request, code: str) -> HttpResponse:
    course = course_or_404(request, code)
    origin: dict[str, Any] = {}
    if request.method == "POST":
        form = BlueprintForm(course, request.POST)
        if form.is_valid():
            with form.reporting():
                return redirect("paper", _request(request, course, form.cleaned_data).pk)
        values = form.cleaned_data
    else:
        values, origin = _starting_values(request, course)
        form = BlueprintForm(course, initial=values)
    loaded = load_bank(course)
    context = _offer(request, course, values) | origin
    context |= {
        "saved": _saved(request).filter(course=course),
        "form": form,
        "presets": PRESETS,
        "empty": not len(loaded.bank),
        "unlabelled": 0 if len(loaded.bank) else count_questions(course).health["unlabelled"],
        "drawing": draw(loaded.topics),
    }
    for name, value in context.get("live", {}).get("suggestions", {}).items():
        form.fields[name].widget.attrs["placeholder"] = value
    return render(request, "papers/new_paper.html", frame(request, course, "course") | context)


@require_POST
def survey(request: Request, code: str) -> HttpResponse:
    course = course_or_404(request, code)
    form = BlueprintForm(course, request.POST)
    problems = [f"{field.label}: {error}" for field in form for error in field.errors]
    context = _offer(request, course, form.cleaned_data)
    context["problems"] += problems
    return render(request, "papers/partials/survey.html", context)


@require_POST
def delete_blueprint(request: Request, pk: int) -> HttpResponse:
    blueprint = get_object_or_404(_saved(request), pk=pk)
    name = blueprint.name
    blueprints.delete_blueprint(request.user, blueprint)
    messages.success(request, f"The saved settings “{name}” were deleted.")
    return redirect("new-paper", blueprint.course.code)


def find_questions(request: Request, code: str) -> HttpResponse:
    course, words = course_or_404(request, code), request.GET.get("q", "").strip()
    matching = search_questions(course.questions.filter(status=Question.Status.READY), words)
    found = list(matching.values_list("slug", "current__html")[: FOUND_AT_ONCE + 1]) if words else []
    context = {"found": found[:FOUND_AT_ONCE], "more": len(found) > FOUND_AT_ONCE, "words": words}
    return render(request, "papers/partials/found_questions.html", context | {"course": course})


def _request(request: Request, course: Course, values: dict[str, Any]) -> Paper:
    title = values["title"] or default_title(values)
    settings = blueprint_of(course, values, request.user)[0]
    method, seed = values["method"] or "auto", values["seed"]
    if seed is None:
        seed = pick_unused_seed(request.user, course, settings)
    return request_paper(request.user, course, title, settings, values["date"], method, seed)


def _starting_values(request: Request, course: Course) -> tuple[dict[str, Any], dict[str, Any]]:
    """The form's values, and what the page says about where they came from."""
    if "from" in request.GET:
        paper = get_object_or_404(
            Paper.objects.visible_to(request.user), course=course, pk=_id(request, "from")
        )
        blueprint = paper.blueprint
        own = {"title": paper.title, "date": paper.date, "method": paper.method, "seed": paper.seed}
    elif "blueprint" in request.GET:
        blueprint = get_object_or_404(_saved(request), course=course, pk=_id(request, "blueprint"))
        own = {"title": blueprint.name}
    else:
        return fresh_values(course), {}
    settings, gone = still_there(blueprint)
    return values_of(course, settings, request.user) | own, {"opened": blueprint, "gone": gone}


def _id(request: Request, name: str) -> int:
    try:
        return int(request.GET[name])
    except ValueError:
        raise Http404 from None


def _saved(request: Request) -> QuerySet[Blueprint]:
    return Blueprint.objects.visible_to(request.user).exclude(name="")


def _offer(request: Request, course: Course, values: dict[str, Any]) -> dict[str, Any]:
    try:
        settings, found = blueprint_of(course, values, request.user)
    except Invalid as refusal:
        return {"problems": [text for texts in refusal.errors.values() for text in texts]}
    graph = load_bank(course).bank.graph
    taught = graph.with_prerequisites(settings.get("scope") or graph.topics)
    problems = [
        f"No eligible question is mainly on {graph.name(key)}, so no minimum per key topic can be met."
        for key in settings["key_topics"]
        if key not in found["topic_counts"]
    ]
    live = {
        "suggestions": suggestions(values, settings, found),
        "untaught": [topic for topic in graph.topics if topic not in taught],
        "range": "",
    }
    if found["difficulty_range"]:
        low, high = (round(end, 2) for end in found["difficulty_range"])
        reach = f"{low:.2f} (easiest) to {high:.2f} (hardest)" if low < high else f"only {low:.2f}"
        live["range"] = f"This bank can reach {reach}."
        if not low <= settings["difficulty"] <= high:
            problems.append(
                "The difficulty is out of this bank’s reach; the paper will come as close as it can."
            )
    else:
        problems.append("There are too few. Ask for fewer questions, or widen what has been taught.")
    return {
        "settings": settings,
        "survey": found,
        "taught": len(taught),
        "live": live,
        "problems": problems,
        "rules": list(rules_in_words(settings)),
    }
