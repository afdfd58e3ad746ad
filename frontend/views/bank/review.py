"""What awaits a curator: new questions, and changes to existing ones."""

from django import forms
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.forms.base import Form, topic_choices
from frontend.templatetags.pages import counted
from frontend.views.bank.questions import report, seen_in, whole_number
from frontend.views.core.access import Request, course_or_404, frame
from testbank.actions.bank import review
from testbank.actions.bank.differences import list_differences
from testbank.actions.bank.listing import list_proposed_changes, list_proposed_questions
from testbank.actions.core.permissions import require_curator
from testbank.content import BLOOM_LEVELS
from testbank.errors import Invalid
from testbank.models import Course

PAGE_SIZE = 25
CHANGE = "change:"


class NoteForm(Form):
    note = forms.CharField(label="Note, if you send them back", required=False)


def listing(request: Request, code: str) -> HttpResponse:
    course = course_or_404(request, code)
    require_curator(request.user, course)
    form = NoteForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.reporting():
            _decide(request, course, form.cleaned_data["note"])
            return redirect(request.get_full_path())
    names = dict(topic_choices(course))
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
        "changes": [(each, list_differences(each.base.state, each.state, names)) for each in changes[shown]],
        "selected": request.POST.getlist("selected"),
        "names": names,
        "levels": BLOOM_LEVELS,
    }
    return render(request, "bank/review.html", frame(request, course, "questions") | context)


def _decide(request: Request, course: Course, note: str) -> None:
    chosen = request.POST.getlist("selected")
    if not chosen:
        raise Invalid("Tick what you want to approve or send back.")
    seen = seen_in(chosen)
    changes = [whole_number(each.removeprefix(CHANGE)) for each in chosen if each.startswith(CHANGE)]
    if "approve" in request.POST:
        verb, outcome = "Approved", review.approve_proposals(request.user, course, seen, changes)
    else:
        verb, outcome = "Sent back", review.send_back_proposals(request.user, course, seen, changes, note)
    report(request, outcome, f"{verb} {counted(outcome.done, 'proposal')}.")
