"""The labelling queue, and accepting suggestions in bulk."""

import re
from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from frontend.forms.base import Form, bloom_field, topic_choices, topics_field
from frontend.templatetags.pages import counted, typeset
from frontend.views.core.access import Request, course_or_404, frame
from frontend.views.jobs.progress import job_context
from testbank.actions.bank import suggesting, suggestion_lookup, suggestions
from testbank.actions.core.permissions import require_curator
from testbank.content import BLOOM_LEVELS
from testbank.errors import Invalid
from testbank.models import Course, Question, SuggestionRun

CARDS_AHEAD = 4  # few, so that each has what the latest labels taught
BLOOM_KEYS = "RUANEC"
CONFIDENCES = (95, 90, 80, 70, 50, 0)
USUAL_CONFIDENCE = 90
_TICKED = re.compile(r"([0-9]{1,18}):([0-9]{1,9}):([0-9]):([0-9]{1,4}):(.+)")


class DecisionForm(Form):
    version = forms.IntegerField()
    topics = topics_field("Topics")
    bloom = bloom_field("")
    steps = forms.IntegerField(required=False, error_messages={"invalid": "Steps must be a whole number."})


def queue(request: Request, code: str) -> HttpResponse:
    course = _curated(request, code)
    context = {
        "left": suggestion_lookup.list_unlabelled(course).count(),
        "topics": topic_choices(course),
        "levels": [(level, name, BLOOM_KEYS[level - 1]) for level, name in BLOOM_LEVELS.items()],
    }
    return render(request, "bank/labelling.html", frame(request, course, "questions") | context)


@require_POST
def cards(request: Request, code: str) -> HttpResponse:
    """The next questions, apart from those that the page holds or has skipped."""
    course = _curated(request, code)
    run = _refreshed(request, course)
    held = re.findall(r"[0-9]{1,18}", request.POST.get("held", ""))[-10_000:]
    keys = list(
        suggestion_lookup.list_queue(course).exclude(pk__in=held).values_list("pk", flat=True)[:CARDS_AHEAD]
    )
    found = course.questions.select_related("current", "suggestion").in_bulk(keys)
    return JsonResponse(
        {
            "cards": [_card(course, found[key]) for key in keys if key in found],
            "left": suggestion_lookup.list_unlabelled(course).count(),
            "problem": run.job.error if run else "",
        }
    )


@require_POST
def decide(request: Request, code: str, pk: int) -> HttpResponse:
    course = _curated(request, code)
    question = get_object_or_404(course.questions.select_related("current"), pk=pk)
    form = DecisionForm(request.POST)
    form.offer("topics", topic_choices(course))
    if form.is_valid():
        with form.reporting():
            suggestions.set_labels(
                request.user, question, form.cleaned_data.pop("version"), **form.cleaned_data
            )
            left = suggestion_lookup.list_unlabelled(course).count()
            return JsonResponse({"version": question.version.number, "left": left})
    error = " ".join(str(text) for texts in form.errors.values() for text in texts)
    return JsonResponse({"error": error, "card": _card(course, question)}, status=400)


def bulk(request: Request, code: str) -> HttpResponse:
    course = _curated(request, code)
    least = next((n for n in CONFIDENCES if str(n) == request.GET.get("sure")), USUAL_CONFIDENCE)
    names = dict(topic_choices(course))
    topic = request.GET.get("topic", "") if request.GET.get("topic") in names else ""
    if request.method == "POST":
        try:
            _act(request, course, least / 100, topic)
        except Invalid as refusal:
            messages.error(request, str(refusal))
        return redirect(request.get_full_path())
    # Suggestions stay as they are while someone reads them, unless there are none to read.
    run = (
        suggestion_lookup.get_latest_run(course)
        if suggestion_lookup.list_suggestions(course).exists()
        else None
    )
    run = run or _refreshed(request, course)
    sure = suggestion_lookup.list_suggestions(course, least / 100)
    sizes = dict(sure.values_list("topic").annotate(Count("pk")))
    shown = (sure.filter(topic=topic) if topic else sure).select_related("question__current")
    page = Paginator(shown.order_by("topic", "confidence", "pk"), 50).get_page(request.GET.get("page"))
    context = {
        "page": page,
        "at_once": min(page.paginator.count, suggestions.MAX_ACCEPTED),
        "groups": [(slug, name, sizes[slug]) for slug, name in names.items() if slug in sizes],
        "names": names,
        "levels": BLOOM_LEVELS,
        "topic": topic,
        "least": least,
        "confidences": CONFIDENCES,
        "left": suggestion_lookup.list_unlabelled(course).count(),
        "current": suggestion_lookup.is_run_current(run),
        **(job_context(run.job) if run else {}),
    }
    return render(request, "bank/suggestions.html", frame(request, course, "questions") | context)


def _act(request: Request, course: Course, confidence: float, topic: str) -> None:
    if "update" in request.POST:
        suggesting.refresh_suggestions(request.user, course, at_once=True)
        return
    if re.fullmatch(r"[0-9]{1,18}", job := request.POST.get("all", "")):
        accepted = suggestions.accept_all_suggestions(request.user, course, confidence, int(job), topic)
    else:
        ticked = filter(None, map(_TICKED.fullmatch, request.POST.getlist("selected")))
        seen = [suggestions.SeenSuggestion(int(t[1]), int(t[2]), t[5], int(t[3]), int(t[4])) for t in ticked]
        if not seen:
            raise Invalid("Tick the suggestions to accept.")
        accepted = suggestions.accept_suggestions(request.user, course, seen)
        if missed := len(seen) - accepted:
            messages.warning(request, f"Passed over {counted(missed, 'question')} that changed meanwhile.")
    messages.success(request, f"Labelled {counted(accepted, 'question')}.")


def _curated(request: Request, code: str) -> Course:
    course = course_or_404(request, code)
    require_curator(request.user, course)
    return course


def _refreshed(request: Request, course: Course) -> SuggestionRun | None:
    with suppress(Invalid):  # with too many jobs waiting, the older suggestions serve
        return suggesting.refresh_suggestions(request.user, course)
    return suggestion_lookup.get_latest_run(course)


def _card(course: Course, question: Question) -> dict[str, Any]:
    version, guess = question.version, getattr(question, "suggestion", None)
    labels = version.labels
    return {
        "id": question.pk,
        "name": question.slug,
        "url": reverse("question", args=[course.code, question.pk]),
        "version": version.number,
        "category": question.category,
        "html": typeset(version.html, course),
        "key": typeset(version.key_html, course),
        "own": {"topics": labels.topics, "bloom": labels.bloom, "steps": labels.steps},
        "suggested": guess and {"ranking": guess.ranking, "bloom": guess.bloom, "steps": guess.steps},
    }
