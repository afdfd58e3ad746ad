"""Reads files of marks, which have a row for each student, and writes empty ones to fill in."""

from testbank.formats.marks.printed import PrintedQuestion, PrintedVersion
from testbank.formats.marks.scoring import FormMarks, Marks, read_marks
from testbank.formats.marks.templates import write_template

__all__ = ["FormMarks", "Marks", "PrintedQuestion", "PrintedVersion", "read_marks", "write_template"]
