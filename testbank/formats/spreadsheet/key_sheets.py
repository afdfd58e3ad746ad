"""Joins a sheet that holds only a key to the sheet of its questions."""

import re
from collections import Counter
from dataclasses import replace

from testbank.formats.files.delimited import Row
from testbank.formats.files.sheets import Sheet
from testbank.formats.spreadsheet.headings import interpret_heading
from testbank.formats.spreadsheet.layout import KEY_ROLES, SheetLayout, find_layout
from testbank.formats.spreadsheet.records import TYPED_NUMBER

_NUMBER = re.compile(r"(?:Q ?)?0{0,3}(\d{1,5})[.)]?")
_ANSWERS = ("answer", "response")
_OWN_KEYS = {*KEY_ROLES, "choice_correct", "right_choice"}


def join_key_sheet(sheets: list[Sheet]) -> list[Sheet]:
    """Return the sheets, with a key's answers as a last column beside the questions that have its numbers.

    Nothing is joined unless there is one key, and one sheet of questions that has none.
    """
    visible = [sheet for sheet in sheets if not sheet.hidden]
    keys = [(sheet, answers) for sheet in visible if len(visible) > 1 and (answers := _read_key(sheet))]
    if len(keys) != 1:
        return sheets
    [(key, answers)] = keys
    layouts = [(sheet, find_layout(sheet)) for sheet in visible if sheet is not key]
    asking = [
        (sheet, layout)
        for sheet, layout in layouts
        if layout.header and "text" in map(interpret_heading, layout.headings)
    ]
    if len(asking) != 1 or _OWN_KEYS.intersection(asking[0][1].roles) or "text" not in asking[0][1].roles:
        return sheets
    [(target, layout)] = asking
    numbers = _number_rows(layout, len(answers))
    cells = {row: answers[number] for row, number in numbers.items() if number in answers}
    if not (cells and layout.header):
        return sheets
    note = f"{target.where}: The answers were taken from the sheet “{key.name}”, by the questions' numbers."
    if spare := len(answers) - len(cells):
        note += f" Answers that fit no question were left out ({spare:,})."
    cells[layout.header.number] = "Answer"
    rows = [Row(row.number, (*row.cells, cells.get(row.number, "")), row.problem) for row in target.rows]
    joined = replace(target, rows=rows, notes=[*target.notes, note])
    return [joined if sheet is target else sheet for sheet in sheets if sheet is not key]


def _read_key(sheet: Sheet) -> dict[int, str]:
    """Return the answers by number, if the sheet is two such columns and its name or a heading says so."""
    rows = [row.cells for row in sheet.rows]
    is_headed = len(rows[0]) == 2 and interpret_heading(rows[0][1]) in _ANSWERS
    if len(rows[0]) != 2 or not (is_headed or interpret_heading(sheet.name) in _ANSWERS):
        return {}
    rows = rows[_NUMBER.fullmatch(rows[0][0]) is None :]
    answers = {int(found[1]): answer for number, answer in rows if (found := _NUMBER.fullmatch(number))}
    return answers if len(answers) == len(rows) else {}


def _number_rows(layout: SheetLayout, count: int) -> dict[int, int]:
    """Return each question's number, by its row's. `count` questions with none are numbered in order."""
    text = layout.places["text"][0]
    rows = [row for row in layout.rows if row.cells[text]]
    headed = [at for at, name in enumerate(layout.headings) if interpret_heading(name) in ("number", "id")]
    for place, find in (*((at, _NUMBER.fullmatch) for at in headed), (text, TYPED_NUMBER.match)):
        numbers = {row.number: int(found[1]) for row in rows if (found := find(row.cells[place]))}
        if 2 * len(numbers) > len(rows):
            uses = Counter(numbers.values())
            return {row: number for row, number in numbers.items() if uses[number] == 1}
    return {row.number: number for number, row in enumerate(rows, 1)} if len(rows) == count else {}
