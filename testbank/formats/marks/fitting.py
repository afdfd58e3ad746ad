"""Fits a table that another program wrote, or that leaves the written questions for later, to the paper."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from testbank.errors import Invalid
from testbank.formats.files.delimited import Row
from testbank.formats.marks import zipgrade
from testbank.formats.marks.cells import is_blank, parse_letters, parse_number, parse_truth
from testbank.formats.marks.headings import parse_question_number
from testbank.formats.marks.printed import PrintedQuestion, PrintedVersion
from testbank.formats.marks.table import MarkTable
from testbank.question_types import QuestionType

RowsByVersion = list[tuple[PrintedVersion, list[Row]]]
_FEWEST_TO_JUDGE = 4  # questions, for a key that mostly differs to be another paper's


def drop_unused_columns(table: MarkTable, sittings: Sequence[PrintedVersion]) -> None:
    """Leave out the empty rows of ZipGrade's sheet that lie past the paper's last question."""
    length = max(len(sitting.questions) for sitting in sittings)
    table.questions = [
        column
        for column in table.questions
        if _get_number(table, column) <= length or not all(is_blank(row.cells[column]) for row in table.rows)
    ]


def add_unmarked_columns(table: MarkTable, sittings: Sequence[PrintedVersion]) -> None:
    """Add an empty column for each number that has none, if no version answers it by letters."""
    numbers = {_get_number(table, column) for column in table.questions}
    if not numbers or 0 in numbers:  # columns without numbers are told by their order
        return
    places = [(n, one) for sitting in sittings for n, one in enumerate(sitting.questions, 1)]
    absent = sorted({n for n, _ in places} - {n for n, one in places if one.choices} - numbers)
    width, blanks = len(table.header.cells), ("",) * len(absent)
    table.header = replace(table.header, cells=(*table.header.cells, *(f"Q{n}" for n in absent)))
    table.rows = [replace(row, cells=row.cells + blanks) for row in table.rows]
    table.questions += range(width, width + len(absent))
    table.written = {n: cells + len(absent) * (cells >= width) for n, cells in table.written.items()}


def fit_zipgrade(table: MarkTable, columns: Sequence[int], sat: RowsByVersion) -> RowsByVersion:
    """Check ZipGrade's key against the paper's, and return the rows with its verdicts as the paper's points.

    `columns` holds the table's column for each printed question.
    """
    assert table.zipgrade_header is not None
    if zipgrade.find_numbered(table.zipgrade_header, "stu"):
        _compare_keys(table, sat)
        return sat
    table.notes.append(
        "This export has ZipGrade's points and no letters, so another answer cannot be accepted later. "
        "Its full format has the letters."
    )
    cells = {row.cells[column] for row in table.rows for column in columns}
    if not {parse_number(cell) for cell in cells if not is_blank(cell)} <= {0, 1}:
        return sat
    if any(question.points != 1 for sitting, _ in sat for question in sitting.questions):
        table.notes.append("Each 1 was taken to mean “right”, and earns the question's points on the paper.")
    return [(sitting, [_award_points(row, columns, sitting) for row in rows]) for sitting, rows in sat]


def _award_points(row: Row, columns: Sequence[int], sitting: PrintedVersion) -> Row:
    cells = list(row.cells)
    for column, question in zip(columns, sitting.questions, strict=False):
        if parse_number(cells[column]) == 1:
            cells[column] = repr(question.points)
    return replace(row, cells=tuple(cells))


def _compare_keys(table: MarkTable, sat: RowsByVersion) -> None:
    """Refuse a key that mostly differs, as when versions are mixed up. Note one that differs a little."""
    assert table.zipgrade_header is not None
    key_columns = zipgrade.find_numbered(table.zipgrade_header, "prikey")
    for sitting, rows in sat:
        rows_by_key = defaultdict(list)
        for row in rows:
            rows_by_key[tuple(row.cells[column] for column in key_columns)].append(row)
        for cells, (first, *_) in rows_by_key.items():
            theirs = {n: cell for n, cell in zip(key_columns.values(), cells, strict=True) if cell}
            ours = {n: one for n, one in enumerate(sitting.questions, 1) if one.key and n in theirs}
            if len({theirs[n] for n in ours}) == 1 and len(ours) >= _FEWEST_TO_JUDGE:
                continue  # one letter throughout stands in for a key that was never entered
            differing = [str(n) for n, one in ours.items() if not _agrees(theirs[n], one)]
            whose = f"version {sitting.version}" if sitting.version else "the paper"
            if len(ours) >= _FEWEST_TO_JUDGE and 2 * len(differing) > len(ours):
                raise Invalid(
                    f"{table.where}, row {first.number}: ZipGrade's key differs from that of {whose} on "
                    f"{len(differing)} of {len(ours)} questions, so this may be another paper or version. "
                    "Correct the version, or delete the PriKey columns if the letters are right."
                )
            note = (
                f"ZipGrade's key differs from that of {whose} on question{'s' * (len(differing) > 1)} "
                f"{', '.join(differing)}. The paper's key was used."
            )
            if differing and note not in table.notes:
                table.notes.append(note)


def _agrees(cell: str, question: PrintedQuestion) -> bool:
    if question.type is QuestionType.TRUE_FALSE:
        return parse_truth(cell) in question.key
    right = {place for place, choice in enumerate(question.choices) if choice in question.key}
    theirs = set(parse_letters(cell))
    return theirs == right if question.type is QuestionType.MULTIPLE_ANSWER else bool(theirs & right)


def _get_number(table: MarkTable, column: int) -> int:
    return parse_question_number(table.header.cells[column]) or 0
