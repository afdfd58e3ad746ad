"""The labelling queue, which shows one question at a time."""

import re
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.http import require_POST

from frontend.forms.bank.labelling import DecisionForm
from frontend.forms.fields import list_picker_topics, list_topic_choices
from frontend.templatetags.bank_passages import describe_passage
from frontend.templatetags.pages import link_images
from frontend.views.bank.suggestions import try_refreshing_suggestions
from frontend.views.core.access import Request, get_curated_course
from frontend.views.core.header import build_header
from testbank.actions.bank import suggestion_lookup, suggestions
from testbank.content import BLOOM_LEVELS, ESTIMABLE
from testbank.models import Course, Question

CARDS_AHEAD = 4  # few, so that their suggestions reflect the latest labels
BLOOM_KEYS = "RUANEC"


def show_queue(request: Request, code: str) -> HttpResponse:
    """Show the labelling queue, whose script then fetches the questions."""
    course = get_curated_course(request, code)
    context = {
        "left": suggestion_lookup.list_unlabelled(course).count(),
        "backlog": suggestion_lookup.list_backlog(course).exists(),
        "topics": list_picker_topics(course),
        "levels": [(level, name, BLOOM_KEYS[level - 1]) for level, name in BLOOM_LEVELS.items()],
    }
    return render(request, "bank/labelling.html", build_header(request, course, "questions") | context)


@require_POST
def list_next_cards(request: Request, code: str) -> HttpResponse:
    """Send the next questions as JSON, apart from those that the page holds or has skipped."""
    course = get_curated_course(request, code)
    run = try_refreshing_suggestions(request, course)
    held = re.findall(r"[0-9]{1,18}", request.POST.get("held", ""))[-10_000:]
    keys = list(
        suggestion_lookup.list_queue(course).exclude(pk__in=held).values_list("pk", flat=True)[:CARDS_AHEAD]
    )
    found = course.questions.select_related("current", "suggestion").in_bulk(keys)
    return JsonResponse(
        {
            "cards": [_build_card(course, found[key]) for key in keys if key in found],
            "left": suggestion_lookup.list_unlabelled(course).count(),
            "problem": run.job.error if run else "",
        }
    )


@require_POST
def save_labels(request: Request, code: str, pk: int) -> HttpResponse:
    """Save one question's labels. A refusal sends back the question as it now stands."""
    course = get_curated_course(request, code)
    question = get_object_or_404(course.questions.select_related("current"), pk=pk)
    form = DecisionForm(request.POST)
    form.offer_topics("topics", list_topic_choices(course))
    if form.is_valid():
        with form.report_refusal():
            suggestions.set_labels(
                request.user, question, form.cleaned_data.pop("version"), **form.cleaned_data
            )
            left = suggestion_lookup.list_unlabelled(course).count()
            return JsonResponse({"version": question.version.number, "left": left})
    error = " ".join(str(text) for texts in form.errors.values() for text in texts)
    return JsonResponse({"error": error, "card": _build_card(course, question)}, status=400)


def _build_card(course: Course, question: Question) -> dict[str, Any]:
    version, guess = question.version, getattr(question, "suggestion", None)
    labels = version.labels
    return {
        "id": question.pk,
        "name": question.name or question.slug,
        "url": reverse("question", args=[course.code, question.pk]),
        "version": version.number,
        "category": question.category,
        "passage": render_to_string("components/passage.html", describe_passage(version, course)).strip(),
        "html": link_images(version.html, course),
        "key": link_images(version.key_html, course),
        "note": question.review_note if question.status != Question.Status.READY else "",
        "own": {name: getattr(labels, name) for name in (*ESTIMABLE, "estimated")},
        "suggested": guess and {"ranking": guess.ranking, "bloom": guess.bloom, "steps": guess.steps},
    }
