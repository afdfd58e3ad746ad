"""Turns a page's rows into lines: choices set side by side, code, points and tables without rules."""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from testbank.formats.documents.blocks import OBJECT, Block, CharacterStyle, Table
from testbank.formats.pdf.page import (
    BULLET,
    LETTER,
    NUMBER,
    Box,
    Glyph,
    Kind,
    enclose,
    spell_roughly,
    split_at_gaps,
)
from testbank.formats.pdf.pictures import make_picture_block
from testbank.formats.pdf.rows import Row, find_columns, is_prose
from testbank.formats.pdf.spelling import count_right_to_left, join_keeping_warnings, spell
from testbank.formats.reading import Doubt

_Cell = list[Glyph]
_POINTS = re.compile(
    r"[(\[] ?\d{1,3}(?:[.,]\d+)? ?(?:[^\W\d]{1,8}\.?)? ?[)\]]|\d{1,3} ?(?i:points?|pts?\.?|marks?)"
)
_ITEM = re.compile(r"\(?\d{1,3}[.)](?!\d)")
_TO_MATCH = re.compile(r"[_ ]*\(?\d{1,3}[.)]")
_BESIDE = Doubt("A figure stands beside the text in the PDF. Check that it belongs to this question.")


@dataclass(eq=False)
class Line:
    """A printed line, or one of several items in it. On a right-to-left page its box is mirrored."""

    block: Block
    box: Box
    baseline: float
    size: float
    first_word: float = 0  # its width
    is_whole: bool = False  # nothing continues it, and it continues nothing
    is_aside: bool = False  # it waits for the end of the paragraph that it interrupts
    margin: float = 0  # where its column starts
    edge: float = 0  # and ends
    pitch: float = 6  # the width of one step of its indent
    is_in_first_column: bool = True
    cells: list[list[list["Line"]]] | None = None


def starts_item(text: str) -> bool:
    number = NUMBER.match(text)
    return bool(LETTER.match(text) or BULLET.match(text) or (number and not number[0].isdigit()))


def find_lines(glyphs: list[Glyph], page: int, width: float, is_landscape: bool = False) -> list[Line]:
    """Return the lines of a page, or of a table's cell, in reading order."""
    is_right_to_left = count_right_to_left(glyphs) > 0.5
    lines: list[Line] = []
    columns = find_columns(glyphs, is_right_to_left, width / 2 if is_landscape else None)
    for rows in columns:
        column = [line for line in _Column(rows, page, is_right_to_left).read() if line.block.text.strip()]
        for line in column if is_right_to_left else ():
            line.box = line.box._replace(left=width - line.box.right, right=width - line.box.left)
        if not column:
            continue
        margin, edge = min(line.box.left for line in column), max(line.box.right for line in column)
        if len(columns) == 1 and sum(_reaches(line, edge) for line in column) < 3:
            edge = max(edge, width - max(margin, 90))  # perhaps no line is full
        figures = [line.box for line in column if line.is_aside and line.is_whole]
        for line in column:
            beside = [box for box in figures if box.top - line.size < line.box.y < box.bottom + line.size]
            line.edge = min([edge, *(box.left - line.size for box in beside if box.left > line.box.right)])
            line.margin = margin
            line.is_in_first_column = len(columns) == 1 or margin < 0.3 * width
        lines += column
    return lines


def _reaches(line: Line, edge: float) -> bool:
    return edge - line.box.right < (2.5 * line.size if line.block.text.count(" ") > 4 else 2)


