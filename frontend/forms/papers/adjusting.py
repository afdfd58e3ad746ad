"""The forms of the Paper page."""

from collections.abc import Collection
from typing import Any

from django import forms

from frontend.forms.base import Form
from frontend.forms.fields import MultilineField, build_amount_field, build_date_field
from testbank.actions.papers.item_points import get_scale
from testbank.actions.papers.sections import MAX_SECTIONS
from testbank.models import Paper, PaperItem
from testbank.question_types import QuestionType


class RenamePaperForm(Form):
    """A paper's title and date."""

    title = forms.CharField()
    date = build_date_field()


class SaveBlueprintForm(Form):
    """The name under which to save a paper's blueprint."""

    name = forms.CharField(label="Name")


class ItemForm(Form):
    """A form about one question of a paper. A page has many, so their HTML ids end in the item's key."""

    def __init__(self, item: PaperItem, data: Any = None) -> None:
        initial = {"points": f"{item.points:.10g}", "position": item.position + 1}
        super().__init__(data, initial=initial, auto_id=f"%s{item.pk}")
        self.item = item


class PointsForm(ItemForm):
    """What a question is worth on this paper."""

    points = forms.FloatField(
        label="Points on this paper", required=False, help_text="Clear it for the usual points."
    )


class PositionForm(ItemForm):
    """The number that a question should move to."""

    position = forms.IntegerField(label="Move to number")


class ScaleForm(Form):
    """A paper's total, and the points for each of these types and of any that it already sets."""

    total_points = build_amount_field("Out of", "Leave it empty to add up the questions’ points.")

    def __init__(self, paper: Paper, types: Collection[QuestionType], data: Any = None) -> None:
        scale = get_scale(paper)
        values = {"total_points": scale.get("total_points"), **scale.get("points_by_type", {})}
        super().__init__(data, initial={name: f"{n:.10g}" for name, n in values.items() if n is not None})
        self.types = [type for type in QuestionType if type in types or type in values]
        for type in self.types:
            self.fields[type.value] = build_amount_field(f"{type.label}, each")

    @property
    def points_by_type(self) -> dict[str, float]:
        """The points that were typed, by type."""
        return {type.value: points for type in self.types if (points := self.cleaned_data[type]) is not None}


class SectionsForm(Form):
    """A paper's sections: a row for each, and a blank row for adding one."""

    def __init__(self, paper: Paper, data: Any = None) -> None:
        super().__init__(data)
        self.numbers = range(1, min(len(paper.sections) + 1, MAX_SECTIONS) + 1)
        for number, section in zip(self.numbers, [*paper.sections, {}], strict=False):
            self.fields[f"title_{number}"] = forms.CharField(label=f"Section {number}: title", required=False)
            self.fields[f"instructions_{number}"] = MultilineField(f"Section {number}: instructions", rows=2)
            self.initial.update({f"{name}_{number}": text for name, text in section.items()})

    @property
    def rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        """Each row's title and instructions."""
        return [(self[f"title_{number}"], self[f"instructions_{number}"]) for number in self.numbers]

    def clean(self) -> None:
        """Gather the rows that have a title into `sections`. Instructions need a title."""
        self.sections = []
        for title, instructions in self.rows:
            words = {"title": title.name, "instructions": instructions.name}
            section = {name: self.cleaned_data.get(field, "") for name, field in words.items()}
            if section["title"]:
                self.sections.append(section)
            elif section["instructions"]:
                self.add_error(
                    title.name, "Give the section a title, or clear its instructions to remove it."
                )
