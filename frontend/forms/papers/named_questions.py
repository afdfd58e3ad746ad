"""Fields that name particular questions, and the rows that show them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django import forms

from testbank.models import Course


class Ids(forms.Field):
    """The values of the ticked boxes. The engine says whether the bank has them."""

    widget = forms.MultipleHiddenInput

    def __init__(self, label: str, help_text: str) -> None:
        super().__init__(label=label, help_text=help_text, required=False)

    def to_python(self, value: Any) -> list[str]:
        return list(value or ())


class Groups(Ids):
    """Each box's value is its group's number, a semicolon, and the id."""

    def validate(self, value: list[str]) -> None:
        if any(len(group) < 2 for group in groups_of(value)):
            raise forms.ValidationError("A group needs two or more questions. Add one, or untick it.")


def groups_of(values: Iterable[str] | None) -> list[list[str]]:
    groups = defaultdict(list)
    for value in dict.fromkeys(values or ()):
        number, _, id = value.partition(";")
        groups[number].append(id)
    return list(groups.values())


def boxes_of(groups: Sequence[Sequence[str]]) -> list[str]:
    return [f"{number};{id}" for number, group in enumerate(groups) for id in group]


def typeset(course: Course, ids: Iterable[str]) -> dict[str, str]:
    """Each question's sanitised HTML. Past the first few hundred, the id alone has to do."""
    shown = [id for id in dict.fromkeys(ids) if "\0" not in id][:300]
    return dict(course.questions.filter(slug__in=shown).values_list("slug", "current__html"))
