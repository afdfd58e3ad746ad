"""Any spreadsheet file as numbered rows of text, with no header assumed."""

from collections.abc import Callable

from testbank.formats.files.sheets import delimited, other_workbooks, xlsx
from testbank.formats.files.sheets.sheet import Sheet
from testbank.formats.files.source import Source

__all__ = ["Sheet", "is_workbook", "read_sheets"]


def is_workbook(source: Source) -> bool:
    return xlsx.is_xlsx(source) or other_workbooks.is_other_workbook(source)


def read_sheets(source: Source, is_heading: Callable[[str], bool] = lambda _: False) -> list[Sheet]:
    """The sheets of a CSV, XLSX, XLS or ODS file that hold anything. An unreadable file raises `Invalid`.

    `is_heading` helps to tell what parts the cells of a CSV file.
    """
    if xlsx.is_xlsx(source):
        sheets = xlsx.read(source)
    elif other_workbooks.is_other_workbook(source):
        sheets = other_workbooks.read(source)
    else:
        sheets = [delimited.read(source, is_heading)]
    return [sheet for sheet in sheets if sheet.rows]
