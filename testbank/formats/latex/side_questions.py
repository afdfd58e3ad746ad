"""Puts in reading order the questions that a table sets side by side."""

import re
from itertools import pairwise

from testbank.formats.documents.blocks import OBJECT, Block
from testbank.formats.latex.vocabulary import QUESTION_WORDS

_LABEL = re.compile(rf"(?:{QUESTION_WORDS}) ?\d{{1,3}}\b(?:\W*\([^()]*\))?", re.IGNORECASE)
_SHORTEST = 12  # characters in a question. Less is a mark in a table of scores


def read_down_columns(rows: list[list[list[Block]]]) -> list[Block]:
    """Return the blocks, question by question, if cells such as "Question 1" head them. Otherwise none."""
    starts = [at for at, row in enumerate(rows) if any(map(_is_labelled, row))]
    if not any(sum(map(_is_labelled, rows[at])) > 1 for at in starts):
        return []
    blocks = [block for row in rows[: starts[0]] for cell in row for block in cell]
    for start, end in pairwise([*starts, len(rows)]):
        band = rows[start:end]
        for place in range(max(map(len, band))):
            column = [block for row in band if place < len(row) for block in row[place]]
            text = _LABEL.sub("", " ".join(block.text for block in column), count=1).strip()
            if _is_labelled(column) and len(text) < _SHORTEST and OBJECT not in text:
                return []
            blocks += column
    return blocks


def _is_labelled(cell: list[Block]) -> bool:
    return bool(cell and _LABEL.match(cell[0].text))
