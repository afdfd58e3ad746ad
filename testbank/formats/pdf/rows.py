"""Puts a page's glyphs in reading order: columns, and in each its rows from the top."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from testbank.formats.pdf.maths import needs_picture
from testbank.formats.pdf.page import (
    LETTER,
    NUMBER,
    Box,
    Glyph,
    Kind,
    enclose,
    find_usual_size,
    spell_roughly,
    split_at_gaps,
)

_Run = list[Glyph]
_WORD = re.compile(r"[^\W\d_]{2,}")
_WHOLE = (Kind.FIGURE, Kind.TABLE)
_ITEM_NUMBER = re.compile(r"(?:[^\W\d]{1,12}\.? ?)?(\d{1,3})(?:[.)．、](?!\d)| :)|[^\W\d]{5,12} (\d{1,3})\b")


@dataclass(eq=False)
class Row:
    """A printed line, with its scripts and whatever is stacked in it."""

    glyphs: list[Glyph]
    baseline: float
    size: float
    box: Box
    is_beside_text: bool = False  # a figure that text flows round

    def take(self, glyphs: list[Glyph]) -> None:
        self.glyphs += glyphs
        self.box = enclose([self.box, *(glyph.box for glyph in glyphs)])


def find_runs(glyphs: Iterable[Glyph]) -> list[_Run]:
    """Return the stretches of glyphs that share a baseline and have no wide gap, from the top."""
    levels: list[_Run] = []
    runs = []
    for glyph in sorted(glyphs, key=lambda glyph: glyph.baseline):
        if glyph.kind in _WHOLE or _is_tall(glyph):
            runs.append([glyph])
        elif glyph.kind is Kind.TURNED:
            continue
        elif levels and glyph.baseline - levels[-1][0].baseline < 0.07 * glyph.size:
            levels[-1].append(glyph)
        else:
            levels.append([glyph])
    for level in levels:
        runs += split_at_gaps(sorted(level, key=lambda glyph: glyph.left), 1.1 * level[0].size)
    return sorted(runs, key=lambda run: _bound(run).y)


def is_prose(run: _Run) -> bool:
    text = spell_roughly(run)
    return len(_WORD.findall(text)) > 4 or sum("\u2e80" < sign < "\ud7ff" for sign in text) > 9


def _bound(run: _Run) -> Box:
    return enclose(glyph.box for glyph in run)


def _is_tall(glyph: Glyph) -> bool:
    """Whether it is a large bracket or operator, whose baseline says nothing of its row."""
    hangs = needs_picture(glyph) and glyph.box.y > glyph.baseline
    return hangs or (glyph.box.height > 1.5 * glyph.size and glyph.text != "\ufffc")


def find_columns(glyphs: list[Glyph], is_right_to_left: bool, fold: float | None = None) -> list[list[Row]]:
    """Return the rows of each column, and of each stretch across the columns, in reading order.

    `fold` is the middle of a sheet that is wide enough to hold two pages.
    """
    runs = find_runs(glyphs)
    parts = _split_columns(runs, is_right_to_left, fold)
    if len(parts) > 1:  # a header or a footer may leave the gutter clear, yet is in neither column
        start, end = _count_detached(runs), len(runs) - _count_detached(runs[::-1])
        parts = [runs[:start], *_split_columns(runs[start:end], is_right_to_left, fold), runs[end:]]
    return [_find_rows(part) for part in parts if part]


def _count_detached(runs: list[_Run]) -> int:
    """Return the number of runs in the first row, if it stands apart from the rest and starts no item."""
    first = runs[0][0]
    level = [run for run in runs[:6] if abs(run[0].baseline - first.baseline) < 2]
    is_apart = all(abs(run[0].baseline - first.baseline) > 2 * first.size for run in runs[len(level) :][:1])
    starts = any(LETTER.match(text) or _ITEM_NUMBER.match(text) for text in map(spell_roughly, level))
    return len(level) if is_apart and not starts else 0


def _split_columns(runs: list[_Run], is_right_to_left: bool, fold: float | None = None) -> list[list[_Run]]:
    if len(runs) < 6:
        return [runs]
    boxes = [_bound(run) for run in runs]
    whole = enclose(boxes)
    edges = sorted(
        {round(box.left) - 2 for box in boxes if 0.25 < (box.left - whole.left) / whole.width < 0.75}
    )
    best = (0, 0, 0, 0)
    for gutter in edges:
        start = 0
        for crosses, group in groupby(boxes, lambda box: box.left < gutter and box.right > gutter - 5):  # noqa: B023
            end = start + len(list(group))
            if not crosses and end - start > max(best[0], 5):
                left = [runs[n] for n in range(start, end) if boxes[n].left < gutter]
                right = [runs[n] for n in range(start, end) if boxes[n].left >= gutter]
                first, second = (right, left) if is_right_to_left else (left, right)
                is_at_fold = fold and 0.95 * fold < gutter < 1.3 * fold and end - start > 0.6 * len(runs)
                if _are_columns(first, second) or (is_at_fold and _are_pages(first, second)):
                    best = (end - start, gutter, start, end)
            start = end
    count, gutter, start, end = best
    if not count:
        return [runs]
    sides = [
        [runs[n] for n in range(start, end) if (boxes[n].left < gutter) == side] for side in (True, False)
    ]
    parts = [runs[:start], *(sides[::-1] if is_right_to_left else sides), runs[end:]]
    return [column for part in parts for column in _split_columns(part, is_right_to_left)]


def _are_columns(first: list[_Run], second: list[_Run]) -> bool:
    """Whether the two sides are read one after the other, unlike choices or cells set side by side."""
    if len(first) < 3 or not second:
        return False
    numbers = [_list_numbers(first), _list_numbers(second)]
    if all(numbers) and len(second) > 1:
        return 0 < numbers[1][0] - numbers[0][-1] < 4 and any(len(run) > 12 for run in second)
    prose = [[run for run in side if is_prose(run)] for side in (first, second)]
    if len(prose[0]) > 7 and _is_overflow(first, second):
        return True
    unlettered = [run for run in prose[1] if not LETTER.match(spell_roughly(run))]
    return len(prose[0]) > 4 and len(unlettered) > 4


def _list_numbers(runs: list[_Run]) -> list[int]:
    return [int(found[1] or found[2]) for run in runs if (found := _ITEM_NUMBER.match(spell_roughly(run)))]


def _are_pages(first: list[_Run], second: list[_Run]) -> bool:
    """Whether both halves of a sheet have text of their own, which choices, cells and points are not."""
    if not (first and second) or _bound(second[0]).top > enclose(map(_bound, first)).y:
        return False  # a page starts at the top
    own = [
        [run for run in side if is_prose(run) and not LETTER.match(spell_roughly(run))]
        for side in (first, second)
    ]
    numbers = [_list_numbers(first), _list_numbers(second)]
    is_table = not numbers[1] and all(
        any(abs(run[0].baseline - other[0].baseline) < 1 for other in first) for run in second
    )
    runs_across = (
        all(numbers) and numbers[0][0] + 1 == numbers[1][0] and numbers[0][1:2] == [numbers[1][0] + 1]
    )
    return all(own) and not (is_table or runs_across)


def _is_overflow(first: list[_Run], second: list[_Run]) -> bool:
    """Whether the second side is the little that did not fit into the first, at the end of a document."""
    full, rest = (enclose(map(_bound, side)) for side in (first, second))
    size = first[0][0].size
    is_next = max(rest.left - full.right, full.left - rest.right) < 4 * size
    is_lettered = any(LETTER.match(spell_roughly(run)) for run in second)
    return is_next and is_lettered and abs(rest.top - full.top) < size and rest.height < full.height / 3


def _find_rows(runs: list[_Run]) -> list[Row]:
    rows: list[Row] = []
    wholes = [run[0] for run in runs if run[0].kind in _WHOLE]
    tall = [run[0] for run in runs if run[0].kind not in _WHOLE and _is_tall(run[0])]
    level = [(find_usual_size(run), run) for run in runs if not (run[0].kind in _WHOLE or _is_tall(run[0]))]
    usual = find_usual_size(glyph for _, run in level for glyph in run)
    stacks = _stack_pieces(tall)
    limits: list[_Run] = [[] for _ in stacks]
    reaches = [_bound(stack).widen(0.3 * usual, 0.45 * usual) for stack in stacks]
    for size, run in sorted(level, key=lambda pair: (-round(pair[0]), -len(pair[1]))):
        baseline, box = run[0].baseline, _bound(run)
        if size < 0.8 * usual and box.width < 6 * usual:
            owner = next((index for index, reach in enumerate(reaches) if reach.touches(box)), None)
            if owner is not None:
                limits[owner] += run
                continue
        hosts = [row for row in rows if _belongs(row, baseline, size, box)]
        if hosts:
            min(hosts, key=lambda row: abs(row.baseline - 0.15 * row.size - baseline)).take(run)
        else:
            rows.append(Row(list(run), baseline, size, box))
    for stack, own in zip(stacks, limits, strict=True):
        _add_tall(stack, rows).take(own)
    for glyph in wholes:
        _add_whole(glyph, rows)
    for row in rows:
        row.glyphs.sort(key=lambda glyph: glyph.left)
    return sorted(rows, key=lambda row: row.baseline)


def _belongs(row: Row, baseline: float, size: float, box: Box) -> bool:
    shift = (baseline - row.baseline) / row.size
    if abs(shift) < 0.35:
        return True
    if abs(shift) > 0.9:
        return False
    is_near = any(box.widen(0.6 * row.size, 0.3 * row.size).touches(glyph.box) for glyph in row.glyphs)
    return is_near and (size < 0.87 * row.size or abs(shift) < 0.6) and box.width < 12 * size


def _stack_pieces(pieces: list[Glyph]) -> list[_Run]:
    """Group the pieces that tall brackets are built from."""
    stacks: list[_Run] = []
    for piece in sorted(pieces, key=lambda glyph: glyph.box.top):
        stack = next((one for one in stacks if one[-1].box.widen(0, 0.8).touches(piece.box)), None)
        if stack:
            stack.append(piece)
        else:
            stacks.append([piece])
    return stacks


def _add_tall(stack: _Run, rows: list[Row]) -> Row:
    """Make one row of a tall sign and the rows that it spans, and return it."""
    box, size = _bound(stack), stack[0].size
    spanned = [row for row in rows if box.top < row.baseline - 0.3 * row.size < box.bottom]
    if not spanned:
        rows.append(Row(stack, box.y + 0.25 * size, size, box))
        return rows[-1]
    largest = max(row.size for row in spanned)
    main = min(spanned, key=lambda row: (row.size < 0.87 * largest, abs(row.baseline - row.size / 4 - box.y)))
    for row in spanned:
        if row is not main:
            main.take(row.glyphs)
            rows.remove(row)
    main.take(stack)
    return main


def _add_whole(glyph: Glyph, rows: list[Row]) -> None:
    """Put a figure or a table in its line of text, after its choice's letter, or in a row of its own."""
    box, size = glyph.box, glyph.size
    beside = [row for row in rows if box.top - 0.3 * size < row.baseline - 0.3 * size < box.bottom]
    beside = [row for row in beside if row.glyphs[0].kind not in _WHOLE]
    if glyph.kind is Kind.FIGURE:
        for row in sorted(beside, key=lambda row: abs(row.baseline - box.y)):
            before = sorted((one for one in row.glyphs if one.right < box.left + 2), key=lambda one: one.left)
            last = split_at_gaps([one for one in before if one.kind is not Kind.FIGURE], size)[-1:]
            label = spell_roughly(last[0]) if last else ""
            is_labelled = (LETTER.fullmatch(label) or NUMBER.fullmatch(label)) and box.left - before[
                -1
            ].right < 4 * size
            is_inline = len(beside) == 1 and (box.height < 3 * size or abs(row.baseline - box.bottom) < size)
            if is_labelled or is_inline:
                glyph.baseline = row.baseline
                row.take([glyph])
                return
    for row in rows:
        if row.glyphs[0].kind is glyph.kind is Kind.FIGURE and row.box.top < box.y < row.box.bottom:
            row.take([glyph])
            return
    numbered = [
        row.baseline
        for row in beside
        if row.baseline < box.y
        and _ITEM_NUMBER.match(spell_roughly(sorted(row.glyphs, key=lambda one: one.left)))
    ]
    baseline = min(numbered, default=box.top + min(size, box.height)) + 0.1
    rows.append(Row([glyph], baseline, size, box, bool(beside)))
