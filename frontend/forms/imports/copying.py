"""The forms that copy a course, or some of its questions."""

from typing import Any

from django import forms
from django.db.models import QuerySet

from frontend.forms.base import Form
from testbank.models import Course


class CopyCourseForm(Form):
    """The name and code of a course's copy."""

    name = forms.CharField(label="Name of the copy")
    code = forms.CharField(
        label="Code of the copy", help_text="A new one, such as MATH-101-2027. It is printed on each paper."
    )


class CourseField(forms.ModelChoiceField):
    """A choice of course, shown by code and name."""

    def label_from_instance(self, course: Course) -> str:
        """Return the words of a course's option."""
        return f"{course.code}: {course.name}"


class CopyQuestionsForm(Form):
    """The course to copy questions into."""

    def __init__(self, courses: QuerySet[Course], data: Any) -> None:
        """Offer these courses."""
        super().__init__(data)
        self.fields["into"] = CourseField(
            courses, to_field_name="code", label="Copy into", empty_label="Choose one"
        )
