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
class UploadRow:
    """One question's trimmed cells, without the empty ones that end its line."""

    line: int
    cells: list[str]
    joined: bool = False  # it ran over several lines, unquoted

    @property
    def kind(self) -> str:
        """Blackboard's code for the type, or "" if the first cell is not one."""
        code = self.cells[0].upper()
        return code if code in KINDS else ""

    @property
    def unfinished(self) -> bool:
        """Whether the row stops short of its key, so that the next line may continue it."""
        if self.kind in ("MC", "MA"):
            return len(self.cells) > 1 and self.cells[-1].lower() not in VERDICTS
        return self.kind in _NEED_A_KEY and len(self.cells) == 2


def find_delimiter(text: str) -> str:
    """Return the character that follows the type codes: a tab, unless the sheet was saved as CSV."""
    return max("\t,;", key=_ROW_START.findall(text[:200_000]).count)


def split_upload_rows(text: str) -> Iterator[UploadRow]:
    """Yield the file's rows. One that a line break cut in two is joined again."""
    held, sign = None, find_delimiter(text)
    for line, cells in (
        _split_quoted_lines(text, sign) if sign != "\t" or _is_quoted(text) else _split_plain_lines(text)
    ):
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            continue
        row = UploadRow(line, cells)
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
    """Whether the quotation marks are a spreadsheet's quoting, as against part of the text.

    A spreadsheet quotes every cell, or just those that need it, and never leaves a quotation mark bare.
    """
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


def _split_plain_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    return ((number, line.split("\t")) for number, line in enumerate(text.split("\n"), 1) if line)


def _split_quoted_lines(text: str, sign: str) -> Iterator[tuple[int, list[str]]]:
    first = last = 1
    cells = []
    for cell in _CELLS[sign].finditer(text):
        bare = cell[0].removesuffix(cell["end"])
        cells.append(bare if cell["quoted"] is None else cell["quoted"].replace('""', '"'))
        last += cell[0].count("\n")
        if cell["end"] != sign:
            yield first, cells
            first, cells = last, []
