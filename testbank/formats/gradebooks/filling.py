"""Writes a gradebook back with one column filled, in a form that its site imports."""

import csv
import io
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from pathlib import PurePosixPath

from testbank.errors import Invalid
from testbank.formats.files.cells import CONTROL
from testbank.formats.files.formula_guard import guard_formula
from testbank.formats.gradebooks import sites
from testbank.formats.gradebooks.gradebook import Gradebook, Site
from testbank.formats.gradebooks.splicing import decode_exactly, splice_column

_HARMLESS = re.compile(r"-|[+-]?[\d.,]+ ?%?")  # Moodle's "no grade", and numbers
_DECIMAL = re.compile(r"-?\d+([.,])\d{1,2}")


@dataclass(frozen=True)
class FilledFile:
    """A gradebook to hand back."""

    name: str
    media_type: str
    data: bytes


def check_new_heading(book: Gradebook, heading: str) -> None:
    """Refuse a heading that the site would drop, or would take for that of another column."""
    taken = {title.casefold() for title in (*book.header.cells, *(one.title for one in book.grade_columns))}
    problem = ""
    if not heading.strip():
        problem = "Give the new column a heading."
    elif guard_formula(heading) != heading or CONTROL.search(heading):
        problem = "A heading must be one line, and not begin with =, +, - or @, as a formula does."
    elif heading.casefold() in taken:
        problem = "The gradebook has a column of this name. Choose that column, or another heading."
    elif book.site is Site.CANVAS and (dropped := sites.CANVAS_TOTALS.search(heading)):
        problem = f"Canvas ignores a column whose heading holds “{dropped[0]}”. Choose another."
    elif book.site is Site.CANVAS and sites.CANVAS_ASSIGNMENT.fullmatch(heading):
        problem = "Canvas takes a number in brackets for an assignment's id. Leave out the brackets."
    elif book.site is Site.BLACKBOARD and "|" in heading:
        problem = "Blackboard takes what follows | for a column's id. Leave it out."
    if problem:
        raise Invalid({"heading": problem})


def fill_column(book: Gradebook, target: int | str, grades: Mapping[int, float], out_of: float) -> FilledFile:
    """Return the gradebook with `grades`, by row, in a column: one that it has, or a new one with a heading.

    Delimited text keeps every other byte. A workbook, or text that the site would not read, becomes CSV.
    """
    mark = _choose_decimal_mark(book)
    cells = {row: _write_grade(grade, mark) for row, grade in grades.items()}
    if isinstance(target, str):
        check_new_heading(book, target)
        column = len(book.header.cells)
        if any(book.header.cells):
            cells[book.header.number] = target
        if book.points_row:
            cells[book.points_row] = _write_grade(out_of, mark)
    elif target in (one.column for one in book.grade_columns):
        column = target
        found = sites.CANVAS_ASSIGNMENT.fullmatch(book.header.cells[column])
        if book.site is Site.CANVAS and found and {"（", "）"} & {found[0][found.start(2) - 1], found[0][-1]}:
            cells[book.header.number] = f"{found[1]} ({int(found[2])})"  # as Canvas wrote it
    else:
        raise Invalid({"column": "That column cannot take grades."})
    path = PurePosixPath(book.source.name)
    if (data := _edit_in_place(book, column, cells)) is None:
        return FilledFile(f"{path.stem} - filled.csv", "text/csv", _write_csv(book, column, cells))
    kind = "tab-separated-values" if book.sheet.delimiter == "\t" else "csv"
    return FilledFile(f"{path.stem} - filled{path.suffix or '.csv'}", f"text/{kind}", data)


def _choose_decimal_mark(book: Gradebook) -> str:
    """Return the file's own mark. Canvas and Moodle read a point in any language."""
    if book.site in (Site.CANVAS, Site.MOODLE):
        return "."
    cells = (cell for row in book.sheet.rows for cell in row.cells)
    marks = {found[1] for cell in cells if (found := _DECIMAL.fullmatch(cell))}
    return "," if marks == {","} or (not marks and book.sheet.delimiter == ";") else "."


def _write_grade(grade: float, mark: str) -> str:
    rounded = Decimal(f"{grade:.9f}").quantize(Decimal("0.01"), ROUND_HALF_UP) + 0
    return f"{rounded:f}".rstrip("0").rstrip(".").replace(".", mark)


def _edit_in_place(book: Gradebook, column: int, cells: Mapping[int, str]) -> bytes | None:
    """Return the file with only these cells changed, or None if it must be written afresh."""
    delimiter = book.sheet.delimiter
    if not delimiter or not (decoded := decode_exactly(book.source)):
        return None
    text, encoding = decoded
    has_preamble = book.header.number > 1 or text.lstrip('\ufeff"').lower().startswith("sep=")
    if book.site is not Site.OTHER and has_preamble:
        return None
    if book.site is Site.CANVAS and (encoding != "utf-8" or delimiter not in ",;"):
        return None
    # Importers want every row as wide as the header.
    widened = {row.number for row in book.sheet.rows if row.number >= book.header.number}
    try:
        return splice_column(text, delimiter, column, cells, widened).encode(encoding)
    except UnicodeEncodeError:  # the new heading is not in the file's code page
        return None


def _write_csv(book: Gradebook, column: int, cells: Mapping[int, str]) -> bytes:
    file = io.StringIO()
    writer = csv.writer(file)
    for row in book.sheet.rows:
        if row.number < book.header.number and book.site is not Site.OTHER:
            continue
        # Text in a workbook would be a formula in CSV.
        own = [cell if _HARMLESS.fullmatch(cell) else guard_formula(cell) for cell in row.cells]
        own += [""] * (column + 1 - len(own))
        own[column] = cells.get(row.number, own[column])
        writer.writerow(own)
    return file.getvalue().encode("utf-8-sig")
