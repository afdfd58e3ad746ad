"""Fields that several forms use."""

from typing import Any

from django import forms

from testbank.actions.bank.topic_graph import group_by_unit
from testbank.content import BLOOM_LEVELS
from testbank.models import Course

BLOOM_CHOICES = [(level, f"{level} · {name}") for level, name in BLOOM_LEVELS.items()]


class MultilineField(forms.CharField):
    """A field for several lines of text."""

    def __init__(self, label: str, rows: int, help_text: str = "", required: bool = False) -> None:
        widget = forms.Textarea({"rows": rows})
        super().__init__(label=label, help_text=help_text, required=required, widget=widget)

    def to_python(self, value: Any) -> str:
        """Return the text with plain line feeds in place of the line ends that browsers send."""
        return (super().to_python(value) or "").replace("\r\n", "\n")


def build_bloom_field(blank: str) -> forms.TypedChoiceField:
    """Build an optional choice of Bloom level. `blank` labels the empty choice."""
    return forms.TypedChoiceField(
        label="Bloom level",
        choices=[("", blank), *BLOOM_CHOICES],
        coerce=int,
        empty_value=None,
        required=False,
        error_messages={"invalid_choice": "The Bloom level must be from 1 to 6, not %(value)s."},
    )


def build_date_field() -> forms.DateField:
    """Build an optional date field that uses the browser's date picker."""
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    return forms.DateField(label="Date (optional)", required=False, widget=widget)


def build_topics_field(label: str, help_text: str = "") -> forms.MultipleChoiceField:
    """Build an optional choice of several topics, for `Form.offer_topics` to fill."""
    return forms.MultipleChoiceField(label=label, help_text=help_text, required=False)


def list_topic_choices(course: Course) -> list[tuple[str, str]]:
    """Return the id and name of each of the course's topics."""
    return list(course.topics.values_list("slug", "name"))


def group_topic_choices(course: Course, without: str = "") -> list[tuple[str, Any]]:
    """Return the course's topics as a select's choices, in teaching order and under their units."""
    choices: list[tuple[str, Any]] = []
    for unit, topics in group_by_unit(course.topics.exclude(slug=without)):
        pairs = [(topic.slug, topic.name) for topic in topics]
        choices += [(unit, pairs)] if unit else pairs
    return choices


def list_picker_topics(course: Course) -> list[tuple[str, str, str]]:
    """Return the id, name and unit of each of the course's topics, for a script's picker."""
    return list(course.topics.values_list("slug", "name", "unit"))


def build_amount_field(label: str, help_text: str = "") -> forms.FloatField:
    """Build an optional field for a number that is not negative."""
    return forms.FloatField(label=label, help_text=help_text, required=False, min_value=0)


def build_count_field(label: str, help_text: str = "", least: int = 0) -> forms.IntegerField:
    """Build an optional field for a whole number of at least `least`."""
    return forms.IntegerField(label=label, help_text=help_text, required=False, min_value=least)
