"""An edit in progress: what it starts from, how it is saved, and how it merges with someone else's."""

from dataclasses import dataclass
from typing import Any

from frontend.forms.bank.editor import (
    CURATORS_STATUSES,
    INSTRUCTORS_STATUSES,
    QuestionForm,
    build_editor_values,
    overlay_merged_values,
)
from frontend.forms.fields import list_topic_choices
from frontend.views.bank.access import get_question_or_404
from frontend.views.core.access import Request
from frontend.views.core.parameters import parse_whole_number
from testbank.actions.bank import question_checks, questions
from testbank.actions.bank.differences import QuestionState, list_differences, merge_edits
from testbank.actions.bank.passage_lookup import load_passages
from testbank.actions.bank.review import propose_change
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import Course, Membership, Question
from testbank.question_types import QuestionType

Status = Question.Status
CARRIED_OVER = (
    "type",
    "passage",
    "topics",
    "bloom",
    "steps",
    "points",
    "minutes",
    "rating",
    "source",
    "status",
)


@dataclass
class QuestionEdit:
    """One person's edit of one question. `question` is None for a new one."""

    request: Request
    course: Course
    question: Question | None

    def __post_init__(self) -> None:
        user = self.request.user
        self.proposing = self.question is not None and not question_checks.may_edit(user, self.question)
        curator = self.course.get_role(user) == Membership.Role.CURATOR
        self.statuses = {} if self.proposing else CURATORS_STATUSES if curator else INSTRUCTORS_STATUSES
        self.topic_names = dict(list_topic_choices(self.course))
        self.passages = load_passages(self.course.pk)

    def load_start(self) -> QuestionState:
        """Return what the edit began from: a version, the question being copied, or an empty question."""
        if self.question:
            number = parse_whole_number(self.request.POST.get("based_on"))
            return (self.question.versions.filter(number=number).first() or self.question.version).state
        if "copy" in self.request.GET:
            pk = parse_whole_number(self.request.GET["copy"])
            return get_question_or_404(self.request, self.course, pk).version.state
        return Content("", QuestionType.MULTIPLE_CHOICE), Labels()

    def bind_form(self) -> QuestionForm:
        """Return the form with the posted values."""
        return QuestionForm(self.load_start(), self.request.POST, self.statuses, True, self.passages)

    def open_form(self) -> dict[str, Any]:
        """Build the context of a freshly opened editor.

        If the user has already proposed a change, the form holds it, merged with the newest version.
        """
        state, question, asked = self.load_start(), self.question, self.request.GET
        start_labels = state[1]
        context: dict[str, Any] = {}
        if (
            question
            and self.proposing
            and (own := question.proposals.filter(author=self.request.user).first())
        ):
            context = {"proposal": own, "theirs": list_differences(own.base.state, state, self.topic_names)}
            state, context["clashes"] = merge_edits(own.base.state, own.state, state)
        values = build_editor_values(*state)
        if question:
            values.update(_build_version_fields(question))
            values["name"] = values["name_shown"] = question.name
            if start_labels.estimated and not state[1].estimated:  # their proposal confirmed them
                values["confirm"] = "on"
        else:
            for name in asked.keys() & CARRIED_OVER:
                values.setlist(name, asked.getlist(name))
            if "topic" in asked:
                values.setlist("topics", asked.getlist("topic"))
        return context | {
            "form": QuestionForm((state[0], start_labels), values, self.statuses, False, self.passages)
        }

    def save(self, form: QuestionForm) -> Question:
        """Create or revise the question, or propose the change if the user may not edit it."""
        user, question, values = self.request.user, self.question, form.cleaned_data
        content, labels = form.build_content(), form.build_labels()
        if problems := form.find_problems(content):
            raise Invalid(problems)
        seen = values["based_on"], values["from_status"] or None
        if question and self.proposing:
            question_checks.require_current(question, *seen)
            propose_change(user, question, content, labels, values["based_on"])
            return question
        ready = labels.complete and "" in self.statuses
        status = values["status"] or (Status.READY if ready else Status.DRAFT)
        if question is None:
            return questions.create_question(
                user, self.course, content, labels, status=status, name=values["name"]
            )
        questions.revise_question(user, question, content, labels, status, *seen, form.get_new_name())
        return question

    def merge_after_clash(self, form: QuestionForm, clash: Invalid) -> dict[str, Any]:
        """Build the editor's context after someone else saved first, with both edits merged."""
        question = self.question
        assert question is not None
        base, theirs = self.load_start(), question.version.state
        mine = form.build_content(), form.build_labels()
        joined, clashes = merge_edits(base, mine, theirs)
        values = overlay_merged_values(self.request.POST, mine, joined)
        newest = _build_version_fields(question)
        changed_status = values.get("status") != values.get("status_shown")
        if changed_status and values.get("from_status") == question.status:
            del newest["status"]  # only this person changed it, so their choice stays
        for name, value in newest.items():
            values[name] = value
        return {
            "form": QuestionForm(theirs, values, self.statuses, False, self.passages),
            "clash": str(clash),
            "clashes": clashes,
            "theirs": list_differences(base, theirs, self.topic_names),
        }


def _build_version_fields(question: Question) -> dict[str, str]:
    """Build the fields that record which version and status a form was opened on."""
    only_lacks_labels = question.status == Status.DRAFT and not (question.labelled or question.drafted_by_id)
    status = "" if question.status == Status.READY or only_lacks_labels else question.status
    version = str(question.version.number)
    return {"based_on": version, "from_status": question.status, "status": status, "status_shown": status}
