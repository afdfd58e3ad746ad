"""Reads the columns of a question's parts, such as 3a and 3b, and adds them up."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from string import ascii_lowercase

from testbank.formats.files.delimited import Row
from testbank.formats.marks.cells import is_blank, read_cell
from testbank.formats.marks.headings import parse_part_letter, parse_question_number
from testbank.formats.marks.printed import PrintedQuestion, PrintedVersion
from testbank.formats.marks.table import MarkTable

_ROUNDING = 0.011  # between a question's mark and the sum of its parts'


class PartError(ValueError):
    """A mistake in the marks of a question's parts, worded for the user, with the column that holds it."""

    def __init__(self, column: int, message: str) -> None:
        super().__init__(message)
        self.column = column


def fold_part_columns(table: MarkTable, sittings: Sequence[PrintedVersion]) -> None:
    """Leave one column for each number in `table.questions`, and put its parts' columns in `table.parts`.

    That one is the whole question's, or else the first part's. It is done only for the numbers at which
    some version has a question with parts.
    """
    with_parts = {n for sitting in sittings for n, one in enumerate(sitting.questions, 1) if one.parts}
    found: dict[int, dict[str, int]] = defaultdict(dict)
    for column in table.questions:
        heading = table.header.cells[column]
        if (number := parse_question_number(heading)) is not None and number in with_parts:
            found[number].setdefault(parse_part_letter(heading), column)  # a repeat is refused later
    for columns in found.values():
        kept = columns.pop("") if "" in columns else columns[min(columns)]
        if columns:
            table.parts[kept] = columns
            table.questions = [one for one in table.questions if one == kept or one not in columns.values()]


def add_up_parts(table: MarkTable, row: Row, column: int, question: PrintedQuestion, number: int) -> str:
    """Return a student's cell for a whole question: the sum of its parts, if they were marked one by one.

    `column` is a key of `table.parts`. A mistake raises `PartError`.
    """
    columns = table.parts[column]
    has_own_column = column not in columns.values()
    filled = {letter: at for letter, at in columns.items() if not is_blank(row.cells[at])}
    if not question.parts:
        # With no column for the whole question, its mark stands in the first part's.
        if stray := [at for at in filled.values() if at != column]:
            heading = f"Q{number}{'' if has_own_column else min(columns)}"
            raise PartError(
                stray[0], f"On this student's paper it has no parts. Put its mark under {heading}."
            )
        return row.cells[column]
    if not filled:
        return row.cells[column]
    worth = dict(zip(ascii_lowercase, question.parts, strict=False))
    if missing := [f"Q{number}{letter}" for letter in worth if letter not in columns]:
        raise PartError(
            min(filled.values()),
            f"No column is headed {', '.join(missing)}. Give every part a column, or the question just one.",
        )
    total = 0.0
    for letter, at in filled.items():
        if letter not in worth:
            raise PartError(at, f"On this student's paper it has no part ({letter}).")
        total += _read_points(row, at, replace(question, points=worth[letter]), f"Part ({letter}): ")
    whole = has_own_column and not is_blank(row.cells[column])
    if whole and abs(_read_points(row, column, question) - total) > _ROUNDING:
        raise PartError(
            column, f"Its parts add up to {total:g}, which is not this mark. Correct or empty it."
        )
    return f"{total:f}"


def _read_points(row: Row, column: int, question: PrintedQuestion, lead: str = "") -> float:
    try:
        return read_cell(row.cells[column], question)[0]
    except ValueError as error:
        raise PartError(column, f"{lead}{error}") from None
