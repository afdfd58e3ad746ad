"""A paper: its questions, and how it meets what was asked."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

import assembly
from frontend.forms.papers.adjusting import ItemForm, RenameForm, SaveBlueprintForm, SectionsForm
from frontend.forms.papers.blueprint_values import limits_in_words
from frontend.views.core.access import Request, frame
from frontend.views.core.plots import fitness_plot
from frontend.views.core.topic_graph import draw
from frontend.views.jobs.progress import job_context
from frontend.views.papers import question_list, summaries
from testbank.actions.core.permissions import require_owner
from testbank.actions.papers import assembling, drafts, exams, finalising, managing, replacements
from testbank.content import BLOOM_LEVELS, TopicEntry
from testbank.errors import Invalid
from testbank.models import Paper

ORDERS = {"prerequisites": "Prerequisites first", "difficulty": "Easiest first", "type": "Type, in sections"}


@never_cache
def detail(request: Request, pk: int) -> HttpResponse:
    if request.method != "POST":
        return _page(request, visible_paper(request, pk), request.GET.get("form"), {})
    paper = own_paper(request, pk)
    form = RenameForm(request.POST)
    if form.is_valid():
        with form.reporting():
            managing.change_paper(request.user, paper, **form.cleaned_data)
            return redirect("paper", pk)
    return show(request, pk, form=form)


def show(request: Request, pk: int, number: int | None = None, **refused: Any) -> HttpResponse:
    """The paper, read afresh, with a `refusal` in words or a form that has errors."""
    paper = visible_paper(request, pk)
    if paper.finalised and not refused.keys() & {
        "refusal",
        "blueprint_form",
    }:  # the page has no such form now
        refused = {"refusal": "This paper is finalised, so it cannot be changed."}
    return _page(request, paper, str(number) if number else None, refused)


def _page(request: Request, paper: Paper, asked: str | None, refused: dict[str, Any]) -> HttpResponse:
    own = paper.owner == request.user
    context = frame(request, paper.course, "course") | job_context(paper.job) | {"paper": paper, "own": own}
    if paper.job.active or not paper.result or not paper.report or not paper.report["forms"]:
        if request.htmx:  # it expects a paper to put in place of the one that it shows
            return HttpResponseClientRedirect(reverse("paper", args=[paper.pk]))
        if not own:
            return render(request, "papers/paper_not_ready.html", context)
        if paper.job.active:
            return render(request, "jobs/working.html", context | {"heading": f"Assembling “{paper.title}”"})
        return render(request, "papers/paper_failed.html", context)
    try:
        number = exams.parse_form_number(paper, asked)
    except Invalid:
        raise Http404 from None
    context |= _form(paper, number) | _comparison(paper)
    context |= _questions(request, paper, number, context["settled"], refused.get("item_form"))
    context |= {
        "form": RenameForm(initial={"title": paper.title, "date": paper.date}),
        "readers": paper.shares.count(),
        "sections_form": SectionsForm(paper),
        "blueprint_form": SaveBlueprintForm(initial={"name": paper.title}),
    }
    return render(request, "papers/paper.html", context | refused)


@require_POST
def delete(request: Request, pk: int) -> HttpResponse:
    paper = own_paper(request, pk)
    with _reporting(request):
        managing.delete_paper(request.user, paper)
        messages.success(request, f"“{paper.title}” was deleted.")
        return redirect("course", paper.course.code)
    return redirect("paper", pk)


@require_POST
def fix(request: Request, pk: int, number: int) -> HttpResponse:
    with _reporting(request):
        pk = assembling.apply_fix(
            request.user, own_paper(request, pk), number, "by_length" in request.POST
        ).pk
    return redirect("paper", pk)


@require_POST
def another(request: Request, pk: int) -> HttpResponse:
    with _reporting(request):
        pk = assembling.request_another(request.user, own_paper(request, pk)).pk
    return redirect("paper", pk)


@require_POST
def pick(request: Request, pk: int, number: int) -> HttpResponse:
    with _reporting(request):
        managing.pick_alternative(request.user, own_paper(request, pk), number)
    return redirect("paper", pk)


@require_POST
def finalise(request: Request, pk: int) -> HttpResponse:
    with _reporting(request):
        finalising.finalise_paper(request.user, own_paper(request, pk))
    return redirect("paper", pk)


@contextmanager
def _reporting(request: Request) -> Iterator[None]:
    """An action's refusal is shown on the next page."""
    try:
        yield
    except Invalid as refusal:
        messages.error(request, in_words(refusal))


