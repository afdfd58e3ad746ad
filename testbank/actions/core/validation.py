"""Checking and tidying what a user sent."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models

from assembly import InputError
from testbank.errors import Invalid

LONGEST_NAME = 200


def validate_row(row: models.Model, *exclude: str) -> None:
    """Run a model's own validation, and raise its errors as `Invalid`.

    An error in `slug` is reported under "id", which is what users call it.
    """
    try:
        row.full_clean(exclude=exclude)
    except ValidationError as error:
        names = {NON_FIELD_ERRORS: "", "slug": "id"}
        raise Invalid(
            {names.get(name, name): texts[0] for name, texts in error.message_dict.items()}
        ) from None


@contextmanager
def translate_engine_errors() -> Iterator[None]:
    """Raise the engine's `InputError` as `Invalid`, with the same fields."""
    try:
        yield
    except InputError as error:
        raise Invalid(error.errors) from None


def tidy_name(text: str) -> str:
    """Return the text as one short line, with no control characters."""
    printable = "".join(c if c >= " " and c != "\x7f" else " " for c in text)
    return " ".join(printable.split())[:LONGEST_NAME].strip()
