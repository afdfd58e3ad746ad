"""What the Import page and its preview send."""

from typing import Any

from django import forms
from django.core.files import File
from django.core.files.base import ContentFile
from django.http import QueryDict

from frontend.forms.base import Form, Text
from testbank.actions.imports.uploads import PASTED


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = _SeveralFiles

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return [forms.FileField.clean(self, file, initial) for file in data or ()]


class UploadForm(Form):
    file = FilesField(label="Files", required=False, allow_empty_file=True)
    text = Text(
        "Or paste questions", rows=6, help_text="Numbered questions, GIFT, Aiken or spreadsheet cells."
    )

    def uploads(self) -> "list[File[bytes]]":
        text = self.cleaned_data["text"]
        return self.cleaned_data["file"] + ([ContentFile(text.encode(), PASTED)] if text else [])


def numbered(data: QueryDict, prefix: str) -> dict[int, str]:
    """The name of each field called PREFIX-NUMBER, by its number."""
    endings = {name.removeprefix(f"{prefix}-"): name for name in data if name.startswith(f"{prefix}-")}
    return {int(ending): name for ending, name in endings.items() if ending.isdecimal() and len(ending) < 10}
