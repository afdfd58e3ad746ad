"""Changing a paper by hand. Each change leads back to the paper, which is all that htmx needs too."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_POST

from frontend.forms.base import Form
from frontend.forms.papers.adjusting import PlaceForm, PointsForm, SaveBlueprintForm, SectionsForm
from frontend.views.core.access import Request
from frontend.views.papers import question_list
from frontend.views.papers.paper import address, in_words, own_paper, show, visible_paper
from testbank.actions.papers import adjusting, blueprints, drafts, exams, managing, redoing, sections
from testbank.errors import Invalid
from testbank.models import Paper, PaperItem, Question

View = Callable[..., HttpResponse]


def _on_paper(change: View) -> View:
    """Gives the view its paper and form, and shows a refusal on the paper as it stands."""

    @require_POST
    @wraps(change)
    def view(request: Request, pk: int) -> HttpResponse:
        paper, number = own_paper(request, pk), None
        try:
            number = exams.parse_form_number(paper, request.POST.get("form"))
            return change(request, paper, number)
        except Invalid as refusal:
            return show(request, pk, number, refusal=in_words(refusal))

    return view


def _on_item(change: View) -> View:
    @require_POST
    @wraps(change)
    def view(request: Request, pk: int, item: int) -> HttpResponse:
        found = own_paper(request, pk).items.filter(pk=item).first()
        if found is None:
            return show(
                request, pk, refusal="That question is no longer on this paper. Here it is as it now stands."
            )
        try:
            return change(request, found)
        except Invalid as refusal:
            return show(request, pk, found.form + 1, refusal=in_words(refusal))

    return view


@_on_item
def pin(request: Request, item: PaperItem) -> HttpResponse:
    adjusting.pin_item(request.user, item, "pinned" in request.POST)
    return _back_to(item)


@_on_item
def remove(request: Request, item: PaperItem) -> HttpResponse:
    adjusting.remove_item(request.user, item)
    in_its_place = item.paper.items.filter(form=item.form, position__lte=item.position).last()
    return _back_to(in_its_place or item)


@_on_item
def move(request: Request, item: PaperItem) -> HttpResponse:
    items = list(item.paper.items.filter(form=item.form))
    if "step" in request.POST:
        if place := question_list.step(item.paper, items, item, -1 if request.POST["step"] == "up" else 1):
            adjusting.move_item(request.user, item, *place)
    elif "section" in request.POST:
        if (section := _whole(request, "section")) != item.section + 1:
            adjusting.move_item(request.user, item, len(items), section)
    elif not _accepted(form := PlaceForm(item, request.POST), adjusting.move_item, request.user, item):
        return show(request, item.paper_id, item.form + 1, item_form=form)
    return _back_to(item)


@_on_item
def set_points(request: Request, item: PaperItem) -> HttpResponse:
    if not _accepted(form := PointsForm(item, request.POST), adjusting.set_points, request.user, item):
        return show(request, item.paper_id, item.form + 1, item_form=form)
    return _back_to(item)


@_on_item
def swap(request: Request, item: PaperItem) -> HttpResponse:
    return _back_to(adjusting.swap_item(request.user, item, _question(request, item.paper)))


@_on_item
def update(request: Request, item: PaperItem) -> HttpResponse:
    adjusting.update_version(request.user, item)
    return _back_to(item)


@_on_paper
def add(request: Request, paper: Paper, number: int) -> HttpResponse:
    adjusting.add_item(request.user, paper, number, _question(request, paper))
    return redirect(address(paper, number, find=request.POST.get("find", "")) + "#add")


@_on_paper
def order(request: Request, paper: Paper, number: int) -> HttpResponse:
    sections.order_questions(request.user, paper, request.POST.get("by", ""))
    return redirect(address(paper, number))


@_on_paper
def set_sections(request: Request, paper: Paper, number: int) -> HttpResponse:
    form = SectionsForm(paper, request.POST)
    if form.is_valid():
        with form.reporting():
            sections.set_sections(request.user, paper, form.sections)
            return redirect(address(paper, number))
    return show(request, paper.pk, number, sections_form=form)


@_on_paper
def redo(request: Request, paper: Paper, number: int) -> HttpResponse:
    redoing.request_redo(request.user, paper)
    return redirect(address(paper, number))


@_on_paper
def undo(request: Request, paper: Paper, number: int) -> HttpResponse:
    last = drafts.describe_last_change(paper)
    if last and request.POST.get("change", last) != last:
        raise Invalid("Nothing was undone, because the paper has changed since. Here it is as it now stands.")
    drafts.undo_change(request.user, paper)
    return redirect(address(paper, number))


@require_POST
def copy(request: Request, pk: int) -> HttpResponse:
    paper = visible_paper(request, pk)
    try:
        made = managing.copy_paper(request.user, paper)
    except Invalid as refusal:
        return show(request, pk, refusal=in_words(refusal))
    messages.success(request, f"This is your copy. Changing it leaves “{paper.title}” as it is.")
    return redirect("paper", made.pk)


@_on_paper
def save_blueprint(request: Request, paper: Paper, number: int) -> HttpResponse:
    if not _accepted(form := SaveBlueprintForm(request.POST), blueprints.save_blueprint, request.user, paper):
        return show(request, paper.pk, number, blueprint_form=form)
    messages.success(
        request, f"The settings are saved as “{form.cleaned_data['name']}”. New paper now offers them."
    )
    return redirect(address(paper, number))


def _accepted(form: Form, action: Callable[..., Any], *arguments: Any) -> bool:
    """Calls the action with the form's fields too. A refusal becomes the form's errors."""
    if form.is_valid():
        with form.reporting():
            action(*arguments, **form.cleaned_data)
    return not form.errors


def _back_to(item: PaperItem) -> HttpResponse:
    return redirect(f"{address(item.paper, item.form + 1)}#q{item.pk}")


def _whole(request: Request, name: str) -> int:
    try:
        return int(request.POST.get(name, ""))
    except ValueError:
        raise Invalid(f"Pick a {name} from the list.") from None


def _question(request: Request, paper: Paper) -> Question:
    question = paper.course.questions.filter(pk=_whole(request, "question")).first()
    if question is None:
        raise Invalid("That question is no longer in the bank. Pick another.")
    return question


routes = [
    path("papers/<int:pk>/items/<int:item>/pin/", pin, name="pin-item"),
    path("papers/<int:pk>/items/<int:item>/remove/", remove, name="remove-item"),
    path("papers/<int:pk>/items/<int:item>/move/", move, name="move-item"),
    path("papers/<int:pk>/items/<int:item>/points/", set_points, name="item-points"),
    path("papers/<int:pk>/items/<int:item>/swap/", swap, name="swap-item"),
    path("papers/<int:pk>/items/<int:item>/update/", update, name="update-item"),
    path("papers/<int:pk>/add/", add, name="add-item"),
    path("papers/<int:pk>/order/", order, name="order-paper"),
    path("papers/<int:pk>/sections/", set_sections, name="paper-sections"),
    path("papers/<int:pk>/redo/", redo, name="redo-paper"),
    path("papers/<int:pk>/undo/", undo, name="undo-paper"),
    path("papers/<int:pk>/copy/", copy, name="copy-paper"),
    path("papers/<int:pk>/blueprint/", save_blueprint, name="save-blueprint"),
]
