"""Splits delimited text, such as CSV, into rows, and guesses its delimiter."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from testbank.formats.files.cells import quote_text, trim_cell

DELIMITERS = ",;\t|"
HEADER_SEARCH_ROWS = 50
MAX_COLUMNS = 16_384  # as many as a spreadsheet has
_HEADINGS_SAMPLED = 200
_SEP_LINE = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*\n', re.IGNORECASE)
# A comma is the likeliest of them to stand inside a cell, so it loses a tie.
_BY_PREFERENCE = ",|;\t"

IsHeading = Callable[[str], bool]


@dataclass(frozen=True)
class Row:
    """A row's trimmed cells, and its number in a spreadsheet. With a `problem`, do not trust the cells."""

    number: int
    cells: tuple[str, ...]
    problem: str = ""


def strip_sep_line(text: str) -> str:
    """Return the text without the `sep=;` line by which a file may declare its delimiter to Excel."""
    return text[declared.end() :] if (declared := _SEP_LINE.match(text)) else text


def guess_delimiter(text: str, is_heading: IsHeading, *, has_header: bool = False) -> str:
    """Return the character that parts the cells, or "" for a file of one column.

    The one that brings out the most known headings wins, then the one that gives the most even rows. Any cell
    may read like a heading by chance, so it takes two in a row, unless the caller knows that there is a
    header.
    """
    declared = _SEP_LINE.match(text)
    marks, body = declared[1] if declared else DELIMITERS, strip_sep_line(text)
    tops = {mark: list(islice(split_rows(body, mark), HEADER_SEARCH_ROWS)) for mark in marks}

    def count_headings(row: Row) -> int:
        return sum(map(is_heading, set(row.cells[:_HEADINGS_SAMPLED])))

    headings = {mark: max(map(count_headings, rows), default=0) for mark, rows in tops.items()}

    def rank(mark: str) -> tuple[float, ...]:
        convincing = has_header or headings[mark] > 1
        return headings[mark] if convincing else 0, *_measure_evenness(tops[mark]), _BY_PREFERENCE.find(mark)

    best = max(marks, key=rank)
    rows = [row for row in tops[best] if not is_markdown_decoration(row)]
    if headings[best] != 1 or not rows:
        return best
    header = max(rows, key=count_headings) if has_header else rows[0]
    # A lone heading means one column, in which commas are only commas.
    return "" if len(header.cells) == 1 and count_headings(header) else best


def split_rows(text: str, delimiter: str) -> Iterator[Row]:
    """Yield the rows that hold anything, each as wide as it was written.

    The csv module will not do: when strict it refuses a space after a closing quotation mark, and otherwise
    it drops the marks of `"Cogito" means what?` and lets an unclosed one swallow rows.
    """
    end = re.escape(delimiter) + r"\n"
    pattern = re.compile(rf'[ \xa0]*+(?:"((?:[^"]++|"")*+)"[ \xa0]*+|([^{end}]*+))([{end}]\n*+|\Z)')
    number, problem = 1, ""
    cells: list[str] = []
    for match in pattern.finditer(text):
        enclosed, bare, ending = match.groups()
        if enclosed is not None:
            cells.append(trim_cell(enclosed.replace('""', '"')))
        else:
            cells.append(bare.strip())
            if bare.startswith('"') and bare.count('"') % 2 and not problem:
                problem = (
                    f"The quotation mark that opens {quote_text(bare[1:])} is not closed at the end of its "
                    'cell. Close it, and double any quotation mark inside the cell ("").'
                )
        if len(cells) > MAX_COLUMNS:
            yield Row(number, (), f"The row has more than {MAX_COLUMNS:,} cells.")
            return
        if ending != delimiter or not ending:
            if any(cells):
                yield Row(number, tuple(cells), problem)
            number, cells, problem = number + ending.count("\n"), [], ""


def is_markdown_decoration(row: Row) -> bool:
    """Whether the row is the code fence round a table copied out of Markdown, or its header's rule."""
    if len(row.cells) > 2 and not row.cells[0] and row.cells[1].lstrip(":").startswith("---"):
        return not "".join(row.cells).strip(":-")
    return row.cells in (("```",), ("```csv",))


def describe_surplus(cell: str, delimiter: str) -> str:
    """Return the message for a row that has more cells than the header, from this cell on."""
    return (
        f"The row has more cells than the header, from {quote_text(cell)} on. "
        f"Put quotation marks round any cell that holds {_name_delimiter(delimiter)}."
    )


def _measure_evenness(rows: list[Row]) -> tuple[float, int]:
    """Return how much the rows look like a table, and their commonest width."""
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1 and not row.problem)
    width, alike = max(widths.items(), key=lambda pair: pair[::-1], default=(0, 0))
    torn = sum(any(map(_is_torn, row.cells)) for row in rows)
    return (widths.total() + alike / 2 - torn) / (len(rows) or 1), width


def _is_torn(cell: str) -> bool:
    """Whether it looks cut at the wrong places: half a quotation, or a question with the next cell on it."""
    return bool(cell.count('"') % 2 or re.search(r'[?？"][,;|\t]\S', cell))


def _name_delimiter(delimiter: str) -> str:
    return {",": "a comma", ";": "a semicolon", "\t": "a tab"}.get(delimiter, f"“{delimiter}”")
