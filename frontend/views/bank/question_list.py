"""Finding questions, ticking them, and changing many at once."""

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from frontend.forms.bank.passages import name_passage
from frontend.forms.bank.question_list import LabelForm, QuestionFilterForm
from frontend.forms.fields import group_topic_choices
from frontend.templatetags.pages import counted
from frontend.views.bank.review import parse_seen, report_review
from frontend.views.core.access import Request, get_course_or_404
from frontend.views.core.header import build_header
from frontend.views.core.parameters import parse_whole_number
from frontend.views.core.refusals import report_refusal
from testbank.actions.bank import ticks
from testbank.actions.bank.listing import QuestionPages
from testbank.actions.bank.passage_lookup import find_passage, load_passages
from testbank.actions.bank.passages import attach_questions
from testbank.actions.bank.questions import label_questions
from testbank.actions.bank.review import set_status
from testbank.content import BLOOM_LEVELS
from testbank.errors import Invalid
from testbank.models import Course, Question

PAGE_SIZE = 25


def list_questions(request: Request, code: str) -> HttpResponse:
    """List and filter a course's questions.

    A POST exports the ticked ones, or sets the labels, status or passage of those on this page.
    """
    course = get_course_or_404(request, code)
    filters = QuestionFilterForm(course, request.GET)
    form = LabelForm(request.POST if request.method == "POST" else None, prefix="label")
    form.offer_topics("topic", group_topic_choices(course), "Keep")
    selected = _read_keys(request, "selected")
    ticked = ticks.list_ticks(request.user, course)
    if "export" in request.POST:
        elsewhere = course.questions.filter(slug__in=ticked).exclude(pk__in=selected)
        wanted = [*selected, *elsewhere.values_list("pk", flat=True)]
        return redirect(reverse("export", args=[course.code], query={"selected": wanted or ""}))
    if "clear" in request.POST:
        ticks.untick_questions(request.user, course, ticked)
        return redirect(request.get_full_path())
    if "attach" in request.POST or "detach" in request.POST:
        with report_refusal(request, name_fields=False):
            _set_passage(request, course, selected)
            return _finish_bulk_change(request, course, selected)
        return redirect(request.get_full_path())
    if status := request.POST.get("status"):
        seen = [each for each in parse_seen(request.POST.getlist("seen")) if each.pk in selected]
        outcome = set_status(request.user, course, seen, status)
        report_review(request, outcome, f"Set the status of {counted(outcome.done, 'question')} to {status}.")
        return _finish_bulk_change(request, course, selected)
    if form.is_valid():
        with form.report_refusal():
            if not selected:
                raise Invalid("Tick the questions that you want to label.")
            changed = label_questions(request.user, course, selected, **form.collect_changes())
            messages.success(request, f"Changed the labels of {counted(changed, 'question')}.")
            return _finish_bulk_change(request, course, selected)
    questions = Question.objects.visible_to(request.user).filter(course=course)
    context = {
        "filters": filters,
        "form": form,
        "selected": selected,
        "ticked": ticked,
        "names": dict(filters.topics),
        "passages": [(id, name_passage(each)) for id, each in load_passages(course.pk).items()],
        "levels": BLOOM_LEVELS,
        "page": QuestionPages(filters.filter_questions(questions, request.user), PAGE_SIZE).get_page(
            request.GET.get("page")
        ),
    }
    return render(request, "bank/questions.html", build_header(request, course, "questions") | context)


@never_cache
def save_ticks(request: Request, code: str) -> JsonResponse:
    """Answer the list's script with the ids of the ticked questions. A POST first ticks or unticks some."""
    course, refusal = get_course_or_404(request, code), ""
    try:
        _untick(request, course, _read_keys(request, "untick"))
        ticks.tick_questions(request.user, course, _read_keys(request, "tick"))
    except Invalid as error:
        refusal = error.sentences
    return JsonResponse({"ticked": ticks.list_ticks(request.user, course), "refusal": refusal})


def _set_passage(request: Request, course: Course, selected: list[int]) -> None:
    row = None
    if "attach" in request.POST:
        if not (id := request.POST.get("passage", "")):
            raise Invalid("Choose the passage to attach them to.")
        row = course.passages.get(slug=find_passage(course, id).id)
    changed = attach_questions(request.user, course, selected, row)
    messages.success(request, f"{'Attached' if row else 'Detached'} {counted(changed, 'question')}.")


def _finish_bulk_change(request: Request, course: Course, selected: list[int]) -> HttpResponse:
    """Untick the changed questions, unless asked not to, so that the next change does not catch them too."""
    if "keep_ticks" not in request.POST:
        _untick(request, course, selected)
    return redirect(request.get_full_path())


def _untick(request: Request, course: Course, pks: list[int]) -> None:
    ids = set(course.questions.filter(pk__in=pks).values_list("slug", flat=True))
    ticks.untick_questions(request.user, course, ids)


def _read_keys(request: Request, name: str) -> list[int]:
    return list(filter(None, map(parse_whole_number, request.POST.getlist(name))))
