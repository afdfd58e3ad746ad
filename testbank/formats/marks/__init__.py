"""Reads files of marks, which have a row for each student, and writes empty ones to fill in."""

from testbank.formats.marks.columns import ColumnRoles
from testbank.formats.marks.preview import ColumnPreview, preview_columns
from testbank.formats.marks.printed import PrintedQuestion, PrintedVersion
from testbank.formats.marks.scoring import FormMarks, Marks, read_marks
from testbank.formats.marks.students import StudentMarks, read_students
from testbank.formats.marks.templates import write_template

__all__ = [
    "ColumnPreview",
    "ColumnRoles",
    "FormMarks",
    "Marks",
    "PrintedQuestion",
    "PrintedVersion",
    "StudentMarks",
    "preview_columns",
    "read_marks",
    "read_students",
    "write_template",
]
