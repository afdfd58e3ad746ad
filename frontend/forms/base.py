"""What every form shares. Forms only parse; the actions decide what is allowed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms

from testbank.content import BLOOM_LEVELS
from testbank.errors import Invalid
from testbank.models import Course

BLOOM_CHOICES = [(level, f"{level} · {name}") for level, name in BLOOM_LEVELS.items()]


class Form(forms.Form):
    def field_for(self, name: str) -> str | None:
        """The field that shows an action's error about `name`; None for the top of the form."""
        return name if name in self.fields else None

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """An action's refusal becomes this form's errors."""
        try:
            yield
        except Invalid as refusal:
            for name, messages in refusal.errors.items():
                for message in messages:
                    self.add_error(self.field_for(name), message)

    def offer(self, name: str, choices: list[tuple[str, str]], blank: str | None = None) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices if blank is None else [("", blank), *choices]
        field.error_messages["invalid_choice"] = "There is no topic “%(value)s” in this course."


class Text(forms.CharField):
    """Several lines, with the line ends that files have rather than those that browsers send."""

    def __init__(self, label: str, rows: int, help_text: str = "", required: bool = False) -> None:
        widget = forms.Textarea({"rows": rows})
        super().__init__(label=label, help_text=help_text, required=required, widget=widget)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


def bloom_field(blank: str) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label="Bloom level",
        choices=[("", blank), *BLOOM_CHOICES],
        coerce=int,
        empty_value=None,
        required=False,
        error_messages={"invalid_choice": "The Bloom level must be from 1 to 6, not %(value)s."},
    )


def date_field() -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    return forms.DateField(label="Date (optional)", required=False, widget=widget)


def topics_field(label: str, help_text: str = "") -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(label=label, help_text=help_text, required=False)


def topic_choices(course: Course) -> list[tuple[str, str]]:
    return list(course.topics.values_list("slug", "name"))
