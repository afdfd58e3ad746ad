"""The ticked questions: reviewing and ordering them, and making a paper of them."""

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from frontend.forms.fields import list_topic_choices
from frontend.forms.papers.hand_picking import DEFAULT_TITLE, HandPickedForm
from frontend.views.core.access import Request, get_course_or_404
from frontend.views.core.header import build_header
from frontend.views.core.parameters import parse_whole_number
from frontend.views.core.refusals import report_refusal
from testbank.actions.bank import ticks
from testbank.actions.papers import hand_picking
from testbank.content import BLOOM_LEVELS
from testbank.errors import Invalid
from testbank.models import Course

LONGEST_ADDRESS = 4000  # gunicorn refuses a request line over 4,094 bytes


@never_cache
def show_ticked(request: Request, code: str) -> HttpResponse:
    """Show the ticked questions. A POST starts a paper from them, or changes the ticks."""
    course = get_course_or_404(request, code)
    form = HandPickedForm(request.POST if request.POST.get("do") == "make" else None)
    if request.method == "POST":
        with report_refusal(request, name_fields=False):
            # The question list sends its boxes too, in case its script has not saved them.
            selected = map(parse_whole_number, request.POST.getlist("selected"))
            ticks.tick_questions(request.user, course, selected)
            if answer := _act(request, course, form):
                return answer
        if not form.errors:
            return redirect("ticked-questions", code)
    chosen = hand_picking.load_chosen(course, ticks.list_ticks(request.user, course))
    questions = [each.question for each in chosen if each.question]
    context = {
        "form": form,
        "chosen": chosen,
        "held_back": [each for each in chosen if each.obstacle],
        "unlabelled": any(each.lacks_labels for each in chosen),
        "points": sum(1 if question.points is None else question.points for question in questions),
        "export": reverse("export", args=[code], query={"selected": [each.pk for each in questions] or ""}),
        "names": dict(list_topic_choices(course)),
        "levels": BLOOM_LEVELS,
    }
    return render(request, "papers/ticked.html", build_header(request, course, "questions") | context)


def _act(request: Request, course: Course, form: HandPickedForm) -> HttpResponse | None:
    """Do what the pressed button says, and return the answer if it leads to another page."""
    user, posted = request.user, request.POST
    ids = ticks.list_ticks(user, course)
    match posted.get("do"):
        case "make" | "fill" if not ids:
            raise Invalid("No question is ticked.")
        case "make" | "fill" if any(each.obstacle for each in hand_picking.load_chosen(course, ids)):
            raise Invalid("No paper was made yet, because some of the ticked questions are not ready.")
        case "make":
            return _make_paper(request, course, form, ids)
        case "fill":
            address = reverse("new-paper", args=[course.code], query={"include": ids})
            if len(address) > LONGEST_ADDRESS:
                raise Invalid("These are too many to take to New paper. Make a paper of them, and add to it.")
            return redirect(address)
        case None if "position" in posted:
            ticks.move_tick(user, course, posted.get("id", ""), parse_whole_number(posted.get("position")))
        case "untick":
            ticks.untick_questions(user, course, posted.getlist("id"))
        case "clear":
            ticks.untick_questions(user, course, ids)
    return None


def _make_paper(
    request: Request, course: Course, form: HandPickedForm, ids: list[str]
) -> HttpResponse | None:
    if form.is_valid():
        title, date = form.cleaned_data["title"] or DEFAULT_TITLE, form.cleaned_data["date"]
        with form.report_refusal(), transaction.atomic():
            paper = hand_picking.make_paper_of(request.user, course, title, ids, date)
            ticks.untick_questions(request.user, course, ids)
            return redirect("paper", paper.pk)
    return None
