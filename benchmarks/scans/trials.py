"""Makes seeded pages under each condition, reads them, and counts what went wrong."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from PIL import Image

from benchmarks.scans.distortions import Capture, capture_page
from benchmarks.scans.filling import (
    Hand,
    draw_cross,
    draw_fill,
    draw_large_cross,
    draw_tick,
    print_pages,
    put_mark,
)
from testbank.content import Choice, Content
from testbank.printing.exam import Exam, Item
from testbank.printing.layout import Layout
from testbank.printing.pdf.answer_sheet import answer_sheet_pdf, lay_out_sheet
from testbank.question_types import QuestionType
from testbank.scanning import ID_DOUBT, Outcome, PageReading
from testbank.scanning.reader import read_page
from testbank.sheet_layout import RowKind, SheetLayout

Chance = np.random.Generator
LETTER = (215.9, 279.4)


class PrintedSheet(NamedTuple):
    pdf: bytes
    layout: SheetLayout
    pages: list[Image.Image]


@cache
def print_sheet(length: int, page_size: str = "a4") -> PrintedSheet:
    """Return the sheet of an exam with one-answer, several-answer, true-or-false and written questions."""
    choices = tuple(Choice(letter, letter == "a") for letter in "abcde")
    kinds = [
        *[Content("Which?", QuestionType.MULTIPLE_CHOICE, choices[:4])] * 4,
        *[Content("Which?", QuestionType.MULTIPLE_CHOICE, choices)] * 4,
        Content("Which ones?", QuestionType.MULTIPLE_ANSWER, choices),
        Content("Is it?", QuestionType.TRUE_FALSE, answer="true"),
    ]
    items = [Item(kinds[index % len(kinds)], 1) for index in range(length - 2)]
    items += [Item(Content("Why?", QuestionType.SHORT_ANSWER), points) for points in (4, 15)]
    exam = Exam("Midterm", "Calculus", items, layout=Layout(page_size), token="TRIALPAPER")
    pdf = answer_sheet_pdf(exam)
    return PrintedSheet(pdf, lay_out_sheet(exam), print_pages(pdf))


def _scan(chance: Chance) -> Capture:
    turn = 90 * chance.integers(4) + chance.uniform(-3, 3)
    return Capture(dpi=int(chance.choice([150, 200, 300])), turn=turn, blur=0.05, grain=2)


def _photo(chance: Chance) -> Capture:
    return Capture(
        dpi=chance.uniform(130, 220),
        quality=int(chance.integers(60, 90)),
        turn=90 * chance.integers(4) + chance.uniform(-12, 12),
        perspective=0.05,
        desk=int(chance.integers(30, 220)),
        curl=chance.uniform(0, 1.5),
        blur=chance.uniform(0.05, 0.13),
        grain=4,
    )


@dataclass(frozen=True)
class Condition:
    """A way to fill in and capture a page. An ordinary one must never be refused, and seldom flagged."""

    name: str
    is_ordinary: bool
    capture: Callable[[Chance], Capture]
    pressure: float = 1  # the share of its ink that a mark keeps
    hands: tuple[Hand, ...] = ()  # in place of the usual one; several are mixed on one page
    changes: float = 0.02  # the share of rows with an answer rubbed out
    crosses_out: bool = False  # or else crossed out


CONDITIONS = [
    Condition("Scan, 150 to 300 dpi, any way up", True, _scan),
    Condition("Black and white scan", True, lambda c: replace(_scan(c), threshold=int(c.integers(165, 200)))),
    Condition("100 dpi, JPEG quality 30", True, lambda c: replace(_scan(c), dpi=100, quality=30)),
    Condition("Fit to page", True, lambda c: replace(_scan(c), shrink=c.uniform(0.85, 0.97))),
    Condition("A4 on Letter paper, unscaled", True, lambda c: replace(_scan(c), paper=LETTER)),
    Condition("Torn corner", True, lambda c: replace(_scan(c), is_torn=True)),
    Condition("Photo on a desk, at a slant", True, _photo),
    Condition("Photo with a hard shadow", True, lambda c: replace(_photo(c), shadow=c.uniform(0.3, 0.55))),
    Condition("Photo, torn corner", False, lambda c: replace(_photo(c), is_torn=True)),
    Condition("Curled by 4 mm", False, lambda c: replace(_photo(c), curl=4)),
    Condition("Curled by 7 to 12 mm", False, lambda c: replace(_photo(c), curl=c.uniform(7, 12))),
    Condition("Mirrored", False, lambda c: replace(_photo(c), is_mirrored=True)),
    Condition("Heavy blur", False, lambda c: replace(_photo(c), blur=c.uniform(0.2, 0.5))),
    Condition("72 dpi", False, lambda c: replace(_scan(c), dpi=72, quality=50)),
    Condition("Low contrast", False, lambda c: replace(_photo(c), contrast=c.uniform(0.15, 0.4))),
    Condition("Light pencil", False, _scan, pressure=0.4),
    Condition("Light pencil in a shadow", False, lambda c: replace(_photo(c), shadow=0.6), pressure=0.4),
    Condition("Crosses", False, _photo, hands=(draw_cross,)),
    Condition("Ticks", False, _photo, hands=(draw_tick,)),
    Condition("Fills, crosses and ticks mixed", False, _scan, hands=(draw_fill, draw_cross, draw_tick)),
    Condition("Many answers rubbed out", False, _scan, changes=0.3),
    Condition("Answers crossed out in pen", False, _scan, changes=0.2, crosses_out=True),
]


@dataclass
class Truth:
    """What the student and the marker meant."""

    answers: dict[str, str] = field(default_factory=dict)
    student: str = ""
    points: dict[str, float] = field(default_factory=dict)


def simulate_page(
    condition: Condition, hands: Sequence[Hand], chance: Chance
) -> tuple[Image.Image, SheetLayout, Truth]:
    """Return a picture of a first page filled in by one of the hands, with its layout and its meaning."""
    sheet = print_sheet(*[(12, "a4"), (40, "a4"), (40, "letter"), (90, "a4")][chance.integers(4)])
    page, truth = sheet.pages[0].copy(), Truth()
    own = condition.hands or (hands[int(chance.integers(len(hands)))],)
    for row in sheet.layout.rows:
        if row.page > 1:
            continue
        count = chance.integers(1, 4) if row.kind is RowKind.SEVERAL else 1
        if chance.random() < {RowKind.DIGIT: 0, RowKind.POINTS: 0.4}.get(row.kind, 0.05):
            count = 0
        order = chance.permutation(len(row.circles))
        marked = [row.circles[index] for index in sorted(order[:count])]
        for circle in marked:
            put_mark(page, circle, own[chance.integers(len(own))](chance) * condition.pressure)
        if count < len(order) and chance.random() < condition.changes:
            old = row.circles[order[-1]]
            if condition.crosses_out:
                put_mark(page, old, draw_fill(chance))
                put_mark(page, replace(old, radius=1.7 * old.radius), draw_large_cross(chance))
            else:
                put_mark(page, old, own[0](chance) * condition.pressure * chance.uniform(0.05, 0.2))
        values = "".join(circle.value for circle in marked)
        if row.kind is RowKind.DIGIT:
            truth.student += values
        elif row.kind is not RowKind.POINTS:
            truth.answers[row.name] = values
        elif values:
            truth.points[row.name] = truth.points.get(row.name, 0) + float(values)
    return capture_page(page, condition.capture(chance), chance), sheet.layout, truth


def compare_reading(reading: PageReading, truth: Truth) -> list[str]:
    """Return the rows, and the id, that were read wrongly and not flagged."""
    meant = {**truth.answers, **truth.points, ID_DOUBT: truth.student}
    found = {**reading.answers, **reading.points, ID_DOUBT: reading.student}
    return [
        name for name in meant | found if meant.get(name) != found.get(name) and name not in reading.doubts
    ]


def run_trial(condition: Condition, hands: Sequence[Hand], seed: Sequence[int]) -> Counter[str]:
    """Read one simulated page, and count its pages, those refused, its rows, those flagged and those wrong.

    The id counts as one row, and so do the points of a question.
    """
    picture, layout, truth = simulate_page(condition, hands, np.random.default_rng(seed))
    reading = read_page(picture, lambda code: layout)
    if reading.outcome is not Outcome.READ:
        return Counter(pages=1, refused=1)
    rows = 1 + len({row.name for row in layout.rows if row.page == 1 and row.kind is not RowKind.DIGIT})
    return Counter(
        pages=1, rows=rows, flagged=len(reading.doubts), wrong=len(compare_reading(reading, truth))
    )
