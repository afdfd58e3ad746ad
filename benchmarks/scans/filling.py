"""Fills in a printed answer sheet as a student would, with drawn marks or with real ones."""

import io
from collections.abc import Callable, Iterable, Mapping
from itertools import product
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray
from PIL import Image, ImageChops, ImageDraw, ImageFilter

from benchmarks.scans import real_scans
from testbank.scanning import PIXELS_PER_MM
from testbank.scanning.ink import cut_patches, measure_ink
from testbank.scanning.rings import find_rings
from testbank.sheet_layout import Circle, RowKind, SheetLayout

DPI = 200
SCALE = DPI / 25.4  # pixels in a millimetre
_SPAN = 1.65  # a mark's picture reaches this many radii from its centre

Mark = NDArray[np.float32]  # a square of ink, from 0 to 1
Hand = Callable[[np.random.Generator], Mark]


def draw_fill(chance: np.random.Generator) -> Mark:
    """Return a circle scribbled in, to and fro."""
    heights = np.linspace(-0.85, 0.85, 12)
    ends = np.sqrt(1 - heights**2) * np.resize([1, -1], 12) * chance.uniform(0.8, 1.05, 12)
    return _draw_strokes([np.column_stack([ends, heights])], 0.34, chance)


def draw_cross(chance: np.random.Generator) -> Mark:
    return _draw_strokes(np.array([[(-1, -1), (1, 1)], [(-1, 1), (1, -1)]]) * 0.9, 0.19, chance)


def draw_large_cross(chance: np.random.Generator) -> Mark:
    """Return a cross in thinner strokes, to be put on an enlarged circle."""
    return _draw_strokes(np.array([[(-1, -1), (1, 1)], [(-1, 1), (1, -1)]]) * 0.8, 0.11, chance)


def draw_tick(chance: np.random.Generator) -> Mark:
    return _draw_strokes(np.array([[(-0.7, -0.1), (-0.2, 0.55), (1.1, -1.1)]]), 0.19, chance)


def _draw_strokes(strokes: Iterable[NDArray[np.float64]], width: float, chance: np.random.Generator) -> Mark:
    """Return the strokes, which are measured in radii, drawn by a slightly unsteady hand."""
    picture, unit = Image.new("L", (96, 96)), 48 / _SPAN
    for stroke in strokes:
        points = 48 + unit * (stroke + chance.normal(0, 0.06, stroke.shape))
        ImageDraw.Draw(picture).line(points.ravel().tolist(), 255, round(width * unit), "curve")
    return (np.asarray(picture) / 255 * chance.uniform(0.7, 0.85)).astype(np.float32)


def cut_real_hands(folder: Path) -> list[Hand]:
    """Return a hand for each of open-mcr's scans, which makes the marks that its student made."""
    circles = [circle for row in real_scans.ROWS for circle in row.circles]
    printed = np.array([(circle.x, circle.y) for circle in circles]) * PIXELS_PER_MM
    radius = real_scans.RADIUS * PIXELS_PER_MM
    hands = []
    for scan in real_scans.load_real_scans(folder):
        ink = measure_ink(scan.page, 25)
        rings = find_rings(ink, printed, np.full(len(printed), radius), np.arange(len(printed)) // 5)
        patches = cut_patches(ink, rings.centres, round(_SPAN * radius)).reshape(75, 5, 23, 23) / 255
        marks = [
            _lift_mark(patches[row, column], np.quantile(patches[:, column], 0.3, axis=0))
            for row, answer in enumerate(scan.answers)
            for column in map("ABCDE".index, answer)
        ]
        if len(marks) >= 10:
            hands.append(_make_hand(marks))
    return hands


def _make_hand(marks: list[Mark]) -> Hand:
    return lambda chance: np.rot90(marks[chance.integers(len(marks))], int(chance.integers(4)))


def _lift_mark(marked: NDArray[np.float64], empty: NDArray[np.float64]) -> Mark:
    """Return the mark without the form's ring and letter. What they hide is filled in from beside it."""
    printing = Image.fromarray((empty * 255).astype(np.uint8)).filter(ImageFilter.GaussianBlur(0.5))
    clear = (1 - np.asarray(printing) / 255) ** 8
    ink = ((marked - empty) / (1.01 - empty)).clip(0, 1)
    steps = np.arange(len(ink))
    blur = np.exp(-((steps[:, None] - steps) ** 2) / 2)
    beside = blur @ (ink * clear) @ blur / (blur @ clear @ blur)
    return (clear * ink + (1 - clear) * beside).astype(np.float32)


def print_pages(pdf: bytes) -> list[Image.Image]:
    """Return the pages of a PDF in grey, at `DPI`."""
    with pdfium.PdfDocument(pdf) as document:
        return [page.render(scale=DPI / 72, grayscale=True).to_pil().convert("L") for page in document]


def put_mark(page: Image.Image, circle: Circle, mark: Mark) -> None:
    """Put the mark on a page from `print_pages`."""
    side = round(2 * _SPAN * circle.radius * SCALE)
    left, top = round(circle.x * SCALE - side / 2), round(circle.y * SCALE - side / 2)
    box = (left, top, left + side, top + side)
    light = Image.fromarray((255 * (1 - mark)).astype(np.uint8)).resize((side, side))
    page.paste(ImageChops.multiply(page.crop(box), light), box)


def choose_circles(
    layout: SheetLayout, answers: Mapping[str, str], student: str, points: Mapping[str, float]
) -> list[tuple[int, Circle]]:
    """Return the page and circle of each mark that gives these answers, id and points."""
    chosen = []
    for row in layout.rows:
        if row.kind is not RowKind.POINTS:
            wanted = student[int(row.name) - 1 :][:1] if row.kind is RowKind.DIGIT else answers.get(row.name)
            chosen += [(row.page, circle) for circle in row.circles if circle.value in (wanted or "")]
    for name, total in points.items():
        rows = [row for row in layout.rows if row.kind is RowKind.POINTS and row.name == name]
        ways = ([*filter(None, way)] for way in product(*([None, *row.circles] for row in rows)))
        way = next(way for way in ways if way and sum(float(circle.value) for circle in way) == total)
        chosen += [(rows[0].page, circle) for circle in way]
    return chosen


def fill_sheet(
    pdf: bytes,
    layout: SheetLayout,
    answers: Mapping[str, str],
    student: str = "",
    points: Mapping[str, float] | None = None,
    *,
    hand: Hand = draw_fill,
    seed: int = 0,
) -> list[Image.Image]:
    """Return the pages filled in. Answers are such as {"1": "B", "2": "AC"}; a space skips a digit."""
    pages, chance = print_pages(pdf), np.random.default_rng(seed)
    for page, circle in choose_circles(layout, answers, student, points or {}):
        put_mark(pages[page - 1], circle, hand(chance))
    return pages


def bind_pdf(pages: Iterable[Image.Image]) -> bytes:
    """Return the pages as a copier's PDF: one JPEG on each."""
    first, *others = pages
    output = io.BytesIO()
    first.save(output, "PDF", save_all=True, append_images=others, resolution=DPI)
    return output.getvalue()
