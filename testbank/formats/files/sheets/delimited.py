"""A CSV file as a sheet, whatever parts its cells."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import islice

from testbank.formats.files.sheets.sheet import Allowance, Sheet
from testbank.formats.files.source import Source
from testbank.formats.files.tables import HEADER_SEARCH_ROWS, Row, possible_delimiters, split_rows

# A comma is the likeliest of them to stand inside a cell, so it loses a tie.
_BY_PREFERENCE = ",|;\t"


def read(source: Source, is_heading: Callable[[str], bool]) -> Sheet:
    rows, delimiter = first_rows(source, is_heading)
    text, _ = possible_delimiters(source.text)
    every = (row for row in split_rows(text, delimiter) if not _is_fence(row))
    sheet = Allowance(source.name).sheet("", every if rows else ())
    sheet.delimiter = delimiter
    return sheet


def first_rows(source: Source, is_heading: Callable[[str], bool]) -> tuple[list[Row], str]:
    """The top of the file, and the delimiter that suits it best."""
    text, delimiters = possible_delimiters(source.text)
    tops = {mark: list(islice(split_rows(text, mark), HEADER_SEARCH_ROWS)) for mark in delimiters}
    best = max(tops, key=lambda mark: (*_fit(tops[mark], is_heading), _BY_PREFERENCE.find(mark)))
    rows = [row for row in tops[best] if not _is_fence(row)]
    if rows and len(rows[0].cells) == 1 and is_heading(rows[0].cells[0]) and _headings(rows, is_heading) < 2:
        # A lone heading means one column, in which commas are only commas.
        return list(islice(split_rows(text, ""), HEADER_SEARCH_ROWS)), ""
    return rows, best


def _headings(rows: list[Row], is_heading: Callable[[str], bool]) -> int:
    return max((sum(map(is_heading, set(row.cells[:200]))) for row in rows), default=0)


def _fit(rows: list[Row], is_heading: Callable[[str], bool]) -> tuple[int, float, int]:
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1 and not row.problem)
    width, alike = max(widths.items(), key=lambda pair: pair[::-1], default=(0, 0))
    torn = sum(any(map(_is_torn, row.cells)) for row in rows)
    headings = _headings(rows, is_heading)
    return headings if headings > 1 else 0, (widths.total() + alike / 2 - torn) / (len(rows) or 1), width


def _is_torn(cell: str) -> bool:
    """Whether it looks cut at the wrong places: half a quotation, or a question with the next cell on it."""
    return bool(cell.count('"') % 2 or re.search(r'[?？"][,;|\t]\S', cell))


def _is_fence(row: Row) -> bool:
    """What stands round a table copied out of Markdown, or under its header."""
    if len(row.cells) > 2 and not row.cells[0] and row.cells[1].lstrip(":").startswith("---"):
        return not "".join(row.cells).strip(":-")
    return row.cells in (("```",), ("```csv",))
