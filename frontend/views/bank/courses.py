"""The user's list of courses, and a course's settings."""

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.forms.bank.courses import CourseSettingsForm, NewCourseForm
from frontend.views.core.access import Request, get_curated_course
from frontend.views.core.header import build_header
from testbank.actions.bank.courses import change_course, create_course, set_difficulty_source
from testbank.models import Course
from testbank.models.courses import DifficultySource


def list_courses(request: Request) -> HttpResponse:
    """List the user's courses. A POST creates one."""
    form = NewCourseForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.report_refusal():
            return redirect("course", create_course(request.user, **form.cleaned_data).code)
    listed = Course.objects.visible_to(request.user).annotate(size=Count("questions")).order_by("code")
    return render(request, "bank/courses.html", {"courses": listed, "form": form})


def edit_course(request: Request, code: str) -> HttpResponse:
    """Show a course's settings to a curator. A POST saves them."""
    course = get_curated_course(request, code)
    blended = course.difficulty_source == DifficultySource.BLENDED
    stored = {"name": course.name, "description": course.description, "blended": blended}
    form = CourseSettingsForm(request.POST if request.method == "POST" else None, initial=stored)
    if form.is_valid():
        with form.report_refusal():
            sent = form.cleaned_data
            change_course(request.user, course, sent["name"], sent["description"])
            source = DifficultySource.BLENDED if sent["blended"] else DifficultySource.FORMULA
            set_difficulty_source(request.user, course, source)
            messages.success(request, "The course was saved.")
            return redirect("course", code)
    return render(
        request, "bank/course_settings.html", build_header(request, course, "course") | {"form": form}
    )
