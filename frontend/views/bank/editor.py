"""Writing a question, or proposing a change to one, with a live preview."""

from dataclasses import asdict, replace
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from frontend.forms.bank.type_fields import TYPE_FIELDS
from frontend.forms.fields import list_picker_topics
from frontend.views.bank.access import get_question_or_404
from frontend.views.bank.question_edit import CARRIED_OVER, QuestionEdit, Status
from frontend.views.core.access import Request, get_course_or_404
from frontend.views.core.header import build_header
from testbank.actions.bank import question_checks, versions
from testbank.actions.bank.question_checks import NEEDS_ALT_TEXT, find_images_without_alt_text
from testbank.choice_order import decide_order
from testbank.content import GAP_MARK, MAX_CHARACTERS, Content
from testbank.models import Question
from testbank.question_types import KeyKind

MOST_STRAY_MARKS = 3


def edit_question(request: Request, code: str, pk: int | None = None) -> HttpResponse:
    """Show the editor for a new or an existing question. A POST saves it."""
    course = get_course_or_404(request, code)
    if pk is not None and "based_on" in request.POST and not course.questions.filter(pk=pk).exists():
        return _render_after_deletion(QuestionEdit(request, course, None))
    editing = _start_edit(request, code, pk)
    if request.method != "POST":
        return _render_editor(editing, editing.open_form())
    form = editing.bind_form()
    if form.is_valid():
        with form.report_refusal():
            try:
                saved = editing.save(form)
            except question_checks.EditedMeanwhile as clash:
                return _render_editor(editing, editing.merge_after_clash(form, clash))
            messages.success(request, _describe_save(editing, saved))
            if "another" not in request.POST:
                return redirect("question", code, saved.pk)
            carried = QueryDict(mutable=True)
            for name in CARRIED_OVER:
                carried.setlist(name, [value for value in request.POST.getlist(name) if value])
            return redirect(f"{reverse('new-question', args=[code])}?{carried.urlencode()}")
    return _render_editor(editing, {"form": form})


@require_POST
def preview_question(request: Request, code: str, pk: int | None = None) -> HttpResponse:
    """Render what is typed in the editor as a student will see it, with its key and any warnings."""
    editing = _start_edit(request, code, pk)
    form = editing.bind_form()
    form.full_clean()
    context: dict[str, Any] = {"course": editing.course}
    if "type" in form.cleaned_data and ((content := form.build_content()).text or content.parts):
        problems = form.find_problems(content)
        context["unfinished"] = problems.values()
        if not Content("".join(content.texts())).problems():
            shown = replace(content, choices=(), gaps=()) if problems else content
            shown = replace(shown, parts=()) if "parts" in problems else shown
            rendered = versions.render_question(editing.course, shown)
            context |= {"rendered": rendered, "warnings": [*rendered.warnings, *_list_warnings(content)]}
            if content.type.picks_choices and not problems:
                context["order"] = decide_order(content)
    return render(request, "bank/partials/preview.html", context)


def _render_after_deletion(editing: QuestionEdit) -> HttpResponse:
    form = editing.bind_form()
    form.full_clean()
    form.add_error(None, "This question has been deleted. Save again to keep your work as a new one.")
    page = _render_editor(
        editing, {"form": form, "action": reverse("new-question", args=[editing.course.code])}
    )
    page.status_code = 404
    return page


def _list_warnings(content: Content) -> list[str]:
    marks = set(map(int, GAP_MARK.findall(content.text))) if content.type.key_kind is KeyKind.GAPS else set()
    stray = [
        f"[[{mark}]] is in the text, but there is no gap {mark}."
        for mark in sorted(marks)
        if mark > len(content.gaps)
    ]
    if len(stray) > MOST_STRAY_MARKS:
        stray[MOST_STRAY_MARKS:] = [f"And {len(stray) - MOST_STRAY_MARKS:,} more like these."]
    return [
        *stray,
        *([NEEDS_ALT_TEXT] if find_images_without_alt_text(replace(content, passage=None)) else []),
    ]


def _start_edit(request: Request, code: str, pk: int | None) -> QuestionEdit:
    course = get_course_or_404(request, code)
    return QuestionEdit(request, course, None if pk is None else get_question_or_404(request, course, pk))


def _describe_save(editing: QuestionEdit, saved: Question) -> str:
    if editing.proposing:
        return "Your change is proposed. The question stays as it is until a curator approves."
    if saved.status == Status.PROPOSED:
        return "The question was saved, and awaits a curator’s review."
    return "The question was saved as a draft." if saved.status == Status.DRAFT else "The question was saved."


def _render_editor(editing: QuestionEdit, context: dict[str, Any]) -> HttpResponse:
    context |= {
        "question": editing.question,
        "proposing": editing.proposing,
        "names": editing.topic_names,
        "topics": list_picker_topics(editing.course),
        "type_fields": {type.value: asdict(fields) for type, fields in TYPE_FIELDS.items()},
        "limit": MAX_CHARACTERS,
    }
    request = editing.request
    return render(request, "bank/editor.html", build_header(request, editing.course, "questions") | context)
