"""Delimited text as rows of text, numbered as a spreadsheet numbers them."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice

from testbank.errors import Invalid

DELIMITERS = ",;\t|"
HEADER_SEARCH_ROWS = 50
MAX_COLUMNS = 16_384  # as many as a spreadsheet has
_SEP_LINE = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*\n', re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d{1,2})?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Row:
    """One trimmed cell for each column. With a `problem`, the cells are not to be trusted."""

    number: int
    cells: tuple[str, ...]
    problem: str = ""


@dataclass(frozen=True)
class Table:
    """The header as typed, and the rows under it that are not empty."""

    header: Row
    rows: list[Row]


class _Unreadable(Exception):
    """Nothing from this row on can be read."""

    def __init__(self, number: int, reason: str) -> None:
        super().__init__(number, reason)
        self.number, self.reason = number, reason


def read_table(text: str, name: str, expected: Collection[str], max_rows: int) -> Table:
    """Split decoded text into a header and rows.

    The header is the early row that holds most of the `expected` headings (in `plain_name` form), so
    title rows are passed over. Failing that, it is the first of the widest rows.
    """
    text, delimiters = possible_delimiters(text)
    try:
        header, delimiter = _find_header(text, delimiters, expected)
    except _Unreadable as error:
        raise Invalid(f"{name}, row {error.number}: {error.reason}") from None
    if not header.cells:
        raise Invalid(f"{name}: The file is empty.")
    rows = list(islice(_rows_under(header, text, delimiter), max_rows + 1))
    if len(rows) > max_rows:
        raise Invalid(f"{name}: The file has more than {max_rows:,} rows, which is the limit.")
    return Table(header, rows)


def possible_delimiters(text: str) -> tuple[str, str]:
    """The text without any `sep=` line, and the characters that may part its cells."""
    declared = _SEP_LINE.match(text)
    return (text[declared.end() :], declared[1]) if declared else (text, DELIMITERS)


def surplus_problem(cell: str, delimiter: str) -> str:
    return (
        f"The row has more cells than the header, from {quoted(cell)} on. "
        f"Put quotation marks round any cell that holds {_spoken(delimiter)}."
    )


def plain_name(heading: str) -> str:
    """A heading or keyword without its case, padding and punctuation: " Bloom Level" is "bloom_level"."""
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", heading).casefold()))


def read_number(cell: str) -> float:
    """A number with a decimal point or a decimal comma. The ValueError is worded for the user."""
    typed = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if not _NUMBER.fullmatch(typed):
        raise ValueError(f"{quoted(cell)} is not a number.")
    if _THOUSANDS_OR_DECIMAL.fullmatch(typed):
        whole, decimal = typed.replace(",", ""), float(typed.replace(",", "."))
        raise ValueError(f"“{cell}” could be {whole} or {decimal:g}. Write the one you mean.")
    return float(typed.replace(",", "."))


def quoted(cell: str) -> str:
    """A cell as a message shows it: on one line, and cut short if long."""
    line = "".join(character if character.isprintable() else " " for character in cell[:60])
    return f"“{line}…”" if len(cell) > 60 else f"“{line}”"


def _find_header(text: str, delimiters: str, expected: Collection[str]) -> tuple[Row, str]:
    best, best_rank, failure = (Row(0, ()), ""), (0, 0), None
    for delimiter in delimiters:
        try:
            for number, cells in islice(_records(text, delimiter), HEADER_SEARCH_ROWS):
                known = len({plain_name(cell[:100]) for cell in cells}.intersection(expected))
                rank = (known, 0 if known else sum(map(bool, cells)))
                if rank > best_rank:
                    # A lone heading means one column, in which commas are only commas.
                    best = Row(number, tuple(cells)), delimiter if len(cells) > 1 else ""
                    best_rank = rank
        except _Unreadable as error:
            failure = failure or error
    if failure and not best_rank[0] and best_rank[1] < 2:
        raise failure
    header, delimiter = best
    width = max((place for place, cell in enumerate(header.cells, 1) if cell), default=0)
    return Row(header.number, header.cells[:width]), delimiter


def _rows_under(header: Row, text: str, delimiter: str) -> Iterator[Row]:
    width = len(header.cells)
    try:
        for number, cells in _records(text, delimiter):
            fitted = (*cells[:width], *[""] * (width - len(cells)))
            if cells == ["```"]:  # closes a table copied out of Markdown
                continue
            # Files joined end to end repeat their header.
            if number <= header.number or (width > 1 and fitted == header.cells):
                continue
            problem = ""
            if surplus := next(filter(None, cells[width:]), ""):
                problem = surplus_problem(surplus, delimiter)
            yield Row(number, fitted, problem)
    except _Unreadable as error:
        yield Row(error.number, ("",) * width, error.reason)


def _spoken(delimiter: str) -> str:
    return {",": "a comma", ";": "a semicolon", "\t": "a tab"}.get(delimiter, f"“{delimiter}”")


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    for row in split_rows(text, delimiter):
        if row.problem:
            raise _Unreadable(row.number, row.problem)
        yield row.number, list(row.cells)


def split_rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that hold anything, each as wide as it was written.

    The csv module will not do: when strict it refuses a space after a closing quotation mark, and
    otherwise it drops the marks of `"Cogito" means what?` and lets an unclosed one swallow rows.
    """
    end = re.escape(delimiter) + r"\n"
    pattern = re.compile(rf'[ \xa0]*+(?:"((?:[^"]++|"")*+)"[ \xa0]*+|([^{end}]*+))([{end}]\n*+|\Z)')
    number, problem = 1, ""
    cells: list[str] = []
    for match in pattern.finditer(text):
        enclosed, bare, ending = match.groups()
        if enclosed is not None:
            cells.append(trim(enclosed.replace('""', '"')))
        else:
            cells.append(bare.strip())
            if bare.startswith('"') and bare.count('"') % 2 and not problem:
                problem = (
                    f"The quotation mark that opens {quoted(bare[1:])} is not closed at the end of its cell. "
                    'Close it, and double any quotation mark inside the cell ("").'
                )
        if len(cells) > MAX_COLUMNS:
            yield Row(number, (), f"The row has more than {MAX_COLUMNS:,} cells.")
            return
        if ending != delimiter or not ending:
            if any(cells):
                yield Row(number, tuple(cells), problem)
            number, cells, problem = number + ending.count("\n"), [], ""


def trim(cell: str) -> str:
    # In Markdown, an indented block of lines is code.
    return cell.rstrip() if cell.startswith("    ") and "\n    " in cell else cell.strip()
