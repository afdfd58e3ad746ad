"""Asks Typst which images and characters it cannot typeset."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from testbank.errors import Invalid
from testbank.printing.fonts import find_uncommon_characters
from testbank.printing.languages import get_language
from testbank.printing.pdf import templates
from testbank.printing.typst.compiler import TypstFailed, compile_pdf, query_metadata

T = TypeVar("T")


def find_failures(suspects: Sequence[T], attempt: Callable[[Sequence[T]], object]) -> Iterator[T]:
    """Yield each suspect for which `attempt` raises `TypstFailed`, found by halving the list."""
    try:
        if suspects:
            attempt(suspects)
    except TypstFailed:
        if len(suspects) == 1:
            yield suspects[0]
        else:
            yield from find_failures(suspects[: len(suspects) // 2], attempt)
            yield from find_failures(suspects[len(suspects) // 2 :], attempt)


def find_damaged_images(folder: Path, files: Sequence[str]) -> list[str]:
    """Return those of the image files in `folder` that Typst cannot read."""
    return list(
        find_failures(files, lambda some: compile_pdf(folder, templates.PRINT_CHECK, _make_data(images=some)))
    )


def find_missing_characters(folder: Path, characters: Sequence[str]) -> list[str]:
    """Return those of the characters that no font on this machine has."""
    return (
        list(query_metadata(folder, templates.PRINT_CHECK, _make_data(characters=characters)))
        if characters
        else []
    )


@cache
def require_font(code: str) -> None:
    """Raise `Invalid` if this machine has no font for a language's fixed words.

    Only success is remembered, so a font can be installed while the site runs.
    """
    language = get_language(code)
    needed = find_uncommon_characters("".join([*language.words.values(), *language.phrases.values()]))
    with tempfile.TemporaryDirectory(prefix="testbank-") as folder:
        if find_missing_characters(Path(folder), needed):
            raise Invalid(
                f"This machine has no font for the paper's language, {language.name}, so a PDF would show "
                "empty boxes. Use the Word file, or ask whoever runs Testbank to install the Noto fonts "
                "(for Chinese on Debian or Ubuntu, the package fonts-noto-cjk)."
            )


def _make_data(images: Sequence[str] = (), characters: Sequence[str] = ()) -> dict[str, Any]:
    return {"words": {}, "page_size": "a4", "large_print": False, "images": images, "characters": characters}
