"""Taking questions out: choosing a format, seeing what it cannot hold, and downloading."""

from collections import defaultdict
from io import BytesIO

from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from frontend.forms.base import topic_choices
from frontend.views.bank.questions import FilterForm, whole_number
from frontend.views.core.access import Request, course_or_404, frame
from testbank.actions.bank.exports import export_questions
from testbank.formats.writers import DEFAULT_FORMAT, WRITERS
from testbank.models import Course, Question


@require_safe
def choose(request: Request, code: str) -> HttpResponse:
    course = course_or_404(request, code)
    selection, format_name = _selection(request, course), _format(request)
    export = export_questions(request.user, course, format_name, selection)
    left_out = defaultdict(list)
    for skipped in export.skipped:
        left_out[skipped.reason].append(skipped.where)
    names = ("selected", *FilterForm.base_fields)
    context = {
        "export": export,
        "total": export.questions + len(export.skipped),
        "left_out": list(left_out.items()),
        "formats": WRITERS,
        "format": format_name,
        "whole": selection is None,
        "ticked": "selected" in request.GET,
        "kept": [(name, value) for name in names for value in request.GET.getlist(name)],
    }
    return render(request, "bank/export.html", frame(request, course, "questions") | context)


@require_safe
@never_cache
def download(request: Request, code: str) -> FileResponse:
    course = course_or_404(request, code)
    export = export_questions(request.user, course, _format(request), _selection(request, course))
    return FileResponse(
        BytesIO(export.data), as_attachment=True, filename=export.name, content_type=export.media_type
    )


def _format(request: Request) -> str:
    if (name := request.GET.get("format") or DEFAULT_FORMAT) not in WRITERS:
        raise Http404
    return name


def _selection(request: Request, course: Course) -> QuerySet[Question] | None:
    """The ticked questions, or those that the list's filters find. None is the whole course."""
    questions = Question.objects.visible_to(request.user).filter(course=course)
    if "selected" in request.GET:
        return questions.filter(pk__in=[whole_number(pk) for pk in request.GET.getlist("selected")])
    filters = FilterForm(request.GET)
    filters.offer("topic", topic_choices(course), "Any")
    return filters.narrow(questions, request.user) if filters.has_changed() else None


routes = [
    path("export/", choose, name="export"),
    path("export/download/", download, name="download-export"),
]
