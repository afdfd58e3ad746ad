"""Reads any spreadsheet file as numbered rows of text, with no header assumed."""

from collections.abc import Callable

from testbank.formats.files.sheets import csv_files, other_workbooks, xlsx
from testbank.formats.files.sheets.sheet import Sheet
from testbank.formats.files.source import Source

__all__ = ["Sheet", "is_workbook", "read_sheets"]


def is_workbook(source: Source) -> bool:
    """Whether the file is an XLSX, XLS, XLSB or ODS workbook."""
    return xlsx.is_xlsx(source) or other_workbooks.is_other_workbook(source)


def read_sheets(source: Source, is_heading: Callable[[str], bool] = lambda _: False) -> list[Sheet]:
    """Return the sheets of a CSV file or workbook that hold anything.

    `is_heading` helps to guess a CSV file's delimiter. An unreadable file raises `Invalid`.
    """
    if xlsx.is_xlsx(source):
        sheets = xlsx.read(source)
    elif other_workbooks.is_other_workbook(source):
        sheets = other_workbooks.read(source)
    else:
        sheets = [csv_files.read(source, is_heading)]
    return [sheet for sheet in sheets if sheet.rows]
