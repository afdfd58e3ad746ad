"""Finds the sections that are themselves questions, and those whose opening text their questions share."""

import re
from dataclasses import replace
from itertools import pairwise

from testbank.formats.documents.blocks import Block, Picture, Role
from testbank.formats.documents.wording import RULE
from testbank.formats.latex.page import POINTS
from testbank.formats.latex.vocabulary import QUESTION_WORDS
from testbank.formats.markup.maths_delimiters import Formula

_POINTS = re.compile(rf"(?:^|[(\[]) ?{POINTS} ?(?:$|[)\]])", re.IGNORECASE)
_MENTIONS_POINTS = re.compile(POINTS, re.IGNORECASE)
_NUMBERED = re.compile(rf"(?:(?:{QUESTION_WORDS}) ?\d|\(?\d{{1,3}}[.)](?: |$))", re.IGNORECASE)
_SETS_SCENE = re.compile(
    r"(?:\w+\W+)?(?:re-?)?consider|suppose|assume|imagine|let "
    r"|soit |on considère|sei |gegeben|betrachte|sea |seja |sia ",
    re.IGNORECASE,
)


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


def mark_section_passages(blocks: list[Block]) -> list[Block]:
    """Return the blocks, with the model or data that opens a section made the passage of its one list."""
    marked = list(blocks)
    starts = [at for at, block in enumerate(blocks) if block.heading]
    for start, end in pairwise([*starts, len(blocks)]):
        body = blocks[start + 1 : end]
        items = [at for at, block in enumerate(body) if _starts_question(block)]
        if len(items) < 2 or not items[0] or _NUMBERED.match(blocks[start].text):
            continue
        opening, listed = body[: items[0]], body[items[0] : items[-1]]
        is_one_list = all(
            block.indent or block.code or block.role or _starts_question(block) for block in listed
        )
        is_marked = any(block.role not in (None, Role.PART, Role.ANSWER, Role.SOLUTION) for block in body)
        if is_one_list and not is_marked and not opening[0].code and _gives_material(opening):
            marked[start + 1] = replace(opening[0], role=Role.PASSAGE)
    return marked


def _gives_material(blocks: list[Block]) -> bool:
    if _SETS_SCENE.match(blocks[0].text):
        return True
    things = [look.thing for block in blocks for look in block.looks if look.thing]
    formulas = [thing for thing in things if isinstance(thing, Formula)]
    is_shown = any(isinstance(thing, Picture) for thing in things) or any(one.display for one in formulas)
    return (is_shown or len(formulas) > 2) and not any(RULE.search(block.text) for block in blocks)


def _starts_question(block: Block) -> bool:
    return block.role is Role.QUESTION or bool(
        not (block.code or block.indent) and _NUMBERED.match(block.text)
    )
