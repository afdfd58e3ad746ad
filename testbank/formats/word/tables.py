"""Tells a table of data from one that only lays out questions, choices or a key."""

import re
from dataclasses import replace

from testbank.formats.documents.blocks import OBJECT, Block, CharacterStyle, Table, joined
from testbank.formats.documents.markers import is_option, letter_of, number_of

Cell = list[Block]
_NUMBER = re.compile(r"(?:Q ?)?(\d{1,4})[.)]?")
_ANSWER = re.compile(r"[A-Ha-h](?:, ?[A-Ha-h]){0,7}|(?i:true|false|t)")
_KEY_COLUMN = re.compile(r"(?:correct )?(?:answers?|key|ans\.?)", re.IGNORECASE)


def table_lines(rows: list[list[Cell]]) -> list[Block]:
    cells = [cell for row in rows for cell in row if cell]
    if not cells:
        return []
    flat = [[joined(cell) for cell in row] for row in rows]
    place = cells[0][0].place
    if key := _key(flat) or _key([list(column) for column in zip(*flat, strict=False)]):
        return [Block("Answer key", place, spaced=True, wraps=False), *key]
    if len(cells) > 1 and not _is_layout(rows, cells):
        return [Block(OBJECT, place, (CharacterStyle(thing=Table(flat)),), spaced=True, wraps=False)]
    return [line for row in rows for line in _row_lines(row)]


def _key(rows: list[list[Block]]) -> list[Block]:
    """Numbers beside letters, under a heading such as "Answer"."""
    if len(rows) < 2 or not any(_KEY_COLUMN.fullmatch(cell.text) for cell in rows[0][1:2]):
        return []
    answers = []
    for row in rows[1:]:
        step = 2 if len(rows[0]) > 3 and _KEY_COLUMN.fullmatch(rows[0][3].text) else max(len(row), 1)
        for start in range(0, len(row), step):
            number, *rest = row[start : start + step]
            if found := _NUMBER.fullmatch(number.text):
                answers.append(joined([Block(f"{found[1]}.", number.place, wraps=False), *rest[:1]]))
                answers += [cell for cell in rest[1:] if cell.text]
            elif number.text:
                return []
    return answers if any(len(row) > 1 and row[1].text for row in rows[1:]) else []


def _is_layout(rows: list[list[Cell]], cells: list[Cell]) -> bool:
    numbered = sum(bool(number_of(cell[0])) for cell in cells)
    options = sum(is_option(line) for cell in cells for line in cell)
    pairs = [row for row in rows if len(row) > 1 and row[0] and row[-1]]
    if (
        len(pairs) > 1
        and sum(bool(number_of(row[0][0])) and is_option(row[-1][0]) and len(row[-1]) == 1 for row in pairs)
        > 1
    ):
        return all(len(row[-1][0].text) < 3 for row in pairs)  # otherwise two lists to match
    asks = any(_NUMBER.fullmatch(row[0][0].text) and row[1] and row[1][0].text.endswith("?") for row in pairs)
    keyed = all(
        len(row) == 2 and _NUMBER.fullmatch(row[0][0].text) and _ANSWER.fullmatch(row[1][0].text)
        for row in pairs
    )
    return options > 1 or numbered > 1 or asks or (keyed and len(pairs) == len(rows) > 2)


def _row_lines(row: list[Cell]) -> list[Block]:
    """A cell that holds only a number or a letter belongs with the next."""
    lines: list[Block] = []
    label = None
    cells = [cell for cell in row if cell]
    for index, (first, *rest) in enumerate(cells):
        if label:
            first, label = joined([label, first]), None
        elif not rest and index + 1 < len(cells):
            if not index and first.text.isdecimal():
                first = joined([first, Block(".")], "")
            letter, number = letter_of(first), number_of(first)
            if len(first.text) == (letter.end() if letter else number.end if number else 0):
                label = first
                continue
        lines += [replace(first, indent=0), *rest]
    return lines
