"""Points typed in the table of specifications: the questions' own, or shares of what the paper is out of.

"Out of" scales every question alike. So shares are met by asking for own points in the same proportions.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from enum import Enum, auto
from math import ceil, floor, gcd
from typing import NamedTuple

import numpy as np

from assembly import Bank
from assembly.arrays import Floats
from assembly.parsing import MAX_LENGTH
from assembly.rules.table import TableRow
from frontend.forms.papers.outline import Part
from frontend.forms.papers.table import COUNT, POINTS, Cell, Table, add_up
from frontend.forms.papers.table_fields import Limits

_MOST_STRETCHED = 2.5  # how many times longer or shorter than suggested a paper may be, for exact shares
_SLACKS = (0, 0.15, 0.35)  # of a share, tried in turn where none is exact


class Fit(Enum):
    """How well a paper can give each part its share."""

    EXACT = auto()
    NEAR = auto()
    NONE = auto()


class OwnPoints(NamedTuple):
    """The own points to ask of each part, and the length that goes with them."""

    points: dict[Part, Limits]
    length: int
    fit: Fit


def find_shares(table: Table, total: float | None) -> dict[Part, float]:
    """Return each part's points if they add up to what the paper is out of, and otherwise nothing."""
    amounts = table.find_amounts(POINTS)
    return (
        {part: low for part, (low, _) in amounts.items()}
        if add_up(amounts.values()) == (total, total)
        else {}
    )


def restore_shares(table: Table, total: float | None) -> dict[str, str]:
    """Return the cells of points as shares of the total, if a whole factor scales them to it."""
    amounts = table.find_amounts(POINTS)
    low, high = add_up(amounts.values())
    if not total or not 0 < low == high or total % low:
        return {}
    return {Cell(part, POINTS).name: f"{own * total / low:g}" for part, (own, _) in amounts.items()}


def find_blank_topics(table: Table) -> set[str]:
    """Return the topics of the rows that ask for neither questions nor points."""
    typed = [*table.find_amounts(COUNT), *table.find_amounts(POINTS)]
    return set(table.whole.topics) - {id for part in typed for id in part.topics}


def estimate_length(table: Table) -> int | None:
    """Return the likely number of questions, if the table asks for points and has no range."""
    counts, points = table.find_amounts(COUNT), table.find_amounts(POINTS)
    if not add_up(points.values())[0] or any(
        low < high for low, high in (*counts.values(), *points.values())
    ):
        return None
    likely = add_up(counts.values())[0] + sum(
        low / float(np.median(_list_points(table.bank, [part])))
        for part, (low, _) in points.items()
        if part not in counts
    )
    return _round_length(likely)


def fit_shares(
    bank: Bank, shares: Mapping[Part, float], length: int, is_fixed: bool, works: Callable[[OwnPoints], bool]
) -> OwnPoints:
    """Return the own points that come nearest to the shares, among those that `works` accepts.

    Unless the length `is_fixed`, it may move so that the shares come out exactly.
    """
    points = _list_points(bank, shares)
    tries = (*_list_exact(shares, points, length, is_fixed), *_list_near(shares, points, length))
    return next(filter(works, tries), OwnPoints({}, length, Fit.NONE))


def _list_exact(shares: Mapping[Part, float], points: Floats, length: int, is_fixed: bool) -> list[OwnPoints]:
    """List the own points that a whole factor scales to the shares, with the likeliest first."""
    total, usual = sum(shares.values()), float(np.median(points))
    common = gcd(*map(int, shares.values())) if all(share == int(share) for share in shares.values()) else 1
    factors = [factor for factor in range(1, common + 1) if common % factor == 0]
    stretch = {factor: abs(np.log(total / factor / usual / length)) for factor in factors}
    if is_fixed:  # points that work as typed stay as typed
        factors = [factor for factor in factors if points.min() <= total / factor / length <= points.max()]
        factors.sort(key=lambda factor: (factor > 1, stretch[factor]))
    else:
        factors = [factor for factor in factors if stretch[factor] <= np.log(_MOST_STRETCHED)]
        factors.sort(key=stretch.__getitem__)
    return [
        OwnPoints(
            {
                part: (share // factor, share // factor) if factor > 1 else (share, share)
                for part, share in shares.items()
            },
            length if is_fixed else _round_length(total / factor / usual),
            Fit.EXACT,
        )
        for factor in factors
    ]


def _list_near(shares: Mapping[Part, float], points: Floats, length: int) -> Iterator[OwnPoints]:
    """Yield ever wider limits around each share of the own points that a paper of this length has."""
    total, grain = sum(shares.values()), min(float(points.min()), 1)
    if points.min() == points.max():
        grain = float(points.min())
    for slack in _SLACKS:
        for each in dict.fromkeys((float(np.median(points)), float(points.mean()))):
            grains = {part: round(share / total * length * each / grain, 6) for part, share in shares.items()}
            limits = {
                part: (round(floor(own * (1 - slack)) * grain, 6), round(ceil(own * (1 + slack)) * grain, 6))
                for part, own in grains.items()
            }
            yield OwnPoints(limits, length, Fit.NEAR)


def _list_points(bank: Bank, parts: Iterable[Part]) -> Floats:
    """Return the own points of the parts' questions that are worth any, or a lone 1 if none is."""
    topics = tuple(id for part in parts for id in part.topics)
    points = bank.points[TableRow(topics=topics).flag_questions(bank) & (bank.points > 0)]
    return points if len(points) else np.ones(1)


def _round_length(length: float) -> int:
    return min(max(round(length), 1), MAX_LENGTH)
