"""The page on which a curator arranges units and the teaching order."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.forms.bank.units import MoveTopicsForm, StepForm, UnitForm
from frontend.templatetags.pages import counted
from frontend.views.core.access import Request, get_curated_course
from frontend.views.core.header import build_header
from testbank.actions.bank import units
from testbank.actions.bank.topic_graph import group_by_unit
from testbank.models import Course

MOST_UNFOLDED = 60  # topics


def arrange_units(request: Request, code: str) -> HttpResponse:
    """Show a course's units and topics in teaching order. A POST makes one change to them."""
    course = get_curated_course(request, code)
    sent = request.POST if request.method == "POST" else None
    moving = MoveTopicsForm(course, sent if "move" in request.POST else None)
    editing = UnitForm(sent if "edit" in request.POST else None)
    stepping = StepForm(sent if not (moving.is_bound or editing.is_bound) else None)
    for form, change in ((moving, _move_topics), (editing, _edit_unit), (stepping, _take_step)):
        if form.is_valid():
            with form.report_refusal():
                # The address names what to focus, so that the next key press carries on from there.
                return redirect(f"{request.path}?{urlencode(change(request, course, form.cleaned_data))}")
    context = {
        "groups": _list_groups(request, course, editing),
        "form": next((form for form in (editing, stepping) if form.is_bound), moving),
        "moving": moving,
        "ticked": set(request.POST.getlist("topics")),
        "focus": {name: request.GET.get(name) for name in ("unit", *StepForm.base_fields)},
    }
    return render(request, "bank/units.html", build_header(request, course, "topics") | context)


def _move_topics(request: Request, course: Course, sent: dict[str, Any]) -> dict[str, str]:
    ids, unit = sent["topics"], sent["unit"]
    if sent["before"]:
        units.move_topics_before(request.user, course, ids, sent["before"])
        unit = course.topics.get(slug=sent["before"]).unit
    else:
        unit = units.move_topics(request.user, course, ids, unit)
    where = f"in “{unit}”" if unit else "in no unit"
    messages.success(request, f"Moved {counted(len(ids), 'topic')}, now {where}.")
    return {"unit": unit}


def _edit_unit(request: Request, course: Course, sent: dict[str, Any]) -> dict[str, str]:
    unit = sent["unit"]
    if sent["edit"] == "dissolve":
        units.dissolve_unit(request.user, course, unit)
        messages.success(request, f"“{unit}” was dissolved. Its topics are now in no unit.")
        return {"unit": ""}
    if sent["edit"] == "place":
        units.place_unit(request.user, course, unit, sent["place"] or 0)
    else:
        unit = units.rename_unit(request.user, course, unit, sent["name"])
        messages.success(request, f"It is now called “{unit}”.")
    return {"unit": unit}


def _take_step(request: Request, course: Course, sent: dict[str, Any]) -> dict[str, str]:
    button, subject = next(pair for pair in sent.items() if pair[1])
    shift = units.shift_unit if button.startswith("unit") else units.shift_topic
    shift(request.user, course, subject, button.endswith("down"))
    return {button: subject}


def _list_groups(request: Request, course: Course, editing: UnitForm) -> list[dict[str, Any]]:
    topics = list(course.topics.all())
    in_hand = {request.GET.get("topic_up"), request.GET.get("topic_down"), *request.POST.getlist("topics")}
    groups, place = [], 0
    for name, members in group_by_unit(topics):
        place += bool(name)
        refused = editing.is_bound and editing.data.get("unit") == name
        unfolded = len(topics) <= MOST_UNFOLDED or not name or name == request.GET.get("unit")
        groups.append(
            {
                "name": name,
                "place": place,
                "topics": members,
                "refused": refused,
                "typed": editing.data.get("name", name) if refused else name,
                "open": unfolded or refused or any(topic.slug in in_hand for topic in members),
            }
        )
    return groups