class _Column:
    def __init__(self, rows: list[Row], page: int, is_right_to_left: bool) -> None:
        self._rows = rows
        self._page = page
        self._is_right_to_left = is_right_to_left
        self._box = enclose(row.box for row in rows)

    def read(self) -> Iterator[Line]:
        index = 0
        while index < len(self._rows):
            if table := self._find_table(index):
                yield self._read_table(table)
            elif grid := self._find_grid(index):
                yield from self._read_grid(grid)
                index += len(grid)
                continue
            else:
                yield from self._read_row(self._rows[index])
            index += len(table) or 1

    def _make_line(self, glyphs: _Cell, row: Row) -> Line:
        block = spell(glyphs, row, self._page, self._is_right_to_left)
        words = split_at_gaps(glyphs, 0.14 * row.size, at_spaces=True)
        first = words[-1 if self._is_right_to_left else 0]
        width = row.size if "\u2e80" < first[0].text < "\uac00" else first[-1].right - first[0].left
        box = enclose(glyph.box for glyph in glyphs)._replace(left=glyphs[0].left)
        return Line(block, box, row.baseline, row.size, width)

    def _read_row(self, row: Row) -> Iterator[Line]:
        first = row.glyphs[0]
        if first.cells:
            table = [[find_lines(cell, self._page, 0) for cell in cells] for cells in first.cells]
            yield Line(Block(OBJECT, self._page), row.box, row.baseline, row.size, is_whole=True, cells=table)
        elif all(glyph.kind is Kind.FIGURE for glyph in row.glyphs):
            block = make_picture_block(self._page, row.box, "figure")
            block = replace(block, warnings=block.warnings + (_BESIDE,) * row.is_beside_text)
            yield Line(block, row.box, row.baseline, row.size, is_whole=True, is_aside=row.is_beside_text)
        elif self._is_code(row):
            yield self._read_code(row)
        else:
            cells = split_at_gaps(row.glyphs, 0.9 * row.size)
            points = self._take_points(cells, row)
            yield self._make_line([glyph for cell in cells for glyph in cell], row)
            if points:
                yield replace(self._make_line(points, row), is_aside=True)

    def _take_points(self, cells: list[_Cell], row: Row) -> _Cell:
        """Remove and return the points that stand in either margin."""
        if len(cells) > 1:
            at_edge = self._box.right - cells[-1][-1].right < 2 * row.size
            if at_edge and _POINTS.fullmatch(spell_roughly(cells[-1])):
                return cells.pop()
            text = spell_roughly(cells[0])
            if _POINTS.fullmatch(text) and not _ITEM.fullmatch(text) and starts_item(spell_roughly(cells[1])):
                return cells.pop(0)
        return []

    def _is_code(self, row: Row) -> bool:
        return all("code" in glyph.marks for glyph in row.glyphs) and not LETTER.match(
            spell_roughly(row.glyphs)
        )

    def _read_code(self, row: Row) -> Line:
        widths = sorted(glyph.right - glyph.left for glyph in row.glyphs)
        pitch = max(widths[len(widths) // 2], 1)
        text = row.glyphs[0].text
        for before, glyph in pairwise(row.glyphs):
            text += " " * max(round((glyph.left - before.left) / pitch) - 1, 0) + glyph.text
        box = row.box._replace(left=row.glyphs[0].left)
        return Line(
            Block(text, self._page, code=True), box, row.baseline, row.size, is_whole=True, pitch=pitch
        )

    def _split_items(self, row: Row) -> list[_Cell]:
        """Split a row before each letter or number that follows a wide gap."""
        cells: list[_Cell] = []
        for cell in split_at_gaps(row.glyphs, 0.8 * row.size):
            cells.append(cell[:1])
            for before, glyph in pairwise(cell):
                if glyph.text in "☐☒" and (before.text in ".?:" or cells[-1][0].text in "☐☒"):
                    cells.append([])
                cells[-1].append(glyph)
        if len(cells) < 2:
            return cells
        items: list[_Cell] = []
        for cell in cells[::-1] if self._is_right_to_left else cells:
            text = spell(cell, row, self._page, self._is_right_to_left).text
            is_numbered = bool(_ITEM.match(text) and items and _ITEM.match(spell_roughly(items[-1])))
            is_item = LETTER.match(text) or (is_numbered and not _POINTS.fullmatch(text))
            if not items or (is_item and not _ITEM.fullmatch(spell_roughly(items[-1]))):
                items.append([])
            items[-1] = sorted(items[-1] + cell, key=lambda glyph: glyph.left)
        return items

    def _find_grid(self, start: int) -> list[tuple[Row, list[_Cell]]]:
        """Return the rows, from `start`, of items set side by side, with the rows that they wrap onto."""
        grid: list[tuple[Row, list[_Cell]]] = []
        for row in self._rows[start:]:
            if row.glyphs[0].cells or self._is_code(row):
                break
            items = self._split_items(row)
            if not grid:
                if len(items) < 2:
                    break
            elif len(items) == 2 and all(
                _TO_MATCH.match(spell_roughly(one[0])) for one in (items, grid[0][1])
            ):
                pass
            elif not LETTER.match(spell_roughly(items[0])) or self._is_right_to_left:
                starts = [item[0].left for item in grid[0][1]]
                columns = [bisect(starts, glyph.left + 2) for glyph in row.glyphs]
                items = [
                    [glyph for glyph, own in zip(row.glyphs, columns, strict=True) if own == column]
                    for column in sorted(set(columns))
                ]
                crosses = any(two[0].left - one[-1].right < 0.6 * row.size for one, two in pairwise(items))
                is_close = row.baseline - grid[-1][0].baseline < 1.45 * row.size
                is_field = row.glyphs[0].left < starts[0] + 3 and not row.glyphs[0].text.islower()
                if (
                    crosses
                    or is_field
                    or not is_close
                    or starts_item(spell_roughly(row.glyphs))
                    or self._is_right_to_left
                ):
                    break
            grid.append((row, items))
        return grid

    def _read_grid(self, grid: list[tuple[Row, list[_Cell]]]) -> list[Line]:
        lines: list[Line] = []
        for row, items in grid:
            for item in items:
                line = self._make_line(item, row)
                above = [
                    one for one in lines if one.box.left < line.box.left + 2 and one.baseline < row.baseline
                ]
                if above and not (LETTER.match(line.block.text) or _TO_MATCH.match(line.block.text)):
                    host = max(above, key=lambda one: (round(one.box.left / 5), one.baseline))
                    host.block = join_keeping_warnings([host.block, line.block])
                else:
                    lines.append(line)
        letters = {
            line: found[0].strip("*([ ")[0] for line in lines if (found := LETTER.match(line.block.text))
        }
        if len(set(letters.values())) == len(letters) and "i" not in letters.values():
            # Letters may run down the columns, or stand beside the numbered items that they match.
            lines.sort(key=lambda line: letters.get(line, ""))
        left = min(line.box.left for line in lines)
        right = max(line.box.right for line in lines)
        for line in lines:
            line.is_whole = len(grid[-1][1]) > 1 or line is not lines[-1]
            line.box = (
                line.box._replace(right=right) if self._is_right_to_left else line.box._replace(left=left)
            )
        return lines

    def _find_table(self, start: int) -> list[Row]:
        """Return the rows, from `start`, of a table with few rules or none."""
        rows: list[Row] = []
        full: list[Row] = []
        for index in range(start, len(self._rows)):
            row = self._rows[index]
            if self._is_code(row) or (rows and row.box.top - rows[-1].box.bottom > 1.8 * row.size):
                break
            if _has_cells(row):
                full.append(row)
            elif not any(
                _has_cells(other) and _wraps_cell(row, other)
                for other in self._rows[max(index - 1, start) : index + 2]
            ):
                break
            rows.append(row)
        return rows if len(full) > 1 and len(_find_table_columns(full)) > 1 else []

    def _read_table(self, rows: list[Row]) -> Line:
        box, columns = enclose(row.box for row in rows), _find_table_columns(rows)
        cells = [[[glyph for glyph in row.glyphs if glyph in column] for column in columns] for row in rows]
        is_sure = len(columns) > 1 and all(
            len(split_at_gaps(cell, 0.95 * row.size)) == 1 or (not cell and row is rows[0] and cell is own[0])
            for row, own in zip(rows, cells, strict=True)
            for cell in own
        )
        if is_sure:
            table = Table(
                [
                    [spell(cell, row, self._page) if cell else Block("", self._page) for cell in own]
                    for row, own in zip(rows, cells, strict=True)
                ]
            )
            block = Block(OBJECT, self._page, (CharacterStyle(thing=table),))
        else:
            block = make_picture_block(self._page, box.widen(1, 1), "table")
        return Line(block, box, rows[0].baseline, rows[0].size, is_whole=True)


def _has_cells(row: Row) -> bool:
    cells = split_at_gaps(row.glyphs, 0.95 * row.size)
    texts = [spell_roughly(cell) for cell in cells]
    is_listed = _TO_MATCH.match(texts[0]) or BULLET.match(texts[0]) or any(map(LETTER.match, texts))
    is_named = (named := NUMBER.match(texts[0])) and (len(named[0]) > 7 or named[0][0] in "Q#")
    is_scored = len(cells) == 2 and _POINTS.fullmatch(texts[1])
    is_form = any("___" in text for text in texts) or any(glyph.kind is Kind.TABLE for glyph in row.glyphs)
    return len(cells) > 1 and not (is_listed or is_named or is_scored or is_form or all(map(is_prose, cells)))


def _wraps_cell(row: Row, full: Row) -> bool:
    """Whether a short row belongs to the full row of a table next to it."""
    step, text = abs(row.baseline - full.baseline) / full.size, spell_roughly(row.glyphs)
    is_inside = full.box.left + 2 * full.size < row.box.left and row.box.right < full.box.right + full.size
    return not is_prose(row.glyphs) and (step < 0.75 or (step < 1.35 and is_inside and not starts_item(text)))


def _find_table_columns(rows: Sequence[Row]) -> list[set[Glyph]]:
    glyphs = sorted((glyph for row in rows for glyph in row.glyphs), key=lambda glyph: glyph.left)
    return [set(column) for column in split_at_gaps(glyphs, 0.7 * rows[0].size)]
