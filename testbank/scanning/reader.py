"""Gives each page of a file its outcome."""

import hashlib
import io
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from testbank.scanning.codes import find_codes, fit_page, straighten
from testbank.scanning.files import ScanFile
from testbank.scanning.ink import measure_ink
from testbank.scanning.marks import RowReading, read_marks
from testbank.scanning.readings import ID_DOUBT, FindLayout, Outcome, PageReading, Unreadable
from testbank.sheet_layout import RowKind

_PREVIEW_PIXELS = 700
_FAINTEST_CODE, _SHOW_THROUGH = 15, 35  # as ink, out of 255
_NO_CODES = "The page has no answer sheet's corner codes. If it is an answer sheet, scan it again, sharply."


def read_scan(path: Path | str, find_layout: FindLayout, start: int = 1) -> Iterator[PageReading]:
    """Yield the reading of each page of a file, from page `start`, holding one page in memory at a time.

    A file that `count_pages` refuses raises `Invalid`. A page that cannot be read stops nothing.
    """
    with closing(ScanFile(Path(path))) as file:
        for number in range(start, file.page_count + 1):
            try:
                picture = file.draw_page(number)
            except Unreadable as error:
                yield PageReading(number, Outcome.UNREADABLE, str(error))
            else:
                yield read_page(picture, find_layout, number)


def read_page(picture: Image.Image, find_layout: FindLayout, number: int = 1) -> PageReading:
    """Return the reading of one grey picture."""
    reading = PageReading(number, Outcome.READ, digest=hashlib.sha256(picture.tobytes()).hexdigest())
    darkest = _measure_darkest_print(picture)
    try:
        codes = find_codes(picture) if darkest > _FAINTEST_CODE else None
        if codes is None and darkest <= _SHOW_THROUGH:
            return _set_aside(reading, picture, Outcome.BLANK, "The page is blank.")
        if codes is None:
            return _set_aside(reading, picture, Outcome.FOREIGN, _NO_CODES)
        reading = replace(reading, code=codes.code)
        if isinstance(layout := find_layout(codes.code), str):
            return _set_aside(reading, picture, Outcome.FOREIGN, layout)
        if not 1 <= codes.code.page <= layout.pages:
            return _set_aside(reading, picture, Outcome.FOREIGN, "This paper's sheet has no such page.")
        page = straighten(picture, fit_page(codes, layout), layout.width, layout.height)
        rows, page = read_marks(page, [row for row in layout.rows if row.page == codes.code.page])
    except Unreadable as error:
        if darkest <= _SHOW_THROUGH:  # the codes on its other side
            return _set_aside(reading, picture, Outcome.BLANK, "The page is blank, or too faint to read.")
        return _set_aside(reading, picture, Outcome.UNREADABLE, str(error))
    return _add_rows(replace(reading, image=_encode(page)), rows)


def _measure_darkest_print(picture: Image.Image) -> float:
    """Return the darkest ink that is more than dust, away from the edges, staples and punched holes."""
    small = picture.reduce(max(1, max(picture.size) // 500))
    if np.asarray(small).mean() < 100:  # too dark to call blank
        return 255
    rim = min(small.size) // 12
    ink = measure_ink(small, 12)[rim : small.height - rim, rim : small.width - rim]
    return float(np.quantile(ink, 0.9997))


def _set_aside(reading: PageReading, picture: Image.Image, outcome: Outcome, reason: str) -> PageReading:
    preview = picture.copy()
    preview.thumbnail((_PREVIEW_PIXELS, _PREVIEW_PIXELS))
    return replace(reading, outcome=outcome, reason=reason, image=_encode(preview))


def _encode(picture: Image.Image) -> bytes:
    output = io.BytesIO()
    picture.save(output, "JPEG", quality=60)
    return output.getvalue()


def _add_rows(reading: PageReading, rows: list[RowReading]) -> PageReading:
    """Return the reading with the answers, id, points and doubts that the rows hold."""
    answers: dict[str, str] = {}
    points: dict[str, float] = {}
    digits, doubts = [], []
    for found in rows:
        name, kind = found.row.name, found.row.kind
        if kind is RowKind.DIGIT:
            digits.append("?" if len(found.values) > 1 else "".join(found.values) or " ")
        elif kind is not RowKind.POINTS:
            answers[name] = "".join(found.values)
        elif len(found.values) == 1:
            points[name] = points.get(name, 0) + float(found.values[0])
        if found.is_doubtful:
            doubts.append(ID_DOUBT if kind is RowKind.DIGIT else name)
    student = "".join(digits).rstrip().replace(" ", "?")  # an id may be shorter than the grid
    if digits and (not student or "?" in student):
        doubts.append(ID_DOUBT)
    return replace(reading, answers=answers, student=student, points=points, doubts=[*dict.fromkeys(doubts)])
