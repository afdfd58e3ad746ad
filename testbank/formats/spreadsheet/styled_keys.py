"""Finds keys that a sheet shows only by bold, underlining or colour."""

from collections import Counter

from testbank.formats.files.sheets import Sheet
from testbank.formats.spreadsheet.layout import KEY_ROLES, SheetLayout

_LEAST_SHARE = 0.7  # of the questions, which must have one choice with the mark


def find_styled_keys(sheet: Sheet, layout: SheetLayout) -> dict[int, list[bool]]:
    """Return, by row number, which choices have the mark that singles one out in most rows.

    There are none if the sheet has written keys, if the mark only styles a column, or if two marks disagree.
    """
    columns = layout.places.get("choice", [])
    written = [place for role in (*KEY_ROLES, "choice_correct") for place in layout.places.get(role, ())]
    if not sheet.marks or len(columns) < 2 or any(row.cells[at] for row in layout.rows for at in written):
        return {}
    found: dict[str, dict[int, list[bool]]] = {}
    questions = 0
    for row in layout.rows:
        filled = sum(bool(row.cells[place]) for place in columns)
        questions += filled > 1
        marks = [sheet.marks.get(row.number, {}).get(place, frozenset()) for place in columns]
        for mark in frozenset[str]().union(*marks):
            if sum(flags := [mark in own for own in marks]) < filled:
                found.setdefault(mark, {})[row.number] = flags
    singled = {mark: _count_single_choices(rows) for mark, rows in found.items()}
    usual = [
        found[mark]
        for mark, places in singled.items()
        if places.total() >= _LEAST_SHARE * questions and len(places) > 1
    ]
    best = max(usual, key=len, default={})
    return best if all(best.get(row) == flags for rows in usual for row, flags in rows.items()) else {}


def _count_single_choices(rows: dict[int, list[bool]]) -> Counter[int]:
    return Counter(flags.index(True) for flags in rows.values() if sum(flags) == 1)
