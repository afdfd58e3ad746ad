"""Writing a question, or proposing a change to one, with a live preview."""

from dataclasses import dataclass, replace
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from frontend.forms.bank.question import (
    CURATORS_STATUSES,
    INSTRUCTORS_STATUSES,
    SHOWN,
    QuestionForm,
    overlaid,
    values_of,
)
from frontend.forms.base import topic_choices
from frontend.views.bank.questions import question_or_404, whole_number
from frontend.views.core.access import Request, course_or_404, frame
from testbank.actions.bank import question_checks, questions, versions
from testbank.actions.bank.differences import QuestionState, list_differences, merge_edits
from testbank.actions.bank.question_checks import NEEDS_ALT_TEXT, _find_images_without_alt_text
from testbank.actions.bank.review import propose_change
from testbank.content import GAP_MARK, MAX_CHARACTERS, Content, Labels
from testbank.errors import Invalid
from testbank.models import Course, Membership, Question
from testbank.question_types import QuestionType

Status = Question.Status
CARRIED_OVER = ("type", "topics", "bloom", "steps", "points", "minutes", "source", "status")


@dataclass
class Edit:
    """One person's edit of one question, which is None until it is first saved."""

    request: Request
    course: Course
    question: Question | None

    def __post_init__(self) -> None:
        user = self.request.user
        self.proposing = self.question is not None and not question_checks.may_edit(user, self.question)
        curator = self.course.get_role(user) == Membership.Role.CURATOR
        self.statuses = {} if self.proposing else CURATORS_STATUSES if curator else INSTRUCTORS_STATUSES
        self.topic_names = dict(topic_choices(self.course))

    def start(self) -> QuestionState:
        """The version that the form was opened on, the question being copied, or nothing."""
        if self.question:
            opened = self.question.versions.filter(number=whole_number(self.request.POST.get("based_on")))
            return (opened.first() or self.question.version).state
        if "copy" in self.request.GET:
            return question_or_404(
                self.request, self.course, whole_number(self.request.GET["copy"])
            ).version.state
        return Content("", QuestionType.MULTIPLE_CHOICE), Labels()

    def posted(self) -> QuestionForm:
        return QuestionForm(self.start()[0], self.request.POST, self.statuses, bound=True)

    def opened(self) -> dict[str, Any]:
        state, question, asked = self.start(), self.question, self.request.GET
        context: dict[str, Any] = {}
        if (
            question
            and self.proposing
            and (own := question.proposals.filter(author=self.request.user).first())
        ):
            context = {"proposal": own, "theirs": list_differences(own.base.state, state, self.topic_names)}
            state, context["clashes"] = merge_edits(own.base.state, own.state, state)
        values = values_of(*state)
        if question:
            values.update(_standing(question))
        else:
            for name in asked.keys() & CARRIED_OVER:
                values.setlist(name, asked.getlist(name))
            if "topic" in asked:
                values.setlist("topics", asked.getlist("topic"))
        return context | {"form": QuestionForm(state[0], values, self.statuses, bound=False)}

    def save(self, form: QuestionForm) -> Question:
        user, question, values = self.request.user, self.question, form.cleaned_data
        content, labels = form.content(), form.labels()
        if problems := form.problems(content):
            raise Invalid(problems)
        seen = values["based_on"], values["from_status"] or None
        if question and self.proposing:
            question_checks.require_current(question, *seen)
            propose_change(user, question, content, labels, values["based_on"])
            return question
        ready = labels.complete and "" in self.statuses
        status = values["status"] or (Status.READY if ready else Status.DRAFT)
        if question is None:
            return questions.create_question(user, self.course, content, labels, status=status)
        questions.revise_question(user, question, content, labels, status, *seen)
        return question

    def after_clash(self, form: QuestionForm, clash: Invalid) -> dict[str, Any]:
        """The form again, on top of the newest version."""
        question = self.question
        assert question is not None
        base, mine, theirs = self.start(), (form.content(), form.labels()), question.version.state
        joined, clashes = merge_edits(base, mine, theirs)
        values, standing = overlaid(self.request.POST, mine, joined), _standing(question)
        if values.get("from_status") == question.status and values.get("status") != values.get(
            "status_shown"
        ):
            del standing["status"]  # only this person changed it
        for name, value in standing.items():
            values[name] = value
        return {
            "form": QuestionForm(theirs[0], values, self.statuses, bound=False),
            "clash": str(clash),
            "clashes": clashes,
            "theirs": list_differences(base, theirs, self.topic_names),
        }


