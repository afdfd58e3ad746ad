"""Finding questions, and changing many at once."""

from collections.abc import Iterable

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from frontend.forms.base import Form, bloom_field, topic_choices
from frontend.templatetags.pages import counted
from frontend.views.core.access import Request, course_or_404, frame
from testbank.actions.bank.listing import QuestionPages, match_topic, search_questions
from testbank.actions.bank.question_checks import UNAPPROVED
from testbank.actions.bank.questions import label_questions
from testbank.actions.bank.review import ReviewSummary, SeenQuestion, set_status
from testbank.content import BLOOM_LEVELS, TYPES
from testbank.errors import Invalid
from testbank.models import Course, Proposal, Question

PAGE_SIZE = 25
REFUSALS_SHOWN = 5
SHOWN = {
    "ready": ("Ready", Q(status=Question.Status.READY)),
    "draft": ("Drafts", Q(status=Question.Status.DRAFT)),
    "proposed": ("Proposed", Q(status=Question.Status.PROPOSED)),
    "retired": ("Retired", Q(status=Question.Status.RETIRED)),
    "unlabelled": ("Lacking labels", Q(labelled=False)),
    "unanswered": ("Lacking an answer", Q(has_answer=False)),
}


class FilterForm(Form):
    q = forms.CharField(label="Search", required=False, widget=forms.SearchInput)
    topic = forms.ChoiceField(required=False)
    bloom = bloom_field("Any")
    type = forms.ChoiceField(choices={"": "Any", **TYPES}, required=False)
    show = forms.ChoiceField(
        choices={
            "": "All",
            **{key: label for key, (label, _) in SHOWN.items()},
            "own": "My drafts and proposals",
        },
        required=False,
    )

    def narrow(self, questions: QuerySet[Question], user: User) -> QuerySet[Question]:
        if not self.is_valid():
            return questions.none()
        values = self.cleaned_data
        questions = questions.filter(**{name: values[name] for name in ("bloom", "type") if values[name]})
        if values["topic"]:
            questions = questions.filter(match_topic(values["topic"]))
        if values["show"] in SHOWN:
            questions = questions.filter(SHOWN[values["show"]][1])
        if values["show"] == "own":
            own = Proposal.objects.filter(author=user).values("question")
            questions = questions.filter(Q(drafted_by=user, status__in=UNAPPROVED) | Q(pk__in=own))
        return search_questions(questions, values["q"])


class LabelForm(Form):
    topic = forms.ChoiceField(required=False)
    bloom = bloom_field("Keep")
    steps = forms.IntegerField(required=False)
    points = forms.FloatField(required=False)
    minutes = forms.FloatField(required=False)

    def changes(self) -> dict[str, object]:
        changes = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        if not changes:
            raise Invalid("Fill in at least one label to give them.")
        if "topic" in changes:
            changes["topics"] = (changes.pop("topic"),)
        return changes


def listing(request: Request, code: str) -> HttpResponse:
    course = course_or_404(request, code)
    topics = topic_choices(course)
    filters = FilterForm(request.GET)
    filters.offer("topic", topics, "Any")
    form = LabelForm(request.POST if request.method == "POST" else None, prefix="label")
    form.offer("topic", topics, "Keep")
    selected = list(filter(None, map(whole_number, request.POST.getlist("selected"))))
    if "export" in request.POST:
        return redirect(reverse("export", args=[course.code], query={"selected": selected or ""}))
    if status := request.POST.get("status"):
        seen = [each for each in seen_in(request.POST.getlist("seen")) if each.pk in selected]
        outcome = set_status(request.user, course, seen, status)
        report(request, outcome, f"Set the status of {counted(outcome.done, 'question')} to {status}.")
        return redirect(request.get_full_path())
    if form.is_valid():
        with form.reporting():
            if not selected:
                raise Invalid("Tick the questions that you want to label.")
            changed = label_questions(request.user, course, selected, **form.changes())
            messages.success(request, f"Changed the labels of {counted(changed, 'question')}.")
            return redirect(request.get_full_path())
    questions = Question.objects.visible_to(request.user).filter(course=course)
    context = {
        "filters": filters,
        "form": form,
        "selected": selected,
        "names": dict(topics),
        "levels": BLOOM_LEVELS,
        "page": QuestionPages(filters.narrow(questions, request.user), PAGE_SIZE).get_page(
            request.GET.get("page")
        ),
    }
    return render(request, "bank/questions.html", frame(request, course, "questions") | context)


def question_or_404(request: Request, course: Course, pk: int) -> Question:
    return get_object_or_404(Question.objects.visible_to(request.user), course=course, pk=pk)


def whole_number(text: str | None) -> int:
    """0, which is no row's key, for anything else."""
    return int(text) if text and text.isdecimal() and len(text) < 19 else 0


def seen_in(tokens: Iterable[str]) -> list[SeenQuestion]:
    """Reads what the `seen` filter writes."""
    parts = (token.split(":") for token in tokens if token.count(":") == 2)
    return [SeenQuestion(whole_number(pk), whole_number(version), status) for pk, version, status in parts]


def report(request: Request, outcome: ReviewSummary, success: str) -> None:
    if outcome.done:
        messages.success(request, success)
    for reason in outcome.refused[:REFUSALS_SHOWN]:
        messages.error(request, f"Not changed. {reason}")
    if (more := len(outcome.refused) - REFUSALS_SHOWN) > 0:
        messages.error(request, f"Not changed: {more:,} more.")
