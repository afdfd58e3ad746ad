"""Finds the row or two rows that head a table."""

from collections.abc import Sequence
from itertools import pairwise

from testbank.formats.files.delimited import HEADER_SEARCH_ROWS, Row
from testbank.formats.spreadsheet.headings import find_heading_label, interpret_heading
from testbank.formats.spreadsheet.type_names import find_type

_EDGE_HEADINGS = (("from", "to"), ("source", "target"), ("before", "after"))


def find_header(rows: Sequence[Row]) -> Row | None:
    """Return the early row with the most known headings, if any row is a header."""
    best, most = None, 0
    top = [row for row in rows[:HEADER_SEARCH_ROWS] if not row.problem]
    widest = max((sum(map(bool, row.cells)) for row in top), default=0)
    for place, row in enumerate(top):
        filled = [cell for cell in row.cells if cell]
        meanings = [interpret_heading(cell) for cell in filled]
        known = set(meanings) - {"", "letter"}
        if heads_edge_list(row.cells):
            known = {"prerequisites", "topic_name"}
        if len(known) <= most or (find_type(filled[0]) and not meanings[0]):
            continue
        if len(known) == 1:
            # One known word may be a title, or a cell like any other.
            sound = (len(filled) > 1 or widest == 1 or filled[0].lower() == "text") and (
                "text" in known and all(sum(map(bool, above.cells)) < 2 for above in top[:place])
            )
        else:
            named = not known.isdisjoint(("text", "prerequisites"))
            above_all = all(sum(map(bool, above.cells)) < len(filled) for above in top[:place])
            asks = any(cell.endswith(("?", "？")) and " " in cell for cell in filled[:2])
            sound = named or (above_all and 2 * len(known) > meanings.count("") and not asks)
            sound = sound and (named or not any(cell.isdecimal() for cell in filled))
        if sound:
            best, most = row, len(known)
            if len(known) > 2 and "text" in known and len(filled) == widest:
                break
    return best


def join_header_rows(header: Row, rows: list[Row]) -> tuple[Row, int]:
    """Return the header with a second row that labels its choices, and the number of its last row."""
    at = rows.index(header)
    for upper, lower in pairwise(rows[max(at - 1, 0) : at + 2]):
        names = [cell for cell in lower.cells if cell]
        texts = [place for place, cell in enumerate(upper.cells) if interpret_heading(cell) == "text"]
        labels = [find_heading_label(name) for name in names if interpret_heading(name) or name.isdecimal()]
        is_series = any(pair in (("01", "02"), ("0a", "0b"), ("0а", "0б")) for pair in pairwise(labels))
        if texts and not lower.cells[texts[0]] and is_series and 3 * len(labels) > 2 * len(names):
            pairs = zip(upper.cells, lower.cells, strict=True)
            cells = tuple(f"Option {low}" if low.isdecimal() else low or up for up, low in pairs)
            return Row(upper.number, cells), lower.number
    return header, header.number


def heads_edge_list(headings: tuple[str, ...]) -> bool:
    return tuple(heading.lower() for heading in headings if heading) in _EDGE_HEADINGS
