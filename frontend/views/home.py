"""Your courses, and starting one."""

from django import forms
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.access import Request
from frontend.forms.base import Form
from testbank.actions.courses import create_course
from testbank.models import Course


class CourseForm(Form):
    name = forms.CharField(label="Course name", help_text="Such as Calculus I.")
    code = forms.CharField(label="Course code", help_text="Such as MATH-101. It is printed on each paper.")


def courses(request: Request) -> HttpResponse:
    form = CourseForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.reporting():
            return redirect("course", create_course(request.user, **form.cleaned_data).code)
    listed = Course.objects.visible_to(request.user).annotate(size=Count("questions")).order_by("code")
    return render(request, "frontend/home.html", {"courses": listed, "form": form})
