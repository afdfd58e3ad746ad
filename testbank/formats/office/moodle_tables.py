"""Reads a question in the layout of Moodle's Word import and export: one table for each question."""

import re
from dataclasses import replace

from testbank.formats.documents.blocks import Block, Role, joined
from testbank.formats.reading import Doubt

_TYPES = {"MC", "MS", "TF", "SA", "NU", "MA", "ES", "CL", "DE", "MW", "DDI", "DDM", "DDT"}
_NUMBER = re.compile(r"[-+]?\d{1,6}(?:[.,]\d{1,9})?")


def read_moodle_table(rows: list[list[list[Block]]], set_aside: list[Block]) -> list[Block]:
    """Return the question's blocks with their roles, or none for another kind of table.

    Settings and feedback that a question has no place for are added to `set_aside`.
    """
    if len(rows) < 2 or len(rows[0]) < 2 or not rows[0][0]:
        return []
    kind, *others = [joined(cell).text for cell in rows[0][1:] if cell] or [""]
    heading = next((at for at, row in enumerate(rows) if row and joined(row[0]).text == "#"), 0)
    if kind not in _TYPES or others or not (heading or (len(rows) > 1 and _is_setting(rows[1]))):
        return []
    filled = [cell for cell in rows[1] if cell]
    points = _read_number(filled[-1]) if filled and heading != 1 else None
    blocks = _give_role(rows[0][0], Role.QUESTION)
    blocks[0] = replace(blocks[0], points=points or None)
    if kind not in ("MC", "MS", "TF", "SA", "NU", "MA", "ES"):
        warning = Doubt(f"Moodle's question type {kind} was read as plain text. Check its blanks and key.")
        blocks[0] = replace(blocks[0], warnings=(*blocks[0].warnings, warning))
    unused = [cell for row in rows[1 : heading + 1 if heading else None] for cell in row]
    answers, solution = [], []
    for row in rows[heading + 1 :] if heading else ():
        label, answer, feedback, grade = (*row, [], [], [], [])[:4]
        if joined(answer).text.lower().startswith("general feedback"):
            solution = _give_role(feedback, Role.SOLUTION)
        elif kind == "MA" and answer and feedback and not joined(answer).text.endswith(":"):
            blocks += _give_role(answer, Role.PART) + _give_role(feedback, Role.ANSWER)
        elif answer and (score := _read_number(grade)) is not None:
            answers.append((answer, score))
            unused.append(feedback)
        else:
            unused += [label, answer, feedback, grade]
    best = max((score for _, score in answers), default=0)
    for answer, score in answers:
        # Part marks beside a full mark are for a near miss; without one, the choices share the mark.
        right = score > 0 and (score == best or best < 100 or kind == "MS")
        if kind in ("MC", "MS", "TF"):
            blocks += _give_role(answer, Role.RIGHT_CHOICE if right else Role.CHOICE)
        elif right:
            blocks += _give_role(answer, Role.ANSWER)
        else:
            unused.append(answer)
    if rest := [joined(cell) for cell in unused if cell]:
        set_aside.append(joined(rest))
    return blocks + solution


def _is_setting(row: list[list[Block]]) -> bool:
    return bool(row) and joined(row[0]).text.endswith(":")


def _read_number(cell: list[Block]) -> float | None:
    text = joined(cell).text.rstrip("% ")
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _give_role(cell: list[Block], role: Role) -> list[Block]:
    return [replace(cell[0], role=role), *cell[1:]] if cell else []
