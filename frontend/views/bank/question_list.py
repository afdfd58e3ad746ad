"""Finding questions, and changing many at once."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from frontend.forms.bank.question_list import LabelForm, QuestionFilterForm
from frontend.templatetags.pages import counted
from frontend.views.bank.review import parse_seen, report_review
from frontend.views.core.access import Request, get_course_or_404
from frontend.views.core.header import build_header
from frontend.views.core.parameters import parse_whole_number
from testbank.actions.bank.listing import QuestionPages
from testbank.actions.bank.questions import label_questions
from testbank.actions.bank.review import set_status
from testbank.content import BLOOM_LEVELS
from testbank.errors import Invalid
from testbank.models import Question

PAGE_SIZE = 25


def list_questions(request: Request, code: str) -> HttpResponse:
    """List and filter a course's questions. A POST labels, exports or sets the status of the ticked ones."""
    course = get_course_or_404(request, code)
    filters = QuestionFilterForm(course, request.GET)
    topics = filters.topics
    form = LabelForm(request.POST if request.method == "POST" else None, prefix="label")
    form.offer_topics("topic", topics, "Keep")
    selected = list(filter(None, map(parse_whole_number, request.POST.getlist("selected"))))
    if "export" in request.POST:
        return redirect(reverse("export", args=[course.code], query={"selected": selected or ""}))
    if status := request.POST.get("status"):
        seen = [each for each in parse_seen(request.POST.getlist("seen")) if each.pk in selected]
        outcome = set_status(request.user, course, seen, status)
        report_review(request, outcome, f"Set the status of {counted(outcome.done, 'question')} to {status}.")
        return redirect(request.get_full_path())
    if form.is_valid():
        with form.report_refusal():
            if not selected:
                raise Invalid("Tick the questions that you want to label.")
            changed = label_questions(request.user, course, selected, **form.collect_changes())
            messages.success(request, f"Changed the labels of {counted(changed, 'question')}.")
            return redirect(request.get_full_path())
    questions = Question.objects.visible_to(request.user).filter(course=course)
    context = {
        "filters": filters,
        "form": form,
        "selected": selected,
        "names": dict(topics),
        "levels": BLOOM_LEVELS,
        "page": QuestionPages(filters.filter_questions(questions, request.user), PAGE_SIZE).get_page(
            request.GET.get("page")
        ),
    }
    return render(request, "bank/questions.html", build_header(request, course, "questions") | context)
