"""Reads and writes the rows of passages.csv, and the cell by which a question names its passage."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from testbank.content import Entry, Passage
from testbank.errors import Invalid
from testbank.formats.bank_files.label_cells import read_labels
from testbank.formats.files.cells import CONTROL, quote_text, write_number

PASSAGE_COLUMNS = ("id", "title", "text", "minutes")
MAX_TITLE_LENGTH = 200
# Chinese, Japanese and Thai have no spaces, so a run of their letters is text.
_LIKE_ID = re.compile(r"(?:(?![\u0e00-\u0eff\u2e80-\u9fff])[\w.:/#-]){1,200}")
_LIKE_NAME = re.compile(r"[\w #-]{1,40}")


def read_passage_row(cells: Mapping[str, str]) -> Passage:
    """Return the passage in a row's cells. `Invalid` is keyed by the column at fault."""
    title = CONTROL.sub(" ", cells.get("title", ""))
    if not cells["id"]:
        raise Invalid({"id": "The passage has no id, so no question can name it."})
    if not cells["text"]:
        raise Invalid({"text": "The passage has no text."})
    if len(title) > MAX_TITLE_LENGTH:
        raise Invalid({"title": f"The title has {len(title):,} characters; the limit is {MAX_TITLE_LENGTH}."})
    minutes = read_labels({"minutes": cells.get("minutes", "")}).minutes
    return Passage(cells["text"], cells["id"], title, minutes)


def write_passage_row(passage: Passage) -> dict[str, str]:
    """Return the passage's cells, by column."""
    minutes = "" if passage.minutes is None else write_number(passage.minutes)
    return {"id": passage.id, "title": passage.title, "text": passage.text, "minutes": minutes}


def find_passage(cell: str, passages: Mapping[str, Passage]) -> Passage | None:
    """Return the passage that a question's cell names or holds. An id that none has raises `Invalid`."""
    if not cell or cell in passages:
        return passages.get(cell)
    if _LIKE_ID.fullmatch(cell) or (passages and _LIKE_NAME.fullmatch(cell)):
        hint = "List it in passages.csv or on a sheet named passages, or put its whole text in this cell."
        raise Invalid({"passage": f"No passage has the id {quote_text(cell)}. {hint}"})
    return Passage(cell)


def name_passages(entries: Iterable[Entry]) -> dict[Passage, Passage]:
    """Return each passage that needs a row of its own, with an id that no other has.

    One that is nothing but a text stands in its questions' cells.
    """
    named: dict[Passage, Passage] = {}
    taken: set[str] = set()
    for passage in filter(None, dict.fromkeys(entry.content.passage for entry in entries)):
        if passage == Passage(passage.text) and len(passage.text.split()) > 20:
            continue
        key, number = passage.identity, 1
        while key in taken:  # questions may hold different versions of one passage
            number += 1
            key = f"{passage.identity[:190]}-{number}"
        taken.add(key)
        named[passage] = replace(passage, id=key)
    return named


def describe_unused_passages(passages: Mapping[str, Passage], entries: Iterable[Entry]) -> list[str]:
    """Return a note that lists the passages that no question names, if there are any."""
    used = {entry.content.passage.id for entry in entries if entry.content.passage}
    unused = [quote_text(key) for key in passages if key not in used]
    more = f" and {len(unused) - 30:,} more" if len(unused) > 30 else ""
    return [f"Passages with no question were left out: {', '.join(unused[:30])}{more}."] if unused else []
