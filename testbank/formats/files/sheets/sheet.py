"""A sheet, and how much one may hold."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from testbank.formats.files.delimited import Row
from testbank.formats.files.limits import MAX_UNPACKED_MB, MB, OverLimit

MAX_ROWS = 200_000
MAX_WIDTH = 2_000
MAX_CELLS = 10_000_000
MAX_SHEETS = 500


@dataclass
class Sheet:
    """A sheet as equally wide rows. Empty ones are left out, and the others keep their numbers."""

    name: str  # empty for a CSV file
    where: str  # for messages: "bank.xlsx, sheet “Week 1”"
    rows: list[Row]
    delimiter: str = ""
    hidden: bool = False
    notes: list[str] = field(default_factory=list)
    pictures: dict[int, list[tuple[int, bytes]]] = field(default_factory=dict)  # row → (column, picture)
    marks: dict[int, dict[int, frozenset[str]]] = field(default_factory=dict)  # row → column → bold, colours


class SheetBuilder:
    """Builds one file's sheets, and refuses an oversized file before it fills the memory."""

    def __init__(self, file_name: str) -> None:
        self._file_name = file_name
        self._rows = self._cells = self._sheets = self._characters = 0

    def build(self, name: str, rows: Iterable[Row]) -> Sheet:
        """Return a sheet of these rows, counting them against the file's limits."""
        where = f"{self._file_name}, sheet “{name}”" if name else self._file_name
        self._sheets += 1
        if self._sheets > MAX_SHEETS:
            raise self._make_error(f"{MAX_SHEETS:,} sheets")
        kept: list[Row] = []
        width = 0
        for row in rows:
            used = len(row.cells)
            while used and not row.cells[used - 1]:
                used -= 1
            if not (used or row.problem):
                continue
            if used > MAX_WIDTH:
                raise make_too_wide_error(f"{where}, row {row.number}")
            width = max(width, used)
            kept.append(Row(row.number, row.cells[:used], row.problem))
            self._characters += sum(map(len, row.cells))
            if self._rows + len(kept) > MAX_ROWS:
                raise self._make_error(f"{MAX_ROWS:,} rows")
            if self._cells + len(kept) * width > MAX_CELLS:
                raise self._make_error(f"{MAX_CELLS:,} cells, counting the empty ones between the others")
            if self._characters > MAX_UNPACKED_MB * MB:  # a workbook stores a repeated text only once
                raise self._make_error(f"{MAX_UNPACKED_MB} MB of text")
        self._rows += len(kept)
        self._cells += len(kept) * width
        padded = [Row(row.number, row.cells + ("",) * (width - len(row.cells)), row.problem) for row in kept]
        return Sheet(name, where, padded)

    def _make_error(self, limit: str) -> OverLimit:
        return OverLimit(f"{self._file_name}: The file has more than {limit}, which is the limit.")


def make_too_wide_error(where: str) -> OverLimit:
    """Return the error for a cell that lies beyond the last column allowed."""
    return OverLimit(
        f"{where}: A cell lies beyond column {MAX_WIDTH:,}, which is the limit. "
        "Delete the stray cells, or copy the table to a new file."
    )
