"""Reads files of marks, which have a row for each student, and writes empty ones to fill in."""

from testbank.formats.marks.printed import Printed, Sitting
from testbank.formats.marks.scoring import FormMarks, Marks, read_marks
from testbank.formats.marks.templates import template

__all__ = ["FormMarks", "Marks", "Printed", "Sitting", "read_marks", "template"]
