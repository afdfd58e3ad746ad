"""Reads a gradebook or a class list, and writes it back with one column of grades filled."""

from testbank.formats.gradebooks.filling import FilledFile, check_new_heading, fill_column
from testbank.formats.gradebooks.gradebook import Columns, Gradebook, GradeColumn, ListedStudent, Site
from testbank.formats.gradebooks.reading import read_gradebook

__all__ = [
    "Columns",
    "FilledFile",
    "GradeColumn",
    "Gradebook",
    "ListedStudent",
    "Site",
    "check_new_heading",
    "fill_column",
    "read_gradebook",
]