def in_words(refusal: Invalid) -> str:
    return " ".join(text for texts in refusal.errors.values() for text in texts)


def visible_paper(request: Request, pk: int) -> Paper:
    seen = Paper.objects.visible_to(request.user)
    return get_object_or_404(seen.select_related("course", "job", "blueprint", "owner"), pk=pk)


def own_paper(request: Request, pk: int) -> Paper:
    """A 403 only for those it is shared with. To anyone else it does not exist."""
    paper = visible_paper(request, pk)
    require_owner(request.user, paper.owner, paper.course)
    return paper


def address(paper: Paper, number: int, **query: str) -> str:
    return reverse("paper", args=[paper.pk], query={"form": number, **query})


def _questions(
    request: Request, paper: Paper, number: int, settled: bool, refused: ItemForm | None
) -> dict[str, Any]:
    items = list(paper.items.filter(form=number - 1).select_related("version__question"))
    editable = settled and not paper.finalised and paper.owner == request.user
    sections = question_list.sections(paper, number, items, editable, refused)
    context = {
        "here": address(paper, number),
        "editable": editable,
        "sections": [(section, rows) for section, rows in sections if rows or editable],
        "troubled": [row for _, rows in sections for row in rows if row["warnings"]],
        "length": len(items),
    }
    if not editable:
        return context
    context |= {
        "orders": ORDERS,
        "pinned": sum(item.pinned for item in items),
        "last_change": drafts.describe_last_change(paper),
        "words": None,
    }
    if "find" in request.GET:
        words = request.GET["find"].strip()
        context |= question_list.found(paper, items, words) | {"words": words}
    if item := next((item for item in items if str(item.pk) == request.GET.get("swap")), None):
        try:
            context |= {
                "swapping": item,
                "offers": question_list.offers(item, replacements.find_replacements(request.user, item)),
            }
        except Invalid as refusal:
            context["refusal"] = in_words(refusal)
    return context


def _form(paper: Paper, number: int) -> dict[str, Any]:
    assert paper.report is not None
    assert paper.result is not None
    report = paper.report["forms"][number - 1]
    return _coverage(paper.report["topics"], report["topics"]) | {
        "number": number,
        "settled": not paper.has_alternatives or number == paper.picked,
        "report": report,
        "levels": BLOOM_LEVELS,
        "tallest": max(max(level["asked"], level["got"]) for level in report["bloom"]),
        "adrift": summaries.adrift(report["difficulty"]),
        "asked": {total: limits_in_words(report[total]["asked"]) for total in ("points", "minutes")},
        "verdict": summaries.verdict(paper, number),
        "rules": list(summaries.rules_in_words(paper.blueprint.settings)),
        "method": assembly.METHODS[paper.method],
        "plot": fitness_plot(paper.result["history"]),
    }


def _comparison(paper: Paper) -> dict[str, Any]:
    assert paper.report is not None
    reports, settings = paper.report["forms"], paper.blueprint.settings
    context: dict[str, Any] = {}
    if paper.has_parallel_forms:
        context["parallel"] = summaries.parallel_forms(reports)
        context["uneven"] = len({(one["points"]["got"], one["minutes"]["got"]) for one in reports}) > 1
    if paper.has_alternatives:
        context["alternatives"] = summaries.alternatives(reports, bool(settings.get("key_topics")))
    for name in ("forms", "alternatives"):
        if len(reports) < settings[name]:
            context["shortfall"] = f"You asked for {settings[name]} {name}; the search found {len(reports)}."
    return context


def _coverage(stored: list[dict[str, Any]], states: dict[str, str]) -> dict[str, Any]:
    topics = [TopicEntry(t["id"], t["name"], tuple(t["prerequisites"])) for t in stored if t["id"] in states]
    tested = [topic for topic in topics if states[topic.id] == "tested"]
    near = {id for topic in tested for id in (topic.id, *topic.prerequisites)}
    whole = draw(topics)
    return {
        "states": states,
        "tally": Counter(states.values()),
        "missed": [topic.name for topic in topics if states[topic.id] == "missed"],
        "drawing": whole or draw([topic for topic in topics if topic.id in near]) or draw(tested),
        "partial": whole is None,
    }
