"""The forms that add, rename, link and merge topics."""

from django import forms

from frontend.forms.base import Form
from frontend.forms.fields import MultilineField


class NewTopicsForm(Form):
    """The names of new topics."""

    name = MultilineField("Topic names", rows=5, help_text="One on each line.", required=True)
    in_order = forms.BooleanField(label="Each needs the one before it", required=False)


class RenameTopicForm(Form):
    """A topic's new name."""

    name = forms.CharField(label="Topic name")


class TopicField(forms.ChoiceField):
    """A choice of one topic. `topics.js` adds a search box to a long list."""

    def __init__(self, label: str) -> None:
        super().__init__(label=label, widget=forms.Select({"data-narrow": ""}))


class PrerequisiteForm(Form):
    """A prerequisite to add to a topic."""

    prerequisite = TopicField("Add a prerequisite")

    def find_error_field(self, name: str) -> str:
        """Return the only field, which shows every error."""
        return "prerequisite"


class MergeForm(Form):
    """The topic that another is merged into."""

    into = TopicField("Merge it into")
