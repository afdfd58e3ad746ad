"""Reads each student's own row of a file of marks, for when their grades are to be kept."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from string import ascii_lowercase, ascii_uppercase

from testbank.errors import Invalid
from testbank.formats.common.students import is_rounded_id, join_name, read_id
from testbank.formats.files.delimited import Row
from testbank.formats.marks.cells import is_blank, parse_number, read_cell, read_places
from testbank.formats.marks.columns import ColumnRoles
from testbank.formats.marks.printed import PrintedQuestion, PrintedVersion
from testbank.formats.marks.scoring import check_table, prepare_table
from testbank.formats.marks.table import MarkTable, find_table
from testbank.question_types import QuestionType

_LONGEST = 200  # a name or an id


@dataclass(frozen=True)
class StudentMarks:
    """One student's row, by the numbers and letters of their own version."""

    id: str
    name: str
    form: int
    version: str
    answers: dict[str, str] = field(default_factory=dict)  # "3" → "B", "AC", "T", or "" for no answer
    marks: dict[str, float] = field(default_factory=dict)  # "4" or "4a" → points; absent if not marked yet
    doubts: list[str] = field(default_factory=list)  # the numbers with several marks where one was asked for


def read_students(
    data: bytes, name: str, sittings: Sequence[PrintedVersion], chosen: ColumnRoles | None = None
) -> tuple[list[StudentMarks], list[str]]:
    """Return each student's marks, and notes that name none of them. It refuses what `read_marks` does.

    But a written question may have no column, or an empty one, and is then left to be marked later.
    """
    table = find_table(data, name, chosen)
    columns = prepare_table(table, sittings, written_later=True)
    _, sat = check_table(table, columns, sittings)
    if table.id_column is None and not table.name_columns:
        raise Invalid(
            f"{table.where}: Grades need a column of ids or names. Head it Student ID, or choose it."
        )
    marked = {name for sitting, rows in sat for name in _list_marked(table, columns, sitting, rows)}
    students = {}
    for sitting, rows in sat:
        for row in rows:
            student = students[row.number] = _start_student(table, row, sitting)
            for number, (question, column) in enumerate(zip(sitting.questions, columns, strict=False), 1):
                for part, at, own in _list_cells(table, row, column, question):
                    is_marked = (sitting.form, question.item, part) in marked
                    _add_cell(student, f"{number}{part}", row.cells[at], own, is_marked)
    return [students[number] for number in sorted(students)], table.notes


def _start_student(table: MarkTable, row: Row, sitting: PrintedVersion) -> StudentMarks:
    id = "" if table.id_column is None else read_id(row.cells[table.id_column])
    if table.id_column is not None and is_rounded_id(id):
        raise Invalid(
            f"{table.locate(row, table.id_column)}: A spreadsheet has rounded this id. "
            "Format the column as text, and enter the ids again."
        )
    name = join_name(row.cells[column] for column in table.name_columns)
    return StudentMarks(id[:_LONGEST], name[:_LONGEST], sitting.form, sitting.version or "A")


def _list_cells(
    table: MarkTable, row: Row, column: int, question: PrintedQuestion
) -> list[tuple[str, int, PrintedQuestion]]:
    """Return the letter, the column and the worth of each part, or else the same for the whole question."""
    parts = table.parts.get(column, {}) if question.parts else {}
    has_whole_mark = column not in parts.values() and not is_blank(row.cells[column])
    if not parts or (has_whole_mark and all(is_blank(row.cells[at]) for at in parts.values())):
        return [("", column, question)]
    worth = zip(ascii_lowercase, question.parts, strict=False)
    return [(part, parts[part], replace(question, points=points)) for part, points in worth if part in parts]


def _list_marked(
    table: MarkTable, columns: Sequence[int], sitting: PrintedVersion, rows: Sequence[Row]
) -> Iterator[tuple[int, int, str]]:
    """Yield the form, item and part of each cell that is filled in."""
    for question, column in zip(sitting.questions, columns, strict=False):
        for row in rows:
            for part, at, _ in _list_cells(table, row, column, question):
                if not is_blank(row.cells[at]):
                    yield sitting.form, question.item, part


def _add_cell(
    student: StudentMarks, name: str, cell: str, question: PrintedQuestion, is_marked: bool
) -> None:
    """Add a checked cell. An empty one earns nothing, unless nobody has a mark for that written question."""
    if parse_number(cell) is not None:
        student.marks[name] = read_cell(cell, question)[0]
    elif question.choices:
        places = [] if is_blank(cell) else sorted(read_places(cell, question, allow_several=True))
        letters = "TF" if question.type is QuestionType.TRUE_FALSE else ascii_uppercase
        student.answers[name] = "".join(letters[place] for place in places)
        if len(places) > 1 and question.type is not QuestionType.MULTIPLE_ANSWER:
            student.doubts.append(name)
    elif is_marked:
        student.marks[name] = 0.0
