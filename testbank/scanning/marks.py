"""Decides which circles are marked, and which rows someone should look at.

A circle's darkness is the mean ink inside its ring, beyond that of an empty circle with the same letter:
0 when it is empty, and 1 when it is black.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from testbank.scanning.ink import Floats, Ink, cut_patches, measure_ink, sample_around
from testbank.scanning.readings import PIXELS_PER_MM, Unreadable
from testbank.scanning.rings import find_rings, flatten
from testbank.sheet_layout import Row, RowKind

# As shares of the typical mark:
_CUT = 0.4
_SURE_MARK = 0.5
_SURE_ERASURE = 0.3  # beside a sure mark, on a row that takes one

# As darknesses:
_TRACES = 0.035, 0.1  # the least ink that is not noise lies between these
_LEAST_SURE_MARK = 0.13
_ASSUMED_MARK = 0.55  # the typical mark, when there are too few to tell
_FAINT_MARK = 0.28
_DENSE_LETTER = 0.02  # allowed for a printed letter that is too rare on the page to be measured
_MOST_NOISE = 0.035  # among empty circles, as a standard deviation
_LEAST_FILL = 0.35  # more than a bare cross gives
_LEAST_STROKE = 0.25  # at one point outside a ring
_LEAST_LOOP = 0.12  # all around outside a ring

_ENOUGH_MARKS = 4
_ENOUGH_BLANKS = 3
_INSIDE = 0.72  # of the radius, to keep clear of the ring
_PAPER_REACH = 5 * PIXELS_PER_MM
_WRITERS = {RowKind.ONE: "student", RowKind.SEVERAL: "student", RowKind.DIGIT: "id", RowKind.POINTS: "marker"}


@dataclass(frozen=True)
class RowReading:
    """The values marked in a row."""

    row: Row
    values: tuple[str, ...]
    is_doubtful: bool


def read_marks(page: Image.Image, rows: Sequence[Row]) -> tuple[list[RowReading], Image.Image]:
    """Return the reading of each row of a straightened page, and the page with any curl taken out.

    A page whose rings cannot be found, or that is too unclear to show a light mark, raises `Unreadable`.
    """
    circles = [circle for row in rows for circle in row.circles]
    if not circles:
        return [], page
    printed = np.array([(circle.x, circle.y) for circle in circles]) * PIXELS_PER_MM
    radii = np.array([circle.radius for circle in circles]) * PIXELS_PER_MM
    lengths = [len(row.circles) for row in rows]
    ink = measure_ink(page, _PAPER_REACH)
    rings = find_rings(ink, printed, radii, np.repeat(np.arange(len(rows)), lengths))

    inside, outside = _measure_inside(ink, rings.centres, radii), _measure_outside(ink, rings.centres, radii)
    is_digit = np.repeat([row.kind is RowKind.DIGIT for row in rows], lengths)
    # Answers can all be marked, but most of an id's circles are empty.
    usual = np.quantile(inside[is_digit] if is_digit.any() else inside, 0.3)
    may_be_empty = inside < 1.6 * usual + 0.03
    letters = np.array([circle.value for circle in circles])
    darkness = _subtract_blanks(inside, letters, may_be_empty)
    noise = _measure_noise(darkness[may_be_empty])
    if noise > _MOST_NOISE:
        raise Unreadable("The picture is too blurred, grainy or unevenly lit to show a light mark. Scan it.")
    trace = float(np.clip(5 * noise, *_TRACES))
    around = outside.mean((1, 2))
    is_crossed_out = (darkness > _LEAST_FILL) & (outside.max(2) > _LEAST_STROKE).all(1)
    is_unclear = rings.is_missing | is_crossed_out

    ends = np.cumsum(lengths)
    spans = [slice(end - length, end) for end, length in zip(ends, lengths, strict=True)]
    # The id may be printed, and the marker has another pen, so each has a typical mark of its own.
    darkest: dict[str, list[float]] = {}
    _, kinds, counts = np.unique(letters, return_inverse=True, return_counts=True)
    written = darkness - _DENSE_LETTER * (counts[kinds] < _ENOUGH_BLANKS)
    for row, span in zip(rows, spans, strict=True):
        darkest.setdefault(_WRITERS[row.kind], []).append(written[span].max())
    typical = {writer: _find_typical_mark(np.array(marks), trace) for writer, marks in darkest.items()}
    is_faint = {writer: _is_faint(np.array(marks), trace) for writer, marks in darkest.items()}
    readings = []
    for row, span in zip(rows, spans, strict=True):
        writer = _WRITERS[row.kind]
        is_marked, is_doubtful = _judge_row(row.kind, darkness[span], around[span], typical[writer], trace)
        is_doubtful |= is_faint[writer] and (row.kind is RowKind.SEVERAL or not is_marked.any())
        values = tuple(circle.value for circle, marked in zip(row.circles, is_marked, strict=True) if marked)
        readings.append(RowReading(row, values, bool(is_doubtful or is_unclear[span].any())))
    return readings, flatten(page, printed, rings.centres)


def _measure_inside(ink: Ink, centres: Floats, radii: Floats) -> Floats:
    """Return the mean ink inside each ring."""
    half = round(_INSIDE * radii.max()) + 1
    across, down = (np.arange(-half, half + 1) + 0.5 - centres.T[..., None] % 1).astype(np.float32)
    distances = np.sqrt(down[:, :, None] ** 2 + across[:, None] ** 2)
    discs = (_INSIDE * radii.astype(np.float32)[:, None, None] + 0.5 - distances).clip(0, 1)
    return (cut_patches(ink, centres, half) * discs).sum((1, 2)) / discs.sum((1, 2)) / 255


def _measure_outside(ink: Ink, centres: Floats, radii: Floats) -> Floats:
    """Return the ink along four arcs outside each ring. They face the diagonals, where no neighbour is."""
    samples = np.maximum(*(sample_around(ink, centres, radii * reach, 64) for reach in (1.33, 1.5)))
    arcs = samples.reshape(-1, 4, 16)[:, :, 4:13]
    return arcs - np.median(arcs, axis=0)


def _subtract_blanks(levels: Floats, letters: NDArray[np.str_], may_be_empty: NDArray[np.bool_]) -> Floats:
    """Return each circle's darkness. A letter that is marked in nearly every row gets the page's blank."""
    blanks = np.full(len(levels), np.median(levels[may_be_empty]))
    for letter in np.unique(letters):
        if len(empty := levels[(letters == letter) & may_be_empty]) >= _ENOUGH_BLANKS:
            blanks[letters == letter] = np.quantile(empty, 0.4)
    return (levels - blanks) / np.maximum(1 - blanks, 0.1)


def _measure_noise(darkness: Floats) -> float:
    """Return the standard deviation of empty circles, from the lighter ones, which no mark can reach."""
    low, middle = np.quantile(darkness, [0.05, 0.4])
    return float(middle - low) / 1.39  # the deviations between those quantiles of a normal curve


def _find_typical_mark(darkest: Floats, trace: float) -> float:
    """Return the darkness of a usual mark, given the darkest circle of each row."""
    marks = darkest[darkest > max(2 * trace, darkest.max() / 5)]
    if len(marks) < _ENOUGH_MARKS:
        return max(_ASSUMED_MARK, darkest.max())
    # Among ticks and fills, a fill that was rubbed out is as dark as a tick.
    return float(max(np.median(marks), 0.6 * np.quantile(marks, 0.9)))


def _is_faint(darkest: Floats, trace: float) -> bool:
    """Tell whether most of the ink in these rows is so light that some marks may not show at all."""
    traces = darkest[darkest > trace]
    return bool(len(traces) and np.median(traces) < _FAINT_MARK)


def _judge_row(
    kind: RowKind, darkness: Floats, around: Floats, typical: float, trace: float
) -> tuple[NDArray[np.bool_], bool]:
    """Return which circles are marked, and whether the row is in doubt. Ink above `trace` is not noise."""
    is_marked = darkness > max(_CUT * typical, 1.5 * trace)
    # A printer's streak or a smudge darkens the whole row, and so the circles that must be empty.
    empty = np.sort(darkness)[: 1 if kind is RowKind.SEVERAL else (len(darkness) + 1) // 2]
    smear = np.clip(empty[-1], 0, trace) if len(darkness) > 1 else 0
    others = darkness[~is_marked].max(initial=0) - smear
    if not is_marked.any():
        # A tick, a faint mark or a loop around a circle may be the answer.
        return is_marked, others > trace or around.max() > _LEAST_LOOP
    marks = darkness[is_marked]
    if marks.min() < max(_SURE_MARK * typical, _LEAST_SURE_MARK, 2 * trace):
        return is_marked, True
    if kind is RowKind.SEVERAL:
        # Any trace could be one more answer, and ink all around could be a narrow shadow.
        return is_marked, others > trace or around.max() > max(_LEAST_LOOP, 0.6 * typical)
    return is_marked, len(marks) > 1 or others > max(trace, _SURE_ERASURE * min(typical, marks[0]))
