"""Reads delimited text whose header is known to be there, as in a bank file."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice

from testbank.errors import Invalid
from testbank.formats.files.cells import normalise_name
from testbank.formats.files.delimited import (
    HEADER_SEARCH_ROWS,
    Row,
    describe_surplus,
    guess_delimiter,
    split_rows,
    strip_sep_line,
)


@dataclass(frozen=True)
class Table:
    """The header as typed, and the rows under it that are not empty."""

    header: Row
    rows: list[Row]


class _BrokenRow(Exception):
    """Nothing from this row on can be read."""

    def __init__(self, number: int, reason: str) -> None:
        super().__init__(number, reason)
        self.number, self.reason = number, reason


def read_table(text: str, name: str, expected: Collection[str], max_rows: int) -> Table:
    """Split decoded text into a header and rows.

    The header is the early row that holds most of the `expected` headings (as `normalise_name` gives them),
    so title rows are passed over. Failing that, it is the first of the widest rows.
    """
    delimiter = guess_delimiter(text, lambda cell: normalise_name(cell[:100]) in expected, has_header=True)
    text = strip_sep_line(text)
    try:
        header = _find_header(text, delimiter, expected)
    except _BrokenRow as error:
        raise Invalid(f"{name}, row {error.number}: {error.reason}") from None
    if not header.cells:
        raise Invalid(f"{name}: The file is empty.")
    rows = list(islice(_read_rows_under(header, text, delimiter), max_rows + 1))
    if len(rows) > max_rows:
        raise Invalid(f"{name}: The file has more than {max_rows:,} rows, which is the limit.")
    return Table(header, rows)


def _find_header(text: str, delimiter: str, expected: Collection[str]) -> Row:
    header, best_rank = Row(0, ()), (0, 0)
    try:
        for number, cells in islice(_split_until_broken(text, delimiter), HEADER_SEARCH_ROWS):
            known = len({normalise_name(cell[:100]) for cell in cells}.intersection(expected))
            rank = (known, 0 if known else sum(map(bool, cells)))
            if rank > best_rank:
                header, best_rank = Row(number, tuple(cells)), rank
    except _BrokenRow:
        if best_rank < (0, 2):  # nothing above the broken row could be a header
            raise
    width = max((place for place, cell in enumerate(header.cells, 1) if cell), default=0)
    return Row(header.number, header.cells[:width])


def _read_rows_under(header: Row, text: str, delimiter: str) -> Iterator[Row]:
    width = len(header.cells)
    try:
        for number, cells in _split_until_broken(text, delimiter):
            fitted = (*cells[:width], *[""] * (width - len(cells)))
            if cells == ["```"]:  # closes a table copied out of Markdown
                continue
            # Files joined end to end repeat their header.
            if number <= header.number or (width > 1 and fitted == header.cells):
                continue
            problem = ""
            if surplus := next(filter(None, cells[width:]), ""):
                problem = describe_surplus(surplus, delimiter)
            yield Row(number, fitted, problem)
    except _BrokenRow as error:
        yield Row(error.number, ("",) * width, error.reason)


def _split_until_broken(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    for row in split_rows(text, delimiter):
        if row.problem:
            raise _BrokenRow(row.number, row.problem)
        yield row.number, list(row.cells)
