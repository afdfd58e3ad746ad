"""Asking for a paper, with a running account of what the bank offers."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from frontend.forms.papers.blueprint import BlueprintForm
from frontend.forms.papers.blueprint_values import (
    build_blueprint,
    build_default_values,
    build_form_values,
    get_default_title,
    list_placeholders,
)
from frontend.forms.papers.rules import describe_rules
from frontend.forms.papers.saved_blueprints import drop_missing
from frontend.views.core.access import Request, get_course_or_404
from frontend.views.core.header import build_header
from frontend.views.core.topic_graph import draw_graph
from frontend.views.papers.saved_blueprints import list_saved_blueprints
from testbank.actions.bank.listing import count_questions, search_questions
from testbank.actions.bank.loading import load_bank
from testbank.actions.papers.assembling import request_paper
from testbank.actions.papers.planning import pick_unused_seed
from testbank.actions.papers.presets import PRESETS
from testbank.errors import Invalid
from testbank.models import Course, Paper, Question

FOUND_AT_ONCE = 8


def ask_for_paper(request: Request, code: str) -> HttpResponse:
    """Show the New paper form. A POST asks for the paper to be assembled."""
    course = get_course_or_404(request, code)
    origin: dict[str, Any] = {}
    if request.method == "POST":
        form = BlueprintForm(course, request.POST)
        if form.is_valid():
            with form.report_refusal():
                return redirect("paper", _request_from_values(request, course, form.cleaned_data).pk)
        values = form.cleaned_data
    else:
        values, origin = _build_starting_values(request, course)
        form = BlueprintForm(course, initial=values)
    loaded = load_bank(course)
    context = _build_survey(request, course, values) | origin
    context |= {
        "saved": list_saved_blueprints(request).filter(course=course),
        "form": form,
        "presets": PRESETS,
        "empty": not len(loaded.bank),
        "unlabelled": 0 if len(loaded.bank) else count_questions(course).health["unlabelled"],
        "drawing": draw_graph(loaded.topics),
    }
    for name, value in context.get("live", {}).get("suggestions", {}).items():
        form.fields[name].widget.attrs["placeholder"] = value
    return render(request, "papers/new_paper.html", build_header(request, course, "course") | context)


@require_POST
def show_survey(request: Request, code: str) -> HttpResponse:
    """Show what the bank offers for the form's values as they stand."""
    course = get_course_or_404(request, code)
    form = BlueprintForm(course, request.POST)
    problems = [f"{field.label}: {error}" for field in form for error in field.errors]
    context = _build_survey(request, course, form.cleaned_data)
    context["problems"] += problems
    return render(request, "papers/partials/survey.html", context)


def find_questions(request: Request, code: str) -> HttpResponse:
    """List ready questions by their text, for the rules that name questions."""
    course, words = get_course_or_404(request, code), request.GET.get("q", "").strip()
    matching = search_questions(course.questions.filter(status=Question.Status.READY), words)
    found = list(matching.values_list("slug", "current__html")[: FOUND_AT_ONCE + 1]) if words else []
    context = {"found": found[:FOUND_AT_ONCE], "more": len(found) > FOUND_AT_ONCE, "words": words}
    return render(request, "papers/partials/found_questions.html", context | {"course": course})


def _request_from_values(request: Request, course: Course, values: dict[str, Any]) -> Paper:
    title = values["title"] or get_default_title(values)
    settings = build_blueprint(course, values, request.user)[0]
    method, seed = values["method"] or "auto", values["seed"]
    if seed is None:
        seed = pick_unused_seed(request.user, course, settings)
    return request_paper(request.user, course, title, settings, values["date"], method, seed)


def _build_starting_values(request: Request, course: Course) -> tuple[dict[str, Any], dict[str, Any]]:
    """Build the form's first values, and the context that says where they came from."""
    if "from" in request.GET:
        paper = get_object_or_404(
            Paper.objects.visible_to(request.user), course=course, pk=_read_key(request, "from")
        )
        blueprint = paper.blueprint
        own = {"title": paper.title, "date": paper.date, "method": paper.method, "seed": paper.seed}
    elif "blueprint" in request.GET:
        blueprint = get_object_or_404(
            list_saved_blueprints(request), course=course, pk=_read_key(request, "blueprint")
        )
        own = {"title": blueprint.name}
    else:
        return build_default_values(course), {}
    settings, gone = drop_missing(blueprint)
    return build_form_values(course, settings, request.user) | own, {"opened": blueprint, "gone": gone}


def _read_key(request: Request, name: str) -> int:
    try:
        return int(request.GET[name])
    except ValueError:
        raise Http404 from None


def _build_survey(request: Request, course: Course, values: dict[str, Any]) -> dict[str, Any]:
    try:
        settings, found = build_blueprint(course, values, request.user)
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
        "suggestions": list_placeholders(values, settings, found),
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
        "rules": list(describe_rules(settings)),
    }
