"""Changing a paper by hand. Each change redirects to the Paper page, which htmx swaps in whole."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from frontend.forms.base import Form
from frontend.forms.papers.adjusting import PointsForm, PositionForm, ScaleForm, SectionsForm
from frontend.views.core.access import Request
from frontend.views.papers.access import get_own_paper
from frontend.views.papers.paper_page import build_paper_url, render_refused_change
from frontend.views.papers.question_rows import find_next_place
from testbank.actions.papers import adjusting, drafts, exams, redoing, sections
from testbank.errors import Invalid
from testbank.models import Paper, PaperItem, Question

View = Callable[..., HttpResponse]


def pass_paper(change: View) -> View:
    """Make a POST view from a function of the user's own paper and a form's number.

    A refusal is shown on the paper as it stands.
    """

    @require_POST
    @wraps(change)
    def view(request: Request, pk: int) -> HttpResponse:
        paper, number = get_own_paper(request, pk), None
        try:
            number = exams.parse_form_number(paper, request.POST.get("form"))
            return change(request, paper, number)
        except Invalid as refusal:
            return render_refused_change(request, pk, number, refusal=refusal.sentences)

    return view


def _pass_item(change: View) -> View:
    """Make a POST view from a function of one item of the user's own paper.

    A refusal is shown on the paper as it stands.
    """

    @require_POST
    @wraps(change)
    def view(request: Request, pk: int, item: int) -> HttpResponse:
        found = get_own_paper(request, pk).items.filter(pk=item).first()
        if found is None:
            return render_refused_change(
                request, pk, refusal="That question is no longer on this paper. Here it is as it now stands."
            )
        try:
            return change(request, found)
        except Invalid as refusal:
            return render_refused_change(request, pk, found.form + 1, refusal=refusal.sentences)

    return view


@_pass_item
def pin_item(request: Request, item: PaperItem) -> HttpResponse:
    """Pin a question, so that a redo keeps it, or unpin it."""
    adjusting.pin_item(request.user, item, "pinned" in request.POST)
    return _redirect_to_item(item)


@_pass_item
def remove_item(request: Request, item: PaperItem) -> HttpResponse:
    """Take a question off the paper."""
    adjusting.remove_item(request.user, item)
    in_its_place = item.paper.items.filter(form=item.form, position__lte=item.position).last()
    return _redirect_to_item(in_its_place or item)


@_pass_item
def move_item(request: Request, item: PaperItem) -> HttpResponse:
    """Move a question one step, to the end of another section, or to a typed number."""
    items = list(item.paper.items.filter(form=item.form))
    if "step" in request.POST:
        if place := find_next_place(item.paper, items, item, -1 if request.POST["step"] == "up" else 1):
            adjusting.move_item(request.user, item, *place)
    elif "section" in request.POST:
        if (section := _read_picked_number(request, "section")) != item.section + 1:
            adjusting.move_item(request.user, item, len(items), section)
    elif not submit_form(form := PositionForm(item, request.POST), adjusting.move_item, request.user, item):
        return render_refused_change(request, item.paper_id, item.form + 1, item_form=form)
    return _redirect_to_item(item)


@_pass_item
def set_points(request: Request, item: PaperItem) -> HttpResponse:
    """Set what a question is worth on this paper."""
    if not submit_form(form := PointsForm(item, request.POST), adjusting.set_points, request.user, item):
        return render_refused_change(request, item.paper_id, item.form + 1, item_form=form)
    return _redirect_to_item(item)


@_pass_item
def swap_item(request: Request, item: PaperItem) -> HttpResponse:
    """Replace a question with the chosen one."""
    return _redirect_to_item(
        adjusting.swap_item(request.user, item, _get_picked_question(request, item.paper))
    )


@_pass_item
def update_item(request: Request, item: PaperItem) -> HttpResponse:
    """Bring a question on the paper up to its newest version."""
    adjusting.update_version(request.user, item, "whole_passage" in request.POST)
    return _redirect_to_item(item)


@pass_paper
def add_item(request: Request, paper: Paper, number: int) -> HttpResponse:
    """Add a question, and go back to the search that found it."""
    adjusting.add_item(request.user, paper, number, _get_picked_question(request, paper))
    return redirect(build_paper_url(paper, number, find=request.POST.get("find", "")) + "#add")


@pass_paper
def order_questions(request: Request, paper: Paper, number: int) -> HttpResponse:
    """Sort the paper's questions in the chosen order."""
    sections.order_questions(request.user, paper, request.POST.get("by", ""))
    return redirect(build_paper_url(paper, number))


@pass_paper
def set_sections(request: Request, paper: Paper, number: int) -> HttpResponse:
    """Save the sections' titles and instructions."""
    form = SectionsForm(paper, request.POST)
    if form.is_valid():
        with form.report_refusal():
            sections.set_sections(request.user, paper, form.sections)
            return redirect(build_paper_url(paper, number))
    return render_refused_change(request, paper.pk, number, sections_form=form)


@pass_paper
def set_scale(request: Request, paper: Paper, number: int) -> HttpResponse:
    """Save what the paper is out of, and what each type of question is worth."""
    types = {item.version.content.type for item in paper.items.select_related("version")}
    form = ScaleForm(paper, types, request.POST)
    if form.is_valid():
        with form.report_refusal():
            adjusting.set_scale(request.user, paper, form.cleaned_data["total_points"], form.points_by_type)
            return redirect(build_paper_url(paper, number))
    return render_refused_change(request, paper.pk, number, scale_form=form)


@pass_paper
def redo_paper(request: Request, paper: Paper, number: int) -> HttpResponse:
    """Ask for the questions that are not pinned to be chosen again."""
    redoing.request_redo(request.user, paper)
    return redirect(build_paper_url(paper, number))


@pass_paper
def undo_change(request: Request, paper: Paper, number: int) -> HttpResponse:
    """Undo the last change, if it is still the one that the page named."""
    last = drafts.describe_last_change(paper)
    if last and request.POST.get("change", last) != last:
        raise Invalid("Nothing was undone, because the paper has changed since. Here it is as it now stands.")
    drafts.undo_change(request.user, paper)
    return redirect(build_paper_url(paper, number))


def submit_form(form: Form, action: Callable[..., Any], *arguments: Any) -> bool:
    """Call the action with the arguments and the form's fields, and return whether it succeeded.

    A refusal becomes the form's errors.
    """
    if form.is_valid():
        with form.report_refusal():
            action(*arguments, **form.cleaned_data)
    return not form.errors


def _redirect_to_item(item: PaperItem) -> HttpResponse:
    return redirect(f"{build_paper_url(item.paper, item.form + 1)}#q{item.pk}")


def _read_picked_number(request: Request, name: str) -> int:
    try:
        return int(request.POST.get(name, ""))
    except ValueError:
        raise Invalid(f"Pick a {name} from the list.") from None


def _get_picked_question(request: Request, paper: Paper) -> Question:
    question = paper.course.questions.filter(pk=_read_picked_number(request, "question")).first()
    if question is None:
        raise Invalid("That question is no longer in the bank. Pick another.")
    return question
