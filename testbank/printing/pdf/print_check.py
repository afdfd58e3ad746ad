"""Asks Typst which images and characters it cannot set."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from testbank.printing.pdf.compiler import CannotSet, compile_pdf, query

T = TypeVar("T")


def failing(suspects: Sequence[T], attempt: Callable[[Sequence[T]], object]) -> Iterator[T]:
    """Find by halving the suspects for which `attempt` raises CannotSet."""
    try:
        if suspects:
            attempt(suspects)
    except CannotSet:
        if len(suspects) == 1:
            yield suspects[0]
        else:
            yield from failing(suspects[: len(suspects) // 2], attempt)
            yield from failing(suspects[len(suspects) // 2 :], attempt)


def damaged_images(folder: Path, files: Sequence[str]) -> list[str]:
    return list(failing(files, lambda some: compile_pdf(folder, "proof.typ", _data(images=some))))


def without_a_font(folder: Path, characters: Sequence[str]) -> list[str]:
    return list(query(folder, "proof.typ", _data(characters=characters))) if characters else []


def _data(images: Sequence[str] = (), characters: Sequence[str] = ()) -> dict[str, Any]:
    return {"words": {}, "page_size": "a4", "large_print": False, "images": images, "characters": characters}
