"""Fields that name particular questions, and the rows that show them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django import forms

from testbank.models import Course


class QuestionIdsField(forms.Field):
    """The ids of the ticked questions. The engine checks that the bank has them."""

    widget = forms.MultipleHiddenInput

    def __init__(self, label: str, help_text: str) -> None:
        super().__init__(label=label, help_text=help_text, required=False)

    def to_python(self, value: Any) -> list[str]:
        """Return the ticked values as a list."""
        return list(value or ())


class QuestionGroupsField(QuestionIdsField):
    """Groups of ticked questions. Each box's value is its group's number, a semicolon and the id."""

    def validate(self, value: list[str]) -> None:
        """Refuse a group of one."""
        if any(len(group) < 2 for group in parse_groups(value)):
            raise forms.ValidationError("A group needs two or more questions. Add one, or untick it.")


def parse_groups(values: Iterable[str] | None) -> list[list[str]]:
    """Sort the ticked boxes' values into groups of ids."""
    groups = defaultdict(list)
    for value in dict.fromkeys(values or ()):
        number, _, id = value.partition(";")
        groups[number].append(id)
    return list(groups.values())


def format_groups(groups: Sequence[Sequence[str]]) -> list[str]:
    """Write groups of ids as the values of their boxes."""
    return [f"{number};{id}" for number, group in enumerate(groups) for id in group]


def load_question_html(course: Course, ids: Iterable[str]) -> dict[str, str]:
    """Return the sanitised HTML of the first 300 questions, by id."""
    shown = [id for id in dict.fromkeys(ids) if "\0" not in id][:300]
    return dict(course.questions.filter(slug__in=shown).values_list("slug", "current__html"))
