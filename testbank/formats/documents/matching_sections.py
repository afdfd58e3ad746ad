"""Joins numbered items that share one lettered list into a single matching question."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from testbank.errors import Invalid
from testbank.formats.documents import markers, wording
from testbank.formats.documents.blocks import Block, Role
from testbank.formats.documents.question_blocks import Aside, QuestionBlocks
from testbank.formats.documents.question_parser import QuestionParts

_BESIDE = re.compile(r"(?<=\t)\(?[A-Za-z][.)]\s|(?<=  )\(?[A-Za-z][.)]\s")
_MOST_ITEMS = 26


class _Item(NamedTuple):
    question: QuestionBlocks
    prompt: Block
    options: list[Block]  # the lettered lines beside or below it
    parts: QuestionParts  # of its other lines


def join_matching(
    questions: Sequence[QuestionBlocks], start: int, above: Aside | None, ends: set[int]
) -> tuple[QuestionBlocks, int] | None:
    """Return the matching question that starts at an index, and the index after it. It uses up `above`.

    `ends` has the indexes of the questions that have other text above them.
    """
    first = questions[start]
    lead = above.lines if above and above.section == first.section else []
    listed = next((place for place, line in enumerate(lead) if markers.is_option(line)), len(lead))
    directions = [line for line in lead[:listed] if _directs_matching(line)]
    if not (directions or wording.MATCH.search("".join(first.category[-1:]))):
        return None
    items: list[_Item] = []
    for index, question in enumerate(questions[start : start + _MOST_ITEMS], start):
        if (
            (items and index in ends)
            or question.section != first.section
            or not (item := _read_item(question))
        ):
            break
        items.append(item)
        if item.options and item.prompt is question.lines[0]:
            break
    options = [*lead[listed:], *(option for item in items for option in item.options)]
    starts = sum(not markers.rank(letter) for line in options if (letter := markers.letter_of(line)))
    is_choice = items and wording.PICKS.search(items[-1].prompt.text) and items[-1].options == options
    are_tasks = not directions and all(wording.sets_task(item.prompt.text) for item in items)
    if len(items) < 2 or starts != 1 or is_choice or are_tasks:
        return None
    place = lead.index(directions[0]) if directions else listed
    lines = lead[place:listed] or [Block("Match each item with a letter.", first.place, wraps=False)]
    del lead[place:]
    for number, item in enumerate(items, 1):
        lines.append(replace(item.prompt.splice(0, 0, f"{number}. "), wraps=False, indent=0, spaced=False))
    lines += [*options, *_gather_fields(items)]
    warnings = [warning for item in items for warning in item.question.warnings]
    return replace(first, lines=lines, key=[], warnings=warnings, has_options=True), start + len(items)


def _directs_matching(line: Block) -> bool:
    """Whether a line says to match, and is not the exam's rules for every type of question."""
    kinds = re.findall(markers.KIND_NAMES, line.text, re.IGNORECASE)
    return bool(wording.MATCH.search(line.text)) and all(kind.lower() == "matching" for kind in kinds)


def _read_item(question: QuestionBlocks) -> _Item | None:
    """Return a question as an item to match, if it is one line, with at most lettered lines and a key."""
    prompt, *rest = question.lines
    if not (question.number and prompt.text) or markers.is_option(prompt):
        return None
    options = [line for line in rest if markers.letter_of(line) and not line.role]
    rest = [line for line in rest if line not in options]
    if beside := _BESIDE.search(prompt.text):
        prompt, options = prompt.cut(0, beside.start()), [prompt.cut(beside.start()), *options]
    with suppress(Invalid):
        parts = QuestionParts(replace(question, lines=[prompt, *rest]), False)
        if len(parts.stem) == 1 and not parts.items:
            return _Item(question, prompt, options, parts)
    return None


def _gather_fields(items: Sequence[_Item]) -> list[Block]:
    """Return lines for the items' points, keys and solutions."""
    place, lines = items[-1].question.place, []
    if all("points" in item.parts.fields for item in items):
        total = sum(float(item.parts.fields["points"].replace(",", ".")) for item in items)
        lines.append(Block(f"Points: {total:g}", place))
    keys = [
        f"{number}-{' '.join(line.text for line in answer)}"
        for number, item in enumerate(items, 1)
        for answer in item.parts.answers
    ]
    lines[:0] = [Block(", ".join(keys), place, role=Role.ANSWER)] * bool(keys)
    solutions = {line.text: line for item in items for line in item.parts.solution}
    return [*lines, *(replace(line, role=Role.SOLUTION) for line in solutions.values())]
