"""Finds the sections that are themselves questions, as in \\section{Recursion (10 points)}."""

import re
from dataclasses import replace
from itertools import pairwise

from testbank.formats.documents.blocks import Block, Role
from testbank.formats.latex.page import POINTS
from testbank.formats.latex.vocabulary import QUESTION_WORDS

_POINTS = re.compile(rf"(?:^|[(\[]) ?{POINTS} ?(?:$|[)\]])", re.IGNORECASE)
_MENTIONS_POINTS = re.compile(POINTS, re.IGNORECASE)
_NUMBERED = re.compile(rf"(?:(?:{QUESTION_WORDS}) ?\d|\(?\d{{1,3}}[.)](?: |$))", re.IGNORECASE)


def mark_question_sections(blocks: list[Block]) -> list[Block]:
    """Return the blocks, with each heading that has points and no questions below it made a question."""
    marked = list(blocks)
    starts = [at for at, block in enumerate(blocks) if block.heading]
    for start, end in pairwise([*starts, len(blocks)]):
        heading, body = blocks[start], blocks[start + 1 : end]
        has_subsections = end < len(blocks) and blocks[end].heading > heading.heading
        if (
            not (body and _MENTIONS_POINTS.search(heading.text))
            or has_subsections
            or any(map(_starts_question, [heading, *body]))
        ):
            continue
        marked[start] = replace(heading, heading=0, role=Role.QUESTION)
        if found := _POINTS.search(heading.text):
            title = marked[start].cut(0, found.start()) if found.start() else marked[start].cut(found.end())
            marked[start] = replace(title, points=float(found[1].replace(",", ".")))
    return marked


def _starts_question(block: Block) -> bool:
    return block.role is Role.QUESTION or bool(
        not (block.code or block.indent) and _NUMBERED.match(block.text)
    )
