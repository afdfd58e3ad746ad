"""One question: its key, status, proposed changes, uses, results and history."""

from dataclasses import replace
from itertools import zip_longest
from typing import Any

from django.contrib import messages
from django.core.cache import cache
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from frontend.forms.bank.editor import SHUFFLE_VALUES
from frontend.forms.fields import list_topic_choices
from frontend.views.bank.access import get_question_or_404
from frontend.views.bank.review import describe_proposal, parse_seen, report_review
from frontend.views.core.access import Request, get_course_or_404
from frontend.views.core.header import build_header
from frontend.views.core.parameters import parse_whole_number
from frontend.views.core.refusals import report_refusal
from testbank.actions.bank import questions, review, usage
from testbank.actions.bank.differences import list_differences
from testbank.actions.bank.key_changes import describe_key_change
from testbank.actions.bank.question_checks import may_edit
from testbank.actions.bank.statistics import gather_statistics
from testbank.actions.bank.versions import refresh_html
from testbank.choice_order import decide_order
from testbank.content import BLOOM_LEVELS
from testbank.errors import Invalid
from testbank.models import Question

VERSIONS_AT_ONCE = 10
REFRESH_SECONDS = 3600


def show_question(request: Request, code: str, pk: int) -> HttpResponse:
    """Show a question with its proposed changes, uses, results and history."""
    course = get_course_or_404(request, code)
    question = get_question_or_404(request, course, pk)
    version = question.version
    if cache.add(f"refreshed:{version.pk}:{version.created.timestamp()}", True, REFRESH_SECONDS):
        refresh_html(course, version)
    names = dict(list_topic_choices(course))
    context = build_header(request, course, "questions") | _build_history(request, question, names)
    proposals = [
        describe_proposal(proposal, names)
        for proposal in question.proposals.select_related("base", "author")
        if context["curator"] or not proposal.sent_back or proposal.author == request.user
    ]
    content = version.content
    context |= {
        "order": decide_order(content) if content.type.picks_choices else None,
        "shuffle_values": SHUFFLE_VALUES,
        "question": question,
        "editable": may_edit(request.user, question),
        "proposals": proposals,
        "uses": usage.list_uses(request.user, question),
        "statistics": gather_statistics(request.user, question),
        "names": names,
        "levels": BLOOM_LEVELS,
    }
    return render(request, "bank/question.html", context)


@require_POST
def change_status(request: Request, code: str, pk: int) -> HttpResponse:
    """Set a question's status, unless it has changed since the page was shown."""
    course = get_course_or_404(request, code)
    get_question_or_404(request, course, pk)
    status = request.POST.get("status", "")
    outcome = review.set_status(request.user, course, parse_seen(request.POST.getlist("seen")), status)
    report_review(request, outcome, f"Its status is now {status}.")
    return redirect("question", code, pk)


@require_POST
def change_shuffle(request: Request, code: str, pk: int) -> HttpResponse:
    """Set whether a question's choices may be shuffled, as a new version."""
    question = get_question_or_404(request, get_course_or_404(request, code), pk)
    (content, labels), based_on = question.version.state, parse_whole_number(request.POST.get("based_on"))
    with report_refusal(request, name_fields=False):
        if (chosen := request.POST.get("shuffle", "")) not in SHUFFLE_VALUES:
            raise Invalid("Choose Automatic, Never or Always.")
        content = replace(content, shuffle=SHUFFLE_VALUES[chosen])
        questions.revise_question(request.user, question, content, labels, based_on=based_on)
        messages.success(
            request,
            f"Shuffling is set to {chosen.title()}. Papers that have the question keep the old setting.",
        )
    return redirect("question", code, pk)


@require_POST
def restore_version(request: Request, code: str, pk: int, number: int) -> HttpResponse:
    """Bring an earlier version back, as a new one."""
    question = get_question_or_404(request, get_course_or_404(request, code), pk)
    version = get_object_or_404(question.versions, number=number)
    try:
        questions.restore_version(request.user, version, parse_whole_number(request.POST.get("based_on")))
    except Invalid as refusal:
        messages.error(request, f"Nothing was restored. {refusal}")
    else:
        now = version.question.version
        notes = [f"Version {number} is back, as version {now.number}."]
        if now.labels != version.labels:
            notes.append("Topics that the course no longer has were left off.")
        if not now.labels.complete:
            notes.append("It lacks labels, so it cannot go on a paper.")
        messages.success(request, " ".join(notes))
    return redirect("question", code, pk)


@require_POST
def withdraw_proposal(request: Request, code: str, pk: int, proposal: int) -> HttpResponse:
    """Withdraw a proposed change."""
    question = get_question_or_404(request, get_course_or_404(request, code), pk)
    if found := question.proposals.filter(pk=proposal).first():
        review.withdraw_proposal(request.user, found)
        messages.success(request, "The proposed change was withdrawn.")
    else:
        messages.error(request, "That change was edited, withdrawn or approved meanwhile.")
    return redirect("question", code, pk)


@require_POST
def delete_question(request: Request, code: str, pk: int) -> HttpResponse:
    """Delete a question, or say why it cannot be deleted."""
    question = get_question_or_404(request, get_course_or_404(request, code), pk)
    try:
        questions.delete_question(request.user, question)
    except Invalid as refusal:
        messages.error(request, str(refusal))
        return redirect("question", code, pk)
    messages.success(request, f"Question {question.slug} was deleted.")
    return redirect("questions", code)


def _build_history(request: Request, question: Question, names: dict[str, str]) -> dict[str, Any]:
    versions = question.versions.select_related("author")
    page = Paginator(versions, VERSIONS_AT_ONCE).get_page(request.GET.get("page"))
    shown = list(versions[page.start_index() - 1 : page.end_index() + 1])
    history = [
        (
            version,
            list_differences(earlier.state, version.state, names),
            describe_key_change(earlier.content, version.content),
        )
        if earlier
        else (version, [], "")
        for version, earlier in zip_longest(shown[:VERSIONS_AT_ONCE], shown[1:])
    ]
    return {"page": page, "history": history}
