"""The figures, from a table of scores."""

import math
from collections.abc import Mapping, Sequence, Set
from dataclasses import replace
from itertools import count

import numpy as np
from numpy.typing import ArrayLike, NDArray

from testbank.analysis.figures import Analysis, Band, Draw, ItemAnalysis
from testbank.analysis.flags import MIN_STUDENTS, flags_of

GROUP_SHARE = 0.27
MOST_BANDS = 20
_PLACES = 9  # sums are rounded, so that 0.1 + 0.2 ties with 0.3

Numbers = NDArray[np.float64]


def analyse(
    scores: ArrayLike,
    points: Sequence[float],
    chosen: Mapping[int, ArrayLike] | None = None,
    keys: Mapping[int, Set[int]] | None = None,
) -> Analysis:
    """`scores` is students × items, with at least one of each; `points` is what each item is worth.

    For the items that have them, `chosen[item]` is students × choices booleans in the authored order
    (a row of False is a blank), and `keys[item]` holds the right choices.
    """
    table = np.asarray(scores, dtype=float)
    if table.ndim != 2 or not table.size or table.shape[1] != len(points) or not np.isfinite(table).all():
        raise ValueError("The scores must be numbers, in a row for each student and a column for each item.")
    students, length = table.shape
    totals = table.sum(axis=1).round(_PLACES)
    variances = table.var(axis=0)
    items = []
    for index, column in enumerate(np.ascontiguousarray(table.T)):
        rest = (totals - column).round(_PLACES)
        mean, worth = float(column.mean()), float(points[index])
        item = ItemAnalysis(
            index,
            worth,
            mean,
            p_value=min(mean / worth, 1.0) if worth else None,
            discrimination=_correlation(column, rest),
            alpha_if_deleted=_alpha(length - 1, variances.sum() - variances[index], rest),
        )
        if chosen and index in chosen:
            *choices, blank = _draws(np.asarray(chosen[index], dtype=bool), (keys or {}).get(index), rest)
            item = replace(item, choices=choices, blank=blank)
        items.append(item)
    if students >= MIN_STUDENTS:
        defined = [item.discrimination for item in items if item.discrimination is not None]
        typical = float(np.median(defined)) if defined else 0.0
        items = [replace(item, flags=flags_of(item, students, typical)) for item in items]
    possible = round(math.fsum(points), _PLACES)
    return Analysis(
        students=students,
        points=possible,
        mean=float(totals.mean()),
        median=float(np.median(totals)),
        spread=float(totals.std(ddof=1).round(_PLACES)) if students > 1 else None,
        lowest=float(totals.min()),
        highest=float(totals.max()),
        alpha=_alpha(length, variances.sum(), totals),
        too_few=students < MIN_STUDENTS,
        distribution=_distribution(totals, possible),
        items=items,
    )


def _varies(values: Numbers) -> bool:
    return bool(np.ptp(values) > 10 ** (1 - _PLACES))


def _correlation(first: Numbers, second: Numbers) -> float | None:
    if not (_varies(first) and _varies(second)):
        return None
    first, second = first - first.mean(), second - second.mean()
    scale = math.sqrt(np.square(first).sum() * np.square(second).sum())
    return max(-1.0, min(1.0, float((first * second).sum() / scale)))


def _alpha(length: int, item_variances: float, totals: Numbers) -> float | None:
    if length < 2 or not _varies(totals):
        return None
    return float(length / (length - 1) * (1 - item_variances / totals.var()))


def _draws(picks: NDArray[np.bool_], key: Set[int] | None, rest: Numbers) -> list[Draw]:
    """Each choice, then the blank."""
    strong, weak = (_top_group(rest), _top_group(-rest)) if _varies(rest) else (None, None)
    columns = [*enumerate(picks.T), (None, ~picks.any(axis=1))]
    return [
        Draw(
            choice,
            correct=choice in (key or ()),
            students=int(took.sum()),
            share=float(took.mean()),
            strong=None if strong is None else round(float(strong[took].sum()), _PLACES),
            weak=None if weak is None else round(float(weak[took].sum()), _PLACES),
            correlation=_correlation(took.astype(float), rest),
        )
        for choice, took in columns
    ]


def _top_group(values: Numbers) -> Numbers:
    """Each student's weight in the group, adding up to 1. Those tied at its edge share the places left."""
    size = max(1, round(GROUP_SHARE * len(values)))
    edge = np.partition(values, -size)[-size]
    above, tied = values > edge, values == edge
    return (above + tied * (size - above.sum()) / tied.sum()) / size


def _distribution(totals: Numbers, possible: float) -> list[Band]:
    low, high = min(0.0, float(totals.min())), max(possible, float(totals.max()))
    if high - low <= MOST_BANDS and (totals == totals.round()).all():
        every = range(int(low), int(high) + 1)
        return [Band(float(total), float(total), int((totals == total).sum())) for total in every]
    widths = (step * 10.0**power for power in count(-1) for step in (1, 2, 5))
    width = next(width for width in widths if (high - low) / width <= MOST_BANDS)
    starts = np.arange(math.floor(low / width), math.ceil(round(high / width, _PLACES))) * width
    edges = np.append(starts.round(_PLACES), high)
    counts, _ = np.histogram(totals, edges)
    return [Band(float(edges[at]), float(edges[at + 1]), int(number)) for at, number in enumerate(counts)]
