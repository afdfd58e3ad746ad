"""Cuts a Blackboard upload file into rows of cells. The format has no quoting, but spreadsheets add some."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from testbank.content import MAX_CHARACTERS

_NEED_A_KEY = ("MC", "MA", "TF", "ORD", "MAT", "FIB", "FIB_PLUS", "NUM", "JUMBLED_SENTENCE", "QUIZ_BOWL")
KINDS = (*_NEED_A_KEY, "ESS", "SR", "FIL", "OP")
VERDICTS = {"correct": True, "incorrect": False}
_CODE = re.compile(r"[A-Z_/]{0,20}")
_KIND = rf'"?(?i:{"|".join(KINDS)})"?'
_ROW_START = re.compile(rf"^{_KIND}([\t,;])", re.MULTILINE)
# A quoted cell stops short of the next question, so a mark that is never closed swallows nothing.
_CELLS = {
    sign: re.compile(
        rf'(?:"(?P<quoted>(?:[^"\n]++|""|\n(?!{_KIND}{sign}))*+)" *+|[^{sign}\n]*+)(?P<end>[{sign}\n]|\Z)'
    )
    for sign in "\t,;"
}
_NEEDS_QUOTING = re.compile(r'[",;\t\n]')
_CELLS_SAMPLED = 20_000


@dataclass
class Row:
    """Trimmed cells, without the empty ones that end a line."""

    line: int
    cells: list[str]
    joined: bool = False  # it ran over several lines, unquoted

    @property
    def kind(self) -> str:
        code = self.cells[0].upper()
        return code if code in KINDS else ""

    @property
    def unfinished(self) -> bool:
        if self.kind in ("MC", "MA"):
            return len(self.cells) > 1 and self.cells[-1].lower() not in VERDICTS
        return self.kind in _NEED_A_KEY and len(self.cells) == 2


def delimiter(text: str) -> str:
    """A tab, unless the sheet was saved as CSV."""
    return max("\t,;", key=_ROW_START.findall(text[:200_000]).count)


def rows(text: str) -> Iterator[Row]:
    held, sign = None, delimiter(text)
    for line, cells in _quoted_lines(text, sign) if sign != "\t" or _is_quoted(text) else _plain_lines(text):
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            continue
        row = Row(line, cells)
        if not cells[0] and (start := next(filter(None, cells))).upper() in KINDS:
            row.cells = cells[cells.index(start) :]
        goes_on = not (row.kind or _CODE.fullmatch(cells[0]))
        if held and goes_on and held.unfinished and len(held.cells[-1]) < MAX_CHARACTERS:
            held.cells[-1] += f"\n{cells[0]}"
            held.cells += cells[1:]
            held.joined = True
            continue
        if held:
            yield held
        held = row
    if held:
        yield held


def _is_quoted(text: str) -> bool:
    """A spreadsheet quotes every cell, or just those that need it. It never leaves a quotation mark bare."""
    if '"' not in text:
        return False
    votes = 0
    start = text.rfind("\n", 0, text.index('"')) + 1
    for cell in islice(_CELLS["\t"].finditer(text, start), _CELLS_SAMPLED):
        if cell["quoted"] is None:
            votes -= '"' in cell[0]
        elif cell["quoted"] in KINDS and text[cell.start() - 1 : cell.start()] in ("", "\n"):
            return True
        else:
            votes += 1 if _NEEDS_QUOTING.search(cell["quoted"]) else -1
    return votes > 0


def _plain_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    return ((number, line.split("\t")) for number, line in enumerate(text.split("\n"), 1) if line)


def _quoted_lines(text: str, sign: str) -> Iterator[tuple[int, list[str]]]:
    first = last = 1
    cells = []
    for cell in _CELLS[sign].finditer(text):
        bare = cell[0].removesuffix(cell["end"])
        cells.append(bare if cell["quoted"] is None else cell["quoted"].replace('""', '"'))
        last += cell[0].count("\n")
        if cell["end"] != sign:
            yield first, cells
            first, cells = last, []
