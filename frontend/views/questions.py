"""Finding, reading and labelling questions."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from frontend.access import Request, course_or_404, frame
from frontend.forms.base import Form, bloom_field, topic_choices
from frontend.templatetags.pages import counted
from testbank.actions.questions import label_questions, search
from testbank.content import BLOOM_LEVELS, TYPES
from testbank.errors import Invalid
from testbank.models import Question

PAGE_SIZE = 25
SHOWN = {
    "ready": ("Ready", Q(status=Question.Status.READY)),
    "draft": ("Drafts", Q(status=Question.Status.DRAFT)),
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
        choices={"": "All", **{key: label for key, (label, _) in SHOWN.items()}}, required=False
    )

    def narrow(self, questions: QuerySet[Question]) -> QuerySet[Question]:
        if not self.is_valid():
            return questions.none()
        values = self.cleaned_data
        columns = {"tags__topic__slug": values["topic"], "bloom": values["bloom"], "type": values["type"]}
        questions = questions.filter(**{column: value for column, value in columns.items() if value})
        if values["show"]:
            questions = questions.filter(SHOWN[values["show"]][1])
        return search(questions, values["q"])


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
    selected = [int(pk) for pk in request.POST.getlist("selected") if pk.isdecimal() and len(pk) < 19]
    if form.is_valid():
        with form.reporting():
            if not selected:
                raise Invalid("Tick the questions that you want to label.")
            changed = label_questions(request.user, course, selected, **form.changes())
            messages.success(request, f"Changed the labels of {counted(changed, 'question')}.")
            return redirect(request.get_full_path())
    questions = Question.objects.visible_to(request.user).filter(course=course).select_related("current")
    context = {
        "filters": filters,
        "form": form,
        "selected": selected,
        "names": dict(topics),
        "levels": BLOOM_LEVELS,
        "page": Paginator(filters.narrow(questions), PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "frontend/questions.html", frame(request, course, "questions") | context)


def detail(request: Request, code: str, pk: int) -> HttpResponse:
    course = course_or_404(request, code)
    question = get_object_or_404(Question.objects.visible_to(request.user), course=course, pk=pk)
    context = {
        "question": question,
        "versions": question.versions.select_related("author"),
        "names": dict(topic_choices(course)),
        "levels": BLOOM_LEVELS,
    }
    return render(request, "frontend/question.html", frame(request, course, "questions") | context)
