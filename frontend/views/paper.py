"""A paper: its questions, how it meets what was asked, and its files."""

from collections import Counter
from math import ceil
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST

from frontend.access import Request, frame
from frontend.drawing import draw
from frontend.forms.base import Form, date_field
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
    context = frame(request, paper.course, "course") | job_context(paper.job) | {"paper": paper, "form": form}
    if paper.job.active:
        return render(request, "frontend/working.html", context | {"heading": f"Assembling “{paper.title}”"})
    if not paper.result or not paper.report or not paper.report["forms"]:
        return render(request, "frontend/paper_failed.html", context)
    report = paper.report["forms"][0]
    items = paper.items.filter(form=0).select_related("version")
    context |= _coverage(paper.report["topics"], report["topics"]) | {
        "report": report,
        "questions": list(zip(items, report["questions"], strict=True)),
        "levels": BLOOM_LEVELS,
        "tallest": max(max(level["asked"], level["got"]) for level in report["bloom"]),
        "verdict": verdict(paper.result),
    }
    return render(request, "frontend/paper.html", context)


def verdict(result: dict[str, Any]) -> str:
    if result["status"] == "optimal":
        return "Best possible for these settings"
    gap = 1 - result["forms"][0]["scores"]["fitness"] / result["bound"]
    # Rounded up, so that the claim is never stronger than the proof.
    return f"Within {max(1, ceil(round(gap * 1000, 6))) / 10:g}% of the best possible"


def download(request: Request, pk: int, kind: str) -> HttpResponse:
    paper = _paper(request, pk)
    if kind not in documents.WRITERS:
        raise Http404
    try:
        document = documents.document(paper, kind)
    except Invalid as refusal:
        messages.error(request, str(refusal))
        return redirect("paper", pk)
    disposition = content_disposition_header(True, document.name)
    headers = {"Content-Disposition": disposition, "Cache-Control": "private, no-store"}
    return HttpResponse(document.data, content_type="application/pdf", headers=headers)


@require_POST
def delete(request: Request, pk: int) -> HttpResponse:
    paper = _paper(request, pk)
    papers.delete_paper(request.user, paper)
    messages.success(request, f"“{paper.title}” was deleted.")
    return redirect("course", paper.course.code)


def _paper(request: Request, pk: int) -> Paper:
    return get_object_or_404(Paper.objects.visible_to(request.user).select_related("course", "job"), pk=pk)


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
