"""The passage editor's form, and the names under which passages are offered."""

from django import forms
from django.utils.text import Truncator

from frontend.forms.base import Form
from testbank.content import MAX_CHARACTERS, Passage

_LONGEST_LABEL = 70


class PassageForm(Form):
    """A passage, as typed in its editor."""

    limit = MAX_CHARACTERS

    title = forms.CharField(required=False, help_text="For finding it. It is not printed.")
    text = forms.CharField(
        label="Passage",
        help_text="Markdown, with maths between dollar signs: $x^2$.",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 12, "data-text": "Passage"}),
    )
    minutes = forms.FloatField(
        label="Minutes to read", required=False, help_text="Leave it blank to go by its length."
    )
    based_on = forms.IntegerField(required=False, widget=forms.HiddenInput, min_value=1, max_value=2**31 - 1)

    def build_passage(self, before: Passage | None = None) -> Passage:
        """Build the passage from the cleaned form. A text that was not edited stays exactly as stored."""
        values = self.cleaned_data
        text = values.get("text", "").replace("\r\n", "\n")
        is_unedited = before is not None and text == before.text.replace("\r\n", "\n")
        text = before.text if before and is_unedited else text.rstrip().lstrip("\n")
        return Passage(text, title=values.get("title", ""), minutes=values.get("minutes"))


def name_passage(passage: Passage) -> str:
    """Return a passage's title or, if it has none, how it begins."""
    return Truncator(passage.title or " ".join(passage.text[:500].split())).chars(_LONGEST_LABEL)
