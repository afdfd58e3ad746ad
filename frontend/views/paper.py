"""A paper: its questions, how it meets what was asked, and its files."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST

import assembly
from frontend import summaries
from frontend.access import Request, frame
from frontend.drawing import draw
from frontend.forms.base import Form, date_field
from frontend.forms.settings import limits_in_words
from frontend.plots import fitness_plot
from frontend.views.working import job_context
from testbank.actions import documents, papers
from testbank.content import BLOOM_LEVELS, TopicEntry
from testbank.errors import Invalid
from testbank.models import Paper


class RenameForm(Form):
    title = forms.CharField()
    date = date_field()


def detail(request: Request, pk: int) -> HttpResponse:
    paper = _paper(request, pk)
    data = request.POST if request.method == "POST" else None
    form = RenameForm(data, initial={"title": paper.title, "date": paper.date})
    if form.is_valid():
        with form.reporting():
            papers.change_paper(request.user, _paper(request, pk), **form.cleaned_data)
            return redirect("paper", pk)
    if paper.finalised and form.errors:  # the page no longer has the form
        messages.error(request, "This paper is finalised, so it cannot be changed.")
    context = frame(request, paper.course, "course") | job_context(paper.job) | {"paper": paper, "form": form}
    if paper.job.active:
        return render(request, "frontend/working.html", context | {"heading": f"Assembling “{paper.title}”"})
    if not paper.result or not paper.report or not paper.report["forms"]:
        return render(request, "frontend/paper_failed.html", context)
    try:
        number = documents.form_number(paper, request.GET.get("form"))
    except Invalid:
        raise Http404 from None
    return render(request, "frontend/paper.html", context | _form(paper, number) | _comparison(paper))


def download(request: Request, pk: int, kind: str) -> HttpResponse:
    paper = _paper(request, pk)
    if kind not in documents.WRITERS:
        raise Http404
    with _reporting(request):
        document = documents.document(paper, kind, request.GET.get("form"))
        disposition = content_disposition_header(True, document.name)
        headers = {"Content-Disposition": disposition, "Cache-Control": "private, no-store"}
        return HttpResponse(document.data, content_type="application/pdf", headers=headers)
    return redirect("paper", pk)


@require_POST
def delete(request: Request, pk: int) -> HttpResponse:
    paper = _paper(request, pk)
    with _reporting(request):
        papers.delete_paper(request.user, paper)
        messages.success(request, f"“{paper.title}” was deleted.")
        return redirect("course", paper.course.code)
    return redirect("paper", pk)


@require_POST
def fix(request: Request, pk: int, number: int) -> HttpResponse:
    with _reporting(request):
        pk = papers.apply_fix(request.user, _paper(request, pk), number, "by_length" in request.POST).pk
    return redirect("paper", pk)


@require_POST
def another(request: Request, pk: int) -> HttpResponse:
    with _reporting(request):
        pk = papers.request_another(request.user, _paper(request, pk)).pk
    return redirect("paper", pk)


@require_POST
def pick(request: Request, pk: int, number: int) -> HttpResponse:
    with _reporting(request):
        papers.pick_alternative(request.user, _paper(request, pk), number)
    return redirect("paper", pk)


@require_POST
def finalise(request: Request, pk: int) -> HttpResponse:
    with _reporting(request):
        papers.finalise_paper(request.user, _paper(request, pk))
    return redirect("paper", pk)


@contextmanager
def _reporting(request: Request) -> Iterator[None]:
    """An action's refusal is shown on the next page."""
    try:
        yield
    except Invalid as refusal:
        messages.error(request, " ".join(text for texts in refusal.errors.values() for text in texts))


def _paper(request: Request, pk: int) -> Paper:
    own = Paper.objects.visible_to(request.user)
    return get_object_or_404(own.select_related("course", "job", "blueprint"), pk=pk)


def _form(paper: Paper, number: int) -> dict[str, Any]:
    assert paper.report is not None
    assert paper.result is not None
    report = paper.report["forms"][number - 1]
    items = paper.items.filter(form=number - 1).select_related("version")
    return _coverage(paper.report["topics"], report["topics"]) | {
        "number": number,
        "settled": not paper.has_alternatives or number == paper.picked,
        "report": report,
        "questions": list(zip(items, report["questions"], strict=True)),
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
        "names": {topic["id"]: topic["name"] for topic in stored},
        "states": states,
        "tally": Counter(states.values()),
        "missed": [topic.name for topic in topics if states[topic.id] == "missed"],
        "drawing": whole or draw([topic for topic in topics if topic.id in near]) or draw(tested),
        "partial": whole is None,
    }
