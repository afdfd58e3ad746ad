"""The form for a paper's print settings."""

from typing import Any

from django import forms

from frontend.forms.base import Form
from frontend.forms.fields import MultilineField
from testbank.actions.printouts import print_settings
from testbank.models import Paper
from testbank.printing.languages import LANGUAGES, get_language
from testbank.printing.layout import ANSWER_ROOM, PAGE_SIZES, WORDS

WORD_LABELS = {
    "point": "point (one)",
    "hour": "hour (one)",
    "minute": "minute (one)",
    "of": "of (page 1 of 4)",
}


class PrintSettingsForm(Form):
    """A paper's print settings. A finalised paper's are shown but disabled."""

    versions = forms.IntegerField(
        label="Shuffled versions", help_text="The same questions in different orders: A, B, C… Up to 26."
    )
    shuffle_choices = forms.BooleanField(label="Shuffle the choices", required=False)
    language = forms.ChoiceField(
        choices=list(LANGUAGES.items()),
        required=False,
        help_text="For the date and the fixed words of the paper, key and sheets. Your questions stay as "
        "written. The translations are a language model’s, so read them before you hand the paper out.",
    )
    institution = forms.CharField(required=False)
    logo = forms.FileField(
        required=False, help_text="PNG, JPEG, GIF or SVG.", widget=forms.FileInput({"accept": "image/*"})
    )
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)
    minutes = forms.IntegerField(label="Time allowed, in minutes", required=False, min_value=1)
    untimed = forms.BooleanField(label="Print no time", required=False)
    instructions = MultilineField(
        "Instructions", 3, "Printed above the first question. Markdown and $maths$ work."
    )
    page_size = forms.ChoiceField(choices=list(PAGE_SIZES.items()))
    answer_room = forms.ChoiceField(label="Room to answer", choices=list(ANSWER_ROOM.items()))
    marks_table = forms.BooleanField(label="A table for the marks", required=False)
    large_print = forms.BooleanField(label="Large print for everyone", required=False)
    date_text = forms.CharField(
        label="Date, in your own words", required=False, help_text="Printed in place of the paper’s date."
    )

    def __init__(self, paper: Paper, estimate: int, data: Any = None, files: Any = None) -> None:
        stored = print_settings.get_print_settings(paper)
        initial = stored | {"logo": None, "minutes": paper.minutes or None, "untimed": paper.minutes == 0}
        super().__init__(data, files, initial=initial)
        if estimate:
            self.fields["minutes"].widget.attrs["placeholder"] = estimate
            self.fields["minutes"].help_text = f"Left empty, it is the estimate rounded up: {estimate}."
        translated = get_language(stored["language"]).words
        for name, usual in WORDS.items():
            self.fields[f"word-{name}"] = forms.CharField(
                label=WORD_LABELS.get(name, usual), required=False, initial=stored["words"].get(name)
            )
            if stored["language"] != "en":
                self.fields[f"word-{name}"].widget.attrs["placeholder"] = translated[name]
        for field in self.fields.values():
            field.disabled = bool(paper.finalised) and data is None

    def find_error_field(self, name: str) -> str | None:
        """Return the field that shows an error, also for one of the printed words."""
        return super().find_error_field(name.replace("words.", "word-"))

    @property
    def words(self) -> list[forms.BoundField]:
        """The fields that replace the words printed on a paper."""
        return [self[f"word-{name}"] for name in WORDS]

    @property
    def words_refused(self) -> bool:
        """Whether any of those fields has an error."""
        return any(field.errors for field in self.words)

    def collect_changes(self) -> dict[str, Any]:
        """Return the settings as the action takes them, without the logo's file."""
        changes = dict(self.cleaned_data)
        del changes["logo"]
        if not changes["language"]:
            del changes["language"]
        changes["words"] = {name: changes.pop(f"word-{name}") for name in WORDS}
        if changes.pop("untimed"):
            changes["minutes"] = 0
        if changes.pop("remove_logo"):
            changes["logo"] = ""
        return changes
