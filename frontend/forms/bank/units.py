"""The forms that arrange units and the teaching order."""

from typing import Any

from django import forms
from django.http import QueryDict

from frontend.forms.bank.topics import TopicField
from frontend.forms.base import Form
from frontend.forms.fields import build_topics_field, group_topic_choices
from testbank.models import Course

_NO_UNIT = "none"
_IN_UNIT = "in:"  # before a unit's name, so that no name can pass for `_NO_UNIT`


class MoveTopicsForm(Form):
    """Ticked topics, and the one place that they go to."""

    topics = build_topics_field("Topics")
    name = forms.CharField(label="A new unit, named", required=False)
    into = forms.ChoiceField(label="Or the end of a unit", required=False)
    before = TopicField("Or just before a topic", required=False)

    def __init__(self, course: Course, data: QueryDict | None) -> None:
        super().__init__(data)
        topics = group_topic_choices(course)
        self.offer_topics("topics", topics)
        self.offer_topics("before", topics, "Choose…")
        names = dict.fromkeys(course.topics.exclude(unit="").values_list("unit", flat=True))
        choices = [("", "Choose…"), *((_IN_UNIT + name, name) for name in names), (_NO_UNIT, "No unit")]
        self.fields["into"] = forms.ChoiceField(
            label=self.fields["into"].label, choices=choices, required=False
        )

    def clean(self) -> dict[str, Any]:
        """Require exactly one place, and give its name as `unit`."""
        sent = self.cleaned_data
        if not self.errors and sum(bool(sent[name]) for name in ("name", "into", "before")) != 1:
            raise forms.ValidationError("Say where the topics go: fill in just one of the three.")
        return sent | {"unit": sent.get("name") or sent.get("into", "").partition(_IN_UNIT)[2]}

    def find_error_field(self, name: str) -> str | None:
        """Show an error in the unit beside its name, and one in the ticks at the top."""
        return {"unit": "name", "before": "before"}.get(name)


class UnitForm(Form):
    """A change to one unit. `edit` is the button that was pressed."""

    unit = forms.CharField(strip=False)
    edit = forms.ChoiceField(choices=[(name, name) for name in ("rename", "place", "dissolve")])
    name = forms.CharField(required=False)
    place = forms.IntegerField(required=False)

    def find_error_field(self, name: str) -> None:
        """Show every error at the top, since the page has these fields once for each unit."""


class StepForm(Form):
    """A press of Up or Down. The button's value is the unit's name or the topic's id."""

    unit_up = forms.CharField(required=False, strip=False)
    unit_down = forms.CharField(required=False, strip=False)
    topic_up = forms.CharField(required=False, strip=False)
    topic_down = forms.CharField(required=False, strip=False)

    def clean(self) -> None:
        """Require a button."""
        if not any(self.cleaned_data.values()):
            raise forms.ValidationError("Press one of the buttons to make a change.")

    def find_error_field(self, name: str) -> None:
        """Show every error at the top."""
