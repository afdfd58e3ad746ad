"""What awaits a curator: new questions, and changes to existing ones."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.forms.bank.review import NoteForm
from frontend.forms.fields import list_topic_choices
from frontend.templatetags.pages import counted
from frontend.views.core.access import Request, get_curated_course
from frontend.views.core.header import build_header
from frontend.views.core.parameters import parse_whole_number
from testbank.actions.bank import review
from testbank.actions.bank.differences import Difference, list_differences
from testbank.actions.bank.key_changes import describe_key_change
from testbank.actions.bank.listing import list_proposed_changes, list_proposed_questions
from testbank.actions.bank.passage_lookup import use_todays_passage
from testbank.actions.bank.review import ReviewSummary, SeenQuestion
from testbank.content import BLOOM_LEVELS
from testbank.errors import Invalid
from testbank.models import Course, Proposal

PAGE_SIZE = 25
CHANGE_PREFIX = "change:"
REFUSALS_SHOWN = 5


def list_proposals(request: Request, code: str) -> HttpResponse:
    """List the proposed questions and changes. A POST approves or sends back the ticked ones."""
    course = get_curated_course(request, code)
    form = NoteForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.report_refusal():
            _apply_decision(request, course, form.cleaned_data["note"])
            return redirect(request.get_full_path())
    names = dict(list_topic_choices(course))
    questions = list_proposed_questions(course).select_related("current__author")
    changes = list_proposed_changes(course).select_related("question__current", "base", "author")
    new, changed = (Paginator(rows, PAGE_SIZE) for rows in (questions, changes))
    page = Paginator(range(max(new.count, changed.count)), PAGE_SIZE).get_page(request.GET.get("page"))
    shown = slice((page.number - 1) * PAGE_SIZE, page.number * PAGE_SIZE)
    context = {
        "form": form,
        "page": page,
        "counts": {"questions": new.count, "changes": changed.count},
        "questions": questions[shown],
        "changes": [describe_proposal(_show_todays_passage(course, each), names) for each in changes[shown]],
        "selected": request.POST.getlist("selected"),
        "names": names,
        "levels": BLOOM_LEVELS,
    }
    return render(request, "bank/review.html", build_header(request, course, "questions") | context)


def describe_proposal(proposal: Proposal, names: Mapping[str, str]) -> tuple[Proposal, list[Difference], str]:
    """Return a proposed change with its differences, and what it would do to the key."""
    differences = list_differences(proposal.base.state, proposal.state, names)
    return proposal, differences, describe_key_change(proposal.base.content, proposal.content)


def _show_todays_passage(course: Course, proposal: Proposal) -> Proposal:
    """Give the proposal, unsaved, the passage that approving it would leave the question under."""
    todays = use_todays_passage(course, proposal.content).passage
    if todays and todays != proposal.content.passage:
        proposal.content_data = proposal.content_data | {"passage": asdict(todays)}
        proposal.passage_html = course.passages.get(slug=todays.id).version.html
    return proposal


def parse_seen(tokens: Iterable[str]) -> list[SeenQuestion]:
    """Parse the values that the `format_seen` template filter wrote into a form."""
    parts = (token.split(":") for token in tokens if token.count(":") == 2)
    return [
        SeenQuestion(parse_whole_number(pk), parse_whole_number(version), status)
        for pk, version, status in parts
    ]


def report_review(request: Request, outcome: ReviewSummary, success: str) -> None:
    """Show `success` if anything was done, and the first few reasons for what was not."""
    if outcome.done:
        messages.success(request, success)
    for reason in outcome.refused[:REFUSALS_SHOWN]:
        messages.error(request, f"Not changed. {reason}")
    if (more := len(outcome.refused) - REFUSALS_SHOWN) > 0:
        messages.error(request, f"Not changed: {more:,} more.")


def _apply_decision(request: Request, course: Course, note: str) -> None:
    chosen = request.POST.getlist("selected")
    if not chosen:
        raise Invalid("Tick what you want to approve or send back.")
    seen = parse_seen(chosen)
    changes = [
        parse_whole_number(each.removeprefix(CHANGE_PREFIX))
        for each in chosen
        if each.startswith(CHANGE_PREFIX)
    ]
    if "approve" in request.POST:
        verb, outcome = "Approved", review.approve_proposals(request.user, course, seen, changes)
    else:
        verb, outcome = "Sent back", review.send_back_proposals(request.user, course, seen, changes, note)
    report_review(request, outcome, f"{verb} {counted(outcome.done, 'proposal')}.")
