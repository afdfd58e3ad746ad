"""Separates tables of questions that stand side by side on one sheet."""

from dataclasses import replace

from testbank.formats.files.delimited import Row
from testbank.formats.files.sheets import Sheet
from testbank.formats.spreadsheet import keys
from testbank.formats.spreadsheet.column_kinds import ASKS, are_mostly, list_cells
from testbank.formats.spreadsheet.guessing import find_text_column, guess_roles
from testbank.formats.spreadsheet.header import find_header
from testbank.formats.spreadsheet.headings import interpret_heading
from testbank.formats.spreadsheet.layout import SAMPLE_ROWS

_MOST_COLUMNS = 40


def split_side_tables(sheet: Sheet) -> list[Sheet]:
    """Return a sheet for each table, from left to right. Each keeps its own columns' places."""
    width = len(sheet.rows[0].cells) if sheet.rows else 0
    if sheet.hidden or not 3 < width <= _MOST_COLUMNS:
        return [sheet]
    header = find_header(sheet.rows)
    start = _find_repeated_headings(header.cells) if header else _find_second_table(sheet.rows[:SAMPLE_ROWS])
    if not start:
        return [sheet]
    return [_keep_columns(sheet, range(start)), *split_side_tables(_keep_columns(sheet, range(start, width)))]


def _find_repeated_headings(headings: tuple[str, ...]) -> int:
    """Return the column where the first heading comes again, with a question and an answer on each side."""
    first = next(filter(None, headings))
    meanings = [interpret_heading(heading) for heading in headings]
    for place, heading in enumerate(headings):
        sides = set(meanings[:place]), set(meanings[place:])
        if heading == first and all("text" in side and side & {"answer", "response"} for side in sides):
            return place
    return 0


def _find_second_table(rows: list[Row]) -> int:
    """Return the column where more questions begin, after the first ones' keys, or 0."""
    for place in range(2, len(rows[0].cells) - 1):
        cells = list_cells(rows, place)
        alone = sum(bool(row.cells[place]) and not any(row.cells[:place]) for row in rows)
        # Text that only ever stands beside a question, and asks nothing, is its explanation.
        if (alone < 2 and not are_mostly(cells, ASKS.search)) or find_text_column({place: cells}) is None:
            continue
        if all(_has_keys(_blank_others(rows, own)) for own in (range(place), range(place, _MOST_COLUMNS))):
            return place
    return 0


def _has_keys(rows: list[Row]) -> bool:
    roles = guess_roles(rows) if len(rows) > 2 else []
    return "answer" in roles and are_mostly(
        list_cells(rows, roles.index("answer")),
        lambda cell: len(cell) == 1 or keys.parse_truth(cell) is not None,
    )


def _blank_others(rows: list[Row], own: range) -> list[Row]:
    blanked = (
        Row(row.number, tuple(cell * (place in own) for place, cell in enumerate(row.cells)), row.problem)
        for row in rows
    )
    return [row for row in blanked if any(row.cells) or row.problem]


def _keep_columns(sheet: Sheet, own: range) -> Sheet:
    pictures = {
        number: kept
        for number, placed in sheet.pictures.items()
        if (kept := [(column, picture) for column, picture in placed if column in own])
    }
    return replace(sheet, rows=_blank_others(sheet.rows, own), pictures=pictures)
