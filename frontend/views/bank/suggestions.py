"""Accepting suggested labels in bulk."""

import re
from contextlib import suppress

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.forms.fields import list_topic_choices
from frontend.templatetags.pages import counted
from frontend.views.core.access import Request, get_curated_course
from frontend.views.core.header import build_header
from frontend.views.core.refusals import report_refusal
from frontend.views.jobs.progress import describe_progress
from testbank.actions.bank import suggesting, suggestion_lookup, suggestions
from testbank.content import BLOOM_LEVELS
from testbank.errors import Invalid
from testbank.models import Course, SuggestionRun

CONFIDENCES = (95, 90, 80, 70, 50, 0)
USUAL_CONFIDENCE = 90
_TICKED = re.compile(r"([0-9]{1,18}):([0-9]{1,9}):([0-9]):([0-9]{1,4}):(.+)")


def list_suggestions(request: Request, code: str) -> HttpResponse:
    """List the suggested labels above a chosen confidence. A POST accepts or refreshes them."""
    course = get_curated_course(request, code)
    least = next((n for n in CONFIDENCES if str(n) == request.GET.get("sure")), USUAL_CONFIDENCE)
    names = dict(list_topic_choices(course))
    topic = request.GET.get("topic", "") if request.GET.get("topic") in names else ""
    if request.method == "POST":
        with report_refusal(request):
            _accept_or_refresh(request, course, least / 100, topic)
        return redirect(request.get_full_path())
    # Suggestions stay as they are while someone reads them, unless there are none to read.
    run = (
        suggestion_lookup.get_latest_run(course)
        if suggestion_lookup.list_suggestions(course).exists()
        else None
    )
    run = run or try_refreshing_suggestions(request, course)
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
        **(describe_progress(run.job) if run else {}),
    }
    return render(request, "bank/suggestions.html", build_header(request, course, "questions") | context)


def _accept_or_refresh(request: Request, course: Course, confidence: float, topic: str) -> None:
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


def try_refreshing_suggestions(request: Request, course: Course) -> SuggestionRun | None:
    """Ask for fresh suggestions if any are due, and return the latest run."""
    with suppress(Invalid):  # too many jobs are waiting, so keep the older suggestions
        return suggesting.refresh_suggestions(request.user, course)
    return suggestion_lookup.get_latest_run(course)
