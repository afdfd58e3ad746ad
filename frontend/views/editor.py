"""Writing a question, with a live preview."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from frontend.access import Request, course_or_404, frame
from frontend.forms.question import QuestionForm
from testbank.actions.checks import require_curator
from testbank.actions.questions import EditedMeanwhile, create_question, revise_question
from testbank.errors import Invalid
from testbank.models import Course, Question
from testbank.printing import render_html


def edit(request: Request, code: str, pk: int | None = None) -> HttpResponse:
    course, question = _editable(request, code, pk)
    initial = {name: request.GET.get(name) for name in ("topic", "bloom")}
    data = request.POST.copy() if request.method == "POST" else None
    form = QuestionForm(course, question, data, initial=initial)
    if form.is_valid():
        with form.reporting():
            saved = _save(request, course, question, form)
            messages.success(request, "The question was saved.")
            return redirect("question", code, saved.pk)
    context = {"form": form, "question": question}
    return render(request, "frontend/editor.html", frame(request, course, "questions") | context)


@require_POST
def preview(request: Request, code: str, pk: int | None = None) -> HttpResponse:
    form = QuestionForm(*_editable(request, code, pk), request.POST)
    form.full_clean()
    context = {}
    if form.cleaned_data.get("text"):
        try:
            content, warnings = form.content()
            if problems := content.problems():
                raise Invalid(problems)
            [rendered] = render_html([content])
            context = {"rendered": rendered, "warnings": [*warnings, *rendered.warnings]}
        except Invalid as refusal:
            context = {"warnings": [text for texts in refusal.errors.values() for text in texts]}
    return render(request, "frontend/partials/preview.html", context)


def _editable(request: Request, code: str, pk: int | None) -> tuple[Course, Question | None]:
    course = course_or_404(request, code)
    questions = Question.objects.visible_to(request.user)
    question = None if pk is None else get_object_or_404(questions, course=course, pk=pk)
    require_curator(request.user, course)
    return course, question


def _save(request: Request, course: Course, question: Question | None, form: QuestionForm) -> Question:
    content, labels = form.content()[0], form.labels()
    status = form.cleaned_data["status"] or ("ready" if labels.complete else "draft")
    if question is None:
        return create_question(request.user, course, content, labels, status=status)
    try:
        revise_question(request.user, question, content, labels, status, form.cleaned_data["based_on"])
    except EditedMeanwhile as clash:
        form.data["based_on"] = question.version.number  # type: ignore[index]
        raise Invalid(f"{clash} Save again to put yours after it; theirs stays in the history.") from None
    return question
