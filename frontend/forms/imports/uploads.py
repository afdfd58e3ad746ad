"""The Import page's form, and the numbered fields of its preview."""

from typing import Any

from django import forms
from django.core.files import File
from django.core.files.base import ContentFile
from django.http import QueryDict

from frontend.forms.base import Form
from frontend.forms.fields import MultilineField
from testbank.actions.imports.topic_offers import PASTED


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """A field for several files at once."""

    widget = _SeveralFiles

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        """Check each file, and return them as a list."""
        return [forms.FileField.clean(self, file, initial) for file in data or ()]


class UploadForm(Form):
    """Files of questions, pasted questions, or both."""

    file = FilesField(label="Files", required=False, allow_empty_file=True)
    text = MultilineField(
        "Or paste questions", rows=6, help_text="Numbered questions, GIFT, Aiken or spreadsheet cells."
    )

    def list_files(self) -> "list[File[bytes]]":
        """Return the chosen files, and any pasted text as one more file."""
        text = self.cleaned_data["text"]
        return self.cleaned_data["file"] + ([ContentFile(text.encode(), PASTED)] if text else [])


def find_numbered_fields(data: QueryDict, prefix: str) -> dict[int, str]:
    """Return the name of each field called PREFIX-NUMBER, by its number."""
    endings = {name.removeprefix(f"{prefix}-"): name for name in data if name.startswith(f"{prefix}-")}
    return {int(ending): name for ending, name in endings.items() if ending.isdecimal() and len(ending) < 10}
