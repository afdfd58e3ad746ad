"""Asks Typst which images and characters it cannot typeset."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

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


def _make_data(images: Sequence[str] = (), characters: Sequence[str] = ()) -> dict[str, Any]:
    return {"words": {}, "page_size": "a4", "large_print": False, "images": images, "characters": characters}
