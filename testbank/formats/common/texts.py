"""Joins and thins out lists of texts."""

from collections.abc import Iterable


def join_paragraphs(*texts: str) -> str:
    """Join the texts that are not empty as paragraphs of Markdown."""
    return "\n\n".join(filter(None, texts))


def drop_repeats(texts: Iterable[str]) -> tuple[str, ...]:
    """Return the texts in order, without repeats or empty ones."""
    return tuple(dict.fromkeys(filter(None, texts)))
