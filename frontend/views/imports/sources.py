"""Typesetting the source of a preview's rows, a page at a time so that reading a file stays quick."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from testbank.content import MAX_CHARACTERS, Content
from testbank.models import ImportRow
from testbank.printing import render_html

_MOST_BLOCKS = 200  # of one row
_LIST_MARKER = re.compile(r"^(\*?\(?\w{1,6})([.)])(?=\s)")


@dataclass(frozen=True)
class TypesetSource:
    """A row's source: the HTML of its first blocks, and how many more it has."""

    blocks: list[str]
    unshown: int


def typeset_sources(rows: Sequence[ImportRow]) -> list[TypesetSource]:
    """Return the source of each row."""
    texts = list(dict.fromkeys(block for row in rows for block in row.excerpt[:_MOST_BLOCKS]))
    rendered = (
        render_html([Content(_escape_marker(text[:MAX_CHARACTERS])) for text in texts]) if texts else []
    )
    html = {text: each.question for text, each in zip(texts, rendered, strict=True)}
    return [
        TypesetSource([html[block] for block in row.excerpt[:_MOST_BLOCKS]], len(row.excerpt[_MOST_BLOCKS:]))
        for row in rows
    ]


def _escape_marker(block: str) -> str:
    """Keep a typed "1." or "*b)" as it was typed, where Markdown would make a list or italics of it."""
    return _LIST_MARKER.sub(lambda found: found[1].replace("*", r"\*") + "\\" + found[2], block)
