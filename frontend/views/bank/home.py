"""Your courses, and starting one or changing its settings."""

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.forms.base import Form, Text
from frontend.views.core.access import Request, course_or_404, frame
from testbank.actions.bank.courses import change_course, create_course, set_difficulty_source
from testbank.actions.core.permissions import require_curator
from testbank.models import Course
from testbank.models.courses import DifficultySource


class CourseForm(Form):
    name = forms.CharField(label="Course name", help_text="Such as Calculus I.")
    code = forms.CharField(label="Course code", help_text="Such as MATH-101. It is printed on each paper.")


class SettingsForm(Form):
    name = forms.CharField(label="Course name", max_length=200)
    description = Text("Description (optional)", rows=3)
    blended = forms.BooleanField(
        label="Let students’ results adjust difficulty",
        required=False,
        help_text="A formula works out each question’s difficulty from its topics, Bloom level and steps. "
        "With this on, new papers also go by uploaded marks: the more students, the more they count.",
    )


def courses(request: Request) -> HttpResponse:
    form = CourseForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.reporting():
            return redirect("course", create_course(request.user, **form.cleaned_data).code)
    listed = Course.objects.visible_to(request.user).annotate(size=Count("questions")).order_by("code")
    return render(request, "bank/home.html", {"courses": listed, "form": form})


def rename(request: Request, code: str) -> HttpResponse:
    course = course_or_404(request, code)
    require_curator(request.user, course)
    blended = course.difficulty_source == DifficultySource.BLENDED
    stored = {"name": course.name, "description": course.description, "blended": blended}
    form = SettingsForm(request.POST if request.method == "POST" else None, initial=stored)
    if form.is_valid():
        with form.reporting():
            sent = form.cleaned_data
            change_course(request.user, course, sent["name"], sent["description"])
            source = DifficultySource.BLENDED if sent["blended"] else DifficultySource.FORMULA
            set_difficulty_source(request.user, course, source)
            messages.success(request, "The course was saved.")
            return redirect("course", code)
    return render(request, "bank/rename_course.html", frame(request, course, "course") | {"form": form})
