"""The forms that create, change and delete a course, and search its papers."""

from django import forms

from frontend.forms.base import Form
from frontend.forms.fields import MultilineField


class NewCourseForm(Form):
    """The name and code of a new course."""

    name = forms.CharField(label="Course name", help_text="Such as Calculus I.")
    code = forms.CharField(label="Course code", help_text="Such as MATH-101. It is printed on each paper.")


class CourseSettingsForm(Form):
    """A course's name, description and source of difficulty."""

    name = forms.CharField(label="Course name", max_length=200)
    description = MultilineField("Description (optional)", rows=3)
    blended = forms.BooleanField(
        label="Let students’ results adjust difficulty",
        required=False,
        help_text="A formula works out each question’s difficulty from its topics, Bloom level and steps. "
        "With this on, new papers also go by uploaded marks: the more students, the more they count.",
    )


class DeleteCourseForm(Form):
    """The typed confirmation that a course is to be deleted."""

    confirm = forms.CharField(
        label="Type the course’s code to confirm", widget=forms.TextInput({"autocomplete": "off"})
    )


class PaperFilterForm(Form):
    """The filters of a course's list of papers."""

    search = forms.CharField(label="Search papers", required=False, widget=forms.SearchInput)
    stage = forms.ChoiceField(
        label="Stage",
        choices={
            "": "Any",
            "draft": "Still a draft",
            "finalised": "Already finalised",
            "marked": "With marks",
        },
        required=False,
    )
