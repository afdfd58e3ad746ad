"""Likely duplicates, side by side."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.forms.fields import list_topic_choices
from frontend.views.bank.review import parse_seen
from frontend.views.core.access import Request, get_curated_course
from frontend.views.core.header import build_header
from frontend.views.jobs.progress import describe_progress
from testbank.actions.bank import duplicate_lookup, duplicates, usage
from testbank.actions.bank.differences import list_differences
from testbank.content import BLOOM_LEVELS, Labels
from testbank.errors import Invalid
from testbank.models import Course, DuplicatePair

PAGE_SIZE = 10


def list_duplicates(request: Request, code: str) -> HttpResponse:
    """List pairs of likely duplicates, and start a search if one is due.

    A POST searches again, or decides about a pair.
    """
    course = get_curated_course(request, code)
    try:
        if request.method == "POST":
            _apply_decision(request, course)
        elif duplicate_lookup.is_search_due(course):
            duplicates.start_search(request.user, course)
    except Invalid as refusal:
        messages.error(request, f"Nothing was changed. {refusal}")
    if request.method == "POST":
        return redirect(request.get_full_path())
    search, different = (
        duplicate_lookup.get_latest_search(course),
        duplicate_lookup.list_different_pairs(course),
    )
    show_different = request.GET.get("show") == "different"
    pairs = different if show_different else duplicate_lookup.list_open_pairs(course)
    page = Paginator(pairs.values_list("pk", flat=True), PAGE_SIZE).get_page(request.GET.get("page"))
    shown = pairs.filter(pk__in=list(page)).select_related("first__current", "second__current")
    context = {
        "page": page,
        "pairs": [_compare_pair(request, pair) for pair in shown],
        "show_different": show_different,
        "different": different.count(),
        "current": search and duplicate_lookup.is_search_current(search),
        "names": dict(list_topic_choices(course)),
        "levels": BLOOM_LEVELS,
        **(describe_progress(search.job) if search else {}),
    }
    return render(request, "bank/duplicates.html", build_header(request, course, "questions") | context)


def _compare_pair(request: Request, pair: DuplicatePair) -> dict[str, Any]:
    both = (pair.first, pair.second)
    one, other = (question.version.content for question in both)
    papers = [len(usage.list_uses(request.user, question)) for question in both]
    return {
        "first": pair.first,
        "second": pair.second,
        "sides": [
            {"question": both[n], "papers": papers[n], "other": both[1 - n], "other_used": papers[1 - n]}
            for n in (0, 1)
        ],
        "answers_differ": pair.answers_differ,
        "solutions_differ": one.solution != other.solution,
        # Labels are shown under each question, and two solutions differ too much for marking to help.
        "parts": list_differences(
            (replace(one, solution=""), Labels()), (replace(other, solution=""), Labels()), {}
        ),
    }


def _apply_decision(request: Request, course: Course) -> None:
    choice = request.POST.get("do")
    if choice == "search":
        duplicates.start_search(request.user, course)
        return
    seen = parse_seen(request.POST.getlist("seen"))
    if len(seen) != 2 or choice not in ("delete", "retire", "different", "undo"):
        raise Invalid("Use the buttons of a pair to decide about it.")
    one, other = seen
    if choice in ("delete", "retire"):
        done = duplicates.keep_one_of_pair(request.user, course, one, other, delete=choice == "delete")
    else:
        duplicates.mark_different(request.user, course, one.pk, other.pk, different=choice == "different")
        done = "Marked as different." if choice == "different" else "No longer marked as different."
    messages.success(request, done)