def edit(request: Request, code: str, pk: int | None = None) -> HttpResponse:
    course = course_or_404(request, code)
    if pk is not None and "based_on" in request.POST and not course.questions.filter(pk=pk).exists():
        return _after_deletion(Edit(request, course, None))
    editing = _edit_of(request, code, pk)
    if request.method != "POST":
        return _page(editing, editing.opened())
    form = editing.posted()
    if form.is_valid():
        with form.reporting():
            try:
                saved = editing.save(form)
            except question_checks.EditedMeanwhile as clash:
                return _page(editing, editing.after_clash(form, clash))
            messages.success(request, _saved_message(editing, saved))
            if "another" not in request.POST:
                return redirect("question", code, saved.pk)
            carried = QueryDict(mutable=True)
            for name in CARRIED_OVER:
                carried.setlist(name, [value for value in request.POST.getlist(name) if value])
            return redirect(f"{reverse('new-question', args=[code])}?{carried.urlencode()}")
    return _page(editing, {"form": form})


@require_POST
def preview(request: Request, code: str, pk: int | None = None) -> HttpResponse:
    editing = _edit_of(request, code, pk)
    form = editing.posted()
    form.full_clean()
    context: dict[str, Any] = {"course": editing.course}
    if "type" in form.cleaned_data and (content := form.content()).text:
        problems = form.problems(content)
        context["unfinished"] = problems.values()
        if not Content("".join(content.texts())).problems():
            shown = replace(content, choices=(), gaps=()) if problems else content
            rendered = versions.render_question(editing.course, shown)
            context |= {"rendered": rendered, "warnings": [*rendered.warnings, *_oversights(content)]}
    return render(request, "bank/partials/preview.html", context)


def _after_deletion(editing: Edit) -> HttpResponse:
    form = editing.posted()
    form.full_clean()
    form.add_error(None, "This question has been deleted. Save again to keep your work as a new one.")
    page = _page(editing, {"form": form, "action": reverse("new-question", args=[editing.course.code])})
    page.status_code = 404
    return page


def _oversights(content: Content) -> list[str]:
    marks = set(map(int, GAP_MARK.findall(content.text))) if content.type == "cloze" else set()
    stray = [
        f"[[{mark}]] is in the text, but there is no gap {mark}."
        for mark in sorted(marks)
        if mark > len(content.gaps)
    ]
    return [*stray[:3], *([NEEDS_ALT_TEXT] if _find_images_without_alt_text(content) else [])]


def _edit_of(request: Request, code: str, pk: int | None) -> Edit:
    course = course_or_404(request, code)
    return Edit(request, course, None if pk is None else question_or_404(request, course, pk))


def _standing(question: Question) -> dict[str, str]:
    """The fields that say which version and status a form was opened on."""
    only_lacks_labels = question.status == Status.DRAFT and not (question.labelled or question.drafted_by_id)
    status = "" if question.status == Status.READY or only_lacks_labels else question.status
    version = str(question.version.number)
    return {"based_on": version, "from_status": question.status, "status": status, "status_shown": status}


def _saved_message(editing: Edit, saved: Question) -> str:
    if editing.proposing:
        return "Your change is proposed. The question stays as it is until a curator approves."
    if saved.status == Status.PROPOSED:
        return "The question was saved, and awaits a curator’s review."
    return "The question was saved as a draft." if saved.status == Status.DRAFT else "The question was saved."


def _page(editing: Edit, context: dict[str, Any]) -> HttpResponse:
    context |= {
        "question": editing.question,
        "proposing": editing.proposing,
        "names": editing.topic_names,
        "topics": list(editing.topic_names.items()),
        "shown": SHOWN,
        "limit": MAX_CHARACTERS,
    }
    request = editing.request
    return render(request, "bank/editor.html", frame(request, editing.course, "questions") | context)
