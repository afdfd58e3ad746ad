"""The forms that add, rename, link and merge topics."""

from typing import Any

from django import forms
from django.http import QueryDict

from frontend.forms.base import Form
from frontend.forms.fields import MultilineField
from testbank.actions.bank.outline_reader import Outline, read_flat_list, read_outline


class NewTopicsForm(Form):
    """The names of new topics, or a syllabus. `flat` is offered only with text that is already filled in."""

    name = MultilineField(
        "Topic names",
        rows=5,
        help_text="One on each line. Or paste your syllabus: headings such as “Chapter 2: Limits” or "
        "“Week 3” become units, and you see them before they are saved.",
        required=True,
    )
    in_order = forms.BooleanField(label="Each needs the one before it", required=False)
    flat = forms.BooleanField(label="Make no units: every line is a topic", required=False)

    def __init__(self, data: QueryDict | None = None, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial)
        if data is None and not initial:
            del self.fields["flat"]

    def read_outline(self) -> Outline:
        """Read the text of a valid form as it was sent, since cleaning strips the first line's indent."""
        return (read_flat_list if self.cleaned_data["flat"] else read_outline)(self.data["name"])


class RenameTopicForm(Form):
    """A topic's new name."""

    name = forms.CharField(label="Topic name")


class TopicField(forms.ChoiceField):
    """A choice of one topic. `topics.js` adds a search box to a long list."""

    def __init__(self, label: str, required: bool = True) -> None:
        super().__init__(label=label, required=required, widget=forms.Select({"data-narrow": ""}))


class PrerequisiteForm(Form):
    """A prerequisite to add to a topic."""

    prerequisite = TopicField("Add a prerequisite")

    def find_error_field(self, name: str) -> str:
        """Return the only field, which shows every error."""
        return "prerequisite"


class MergeForm(Form):
    """The topic that another is merged into."""

    into = TopicField("Merge it into")
