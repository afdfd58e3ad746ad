"""A scanned page as a picture: whole with its reading drawn over it, or cropped to one row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from testbank.actions.grading.grades import ID_DOUBT
from testbank.actions.grading.scan_pages import select_pages
from testbank.actions.printouts.sheets import StaleSheet, find_printed_layout
from testbank.models import Paper, ScanPage, Sheet
from testbank.sheet_layout import Circle, Row, RowKind, SheetCode, SheetLayout

# In millimetres:
_RING_GAP = 0.7
_FRAME_GAP = 1.0
_NUMBER_ROOM = 16
_NEIGHBOUR_ROOM = 9
_LEAST_CROP_WIDTH = 70


class Box(NamedTuple):
    """A rectangle on the page, in millimetres."""

    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Picture:
    """What grading/partials/picture.html draws. A page that was typed in has no layout: it shows plain."""

    page: ScanPage
    layout: SheetLayout | None = None
    view: Box | None = None
    rings: Sequence[Circle] = ()
    frames: Sequence[Box] = ()


def draw_sheet(paper: Paper, sheet: Sheet) -> list[Picture]:
    """Return each scanned page of a sheet, with a ring on what counts as marked and a frame on each doubt."""
    pictures = []
    for page, layout in _list_pages(paper, sheet):
        if layout is None:
            pictures.append(Picture(page))
            continue
        cells = _group_rows(layout, page)
        rings = [
            replace(circle, radius=circle.radius + _RING_GAP)
            for name, rows in cells.items()
            for circle in _find_marked(sheet, name, rows)
        ]
        frames = [_frame_rows(rows) for name, rows in cells.items() if name in sheet.doubts]
        pictures.append(Picture(page, layout, Box(0, 0, layout.width, layout.height), rings, frames))
    return pictures


def crop_cell(paper: Paper, sheet: Sheet, name: str) -> list[Picture]:
    """Return the part of each page that shows one cell. For the id it takes in the student's name too."""
    pictures = []
    for page, layout in _list_pages(paper, sheet):
        if layout is None and (name == ID_DOUBT or name in page.reading["rows"]):
            pictures.append(Picture(page))
        elif layout and (rows := _group_rows(layout, page).get(name)):
            frame = _frame_rows(rows)
            if name == ID_DOUBT:
                view = Box(0, 0, layout.width, frame.y + frame.height + _NEIGHBOUR_ROOM / 2)
            else:
                width = max(frame.width + _NUMBER_ROOM + _NEIGHBOUR_ROOM, _LEAST_CROP_WIDTH)
                left = max(0, min(frame.x - _NUMBER_ROOM, layout.width - width))
                view = Box(left, frame.y - _NEIGHBOUR_ROOM, width, frame.height + 2 * _NEIGHBOUR_ROOM)
            pictures.append(Picture(page, layout, view, frames=[frame]))
    return pictures


def _list_pages(paper: Paper, sheet: Sheet) -> Iterator[tuple[ScanPage, SheetLayout | None]]:
    for page in select_pages().filter(sheet=sheet).order_by("sheet_page"):
        code = SheetCode.decode(page.reading["code"])
        try:
            layout = find_printed_layout(paper, code) if code else None
        except StaleSheet:
            layout = None
        yield page, layout


def _group_rows(layout: SheetLayout, page: ScanPage) -> dict[str, list[Row]]:
    """Return the rows of one page by the name of their cell. The id's digits are one cell."""

    def name_cell(row: Row) -> str:
        return ID_DOUBT if row.kind is RowKind.DIGIT else row.name

    rows = sorted((row for row in layout.rows if row.page == page.sheet_page), key=name_cell)
    return {name: list(own) for name, own in groupby(rows, name_cell)}


def _find_marked(sheet: Sheet, name: str, rows: Sequence[Row]) -> Iterator[Circle]:
    """Yield the circles that would give what the sheet now holds in one cell."""
    points = sheet.marks.get(name)
    for row in rows:
        if row.kind is RowKind.DIGIT:
            digit = sheet.student[int(row.name) - 1 : int(row.name)]
            yield from (circle for circle in row.circles if circle.value == digit)
        elif row.kind is not RowKind.POINTS:
            yield from (circle for circle in row.circles if circle.value in sheet.answers.get(name, ""))
        elif points is not None and (fitting := [one for one in row.circles if float(one.value) <= points]):
            yield (largest := max(fitting, key=lambda circle: float(circle.value)))
            points = round(points - float(largest.value), 2)


def _frame_rows(rows: Sequence[Row]) -> Box:
    circles = [circle for row in rows for circle in row.circles]
    gap = circles[0].radius + _FRAME_GAP
    left, top = min(circle.x for circle in circles) - gap, min(circle.y for circle in circles) - gap
    right, bottom = max(circle.x for circle in circles) + gap, max(circle.y for circle in circles) + gap
    return Box(left, top, right - left, bottom - top)
