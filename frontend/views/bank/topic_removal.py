"""Merging a topic into another, or deleting it."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from frontend.forms.bank.topics import MergeForm
from frontend.forms.base import Form
from frontend.views.bank.access import get_course_and_topic
from frontend.views.bank.topics import list_other_topics
from frontend.views.core.access import Request
from frontend.views.core.header import build_header
from testbank.actions.bank import removal_preview, topic_removal
from testbank.actions.bank.suggestion_lookup import list_suggestions
from testbank.actions.core.permissions import require_curator
from testbank.models import Topic


def merge_topic(request: Request, code: str, pk: int) -> HttpResponse:
    """Show what merging a topic into another would change. A POST merges them."""
    course, topic = get_course_and_topic(request, code, pk)
    require_curator(request.user, course)
    form = MergeForm(request.POST if request.method == "POST" else request.GET or None)
    form.offer_topics("into", list_other_topics(topic), "Choose…")
    context: dict[str, Any] = {"topic": topic, "form": form, "suggestions": _count_suggestions(topic)}
    if form.is_valid():
        into = get_object_or_404(course.topics, slug=form.cleaned_data["into"])
        with form.report_refusal():
            if request.method == "POST":
                topic_removal.merge_topics(request.user, topic, into)
                messages.success(request, f"“{topic}” was merged into “{into}”.")
                return redirect("topic", code, into.pk)
            context |= {
                "into": into,
                "effect": removal_preview.preview_removal(request.user, topic, into),
            }
    return render(request, "bank/merge_topic.html", build_header(request, course, "topics") | context)


def delete_topic(request: Request, code: str, pk: int) -> HttpResponse:
    """Show what deleting a topic would change. A POST deletes it."""
    course, topic = get_course_and_topic(request, code, pk)
    require_curator(request.user, course)
    form = Form(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.report_refusal():
            topic_removal.delete_topic(request.user, topic, keep_paths="keep_paths" in request.POST)
            messages.success(request, f"“{topic}” was deleted.")
            return redirect("topics", code)
    context = {
        "topic": topic,
        "form": form,
        "effect": removal_preview.preview_removal(request.user, topic),
        "suggestions": _count_suggestions(topic),
        "stranded": removal_preview.list_left_without_topic(topic).only("slug")[:30],
    }
    return render(request, "bank/delete_topic.html", build_header(request, course, "topics") | context)


def _count_suggestions(topic: Topic) -> int:
    return list_suggestions(topic.course).filter(topic=topic.slug).count()
