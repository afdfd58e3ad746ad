"""Scales a paper's points to a round total, as in "out of 100"."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import product
from math import ceil, floor

import numpy as np

from assembly.blueprint import Blueprint

_STEPS = (1, 0.5)
_FINE_STEPS = (0.25, 0.1, 0.05, 0.01)  # only where half a point each would pass the total
_DRIFTS = (0.2, 0.25, 1 / 3)  # how far a question may move from its exact share, to keep equal ones equal
_MOST_VALUES = 12  # with more different values than this, nobody expects equal ones to stay equal
_MOST_TRIED = 9  # values on each side of the exact share


def assign_points(
    blueprint: Blueprint, questions: Sequence[tuple[str, float]], fixed: Mapping[int, float] | None = None
) -> list[float]:
    """Return the points to print for a paper's questions, each given as its type and its own points.

    A question takes its points from `fixed`, by its place, or else from the blueprint's `points_by_type`.
    The others are scaled to make up `total_points`. If they cannot, those set by type are scaled too, and
    last of all the fixed ones, so the total always holds.
    """
    fixed, total = fixed or {}, blueprint.total_points
    by_type = {
        n: blueprint.points_by_type[t] for n, (t, _) in enumerate(questions) if t in blueprint.points_by_type
    }
    points = [fixed.get(n, by_type.get(n, own)) for n, (_, own) in enumerate(questions)]
    if total is None or abs(sum(points) - total) < 1e-9:
        return points
    for kept in (fixed.keys() | by_type.keys(), fixed.keys(), set()):
        free = [n for n in range(len(points)) if n not in kept]
        left = round(total - sum(points[n] for n in kept), 6)
        if free and left >= len(free) * min(_STEPS[-1], total / len(points) / 2):
            for n, value in zip(free, scale_points([points[n] for n in free], left), strict=True):
                points[n] = value
            break
    return points


def scale_points(points: Sequence[float], total: float) -> list[float]:
    """Scale points to a total, in whole or half points. Equal ones stay equal wherever that is possible.

    A question worth nothing stays so. Finer steps are used only if half a point each would be too much.
    """
    weights = np.array(points if any(points) else [1] * len(points), dtype=float)
    counted = weights > 0
    exact = weights[counted] * total / weights.sum()
    roomy = [step for step in (*_STEPS, *_FINE_STEPS) if step * len(exact) <= total + 1e-9]
    steps = [step for step in roomy if step in _STEPS] or roomy or [total / len(exact)]
    fitting = [step for step in steps if abs(total / step - round(total / step)) < 1e-6]
    for drift, step in product(_DRIFTS, fitting):
        if units := _round_alike(exact / step, round(total / step), drift):
            break
    else:
        step = _choose_step(exact, fitting) if fitting else steps[-1]
        units = _round_each(exact / step, floor(total / step + 1e-6))
    scaled = np.zeros(len(weights))
    scaled[counted] = np.array(units) * step
    scaled[scaled.argmax()] += total - scaled.sum()  # nothing, unless the total is no multiple of the step
    return [int(value) if value.is_integer() else value for value in scaled.round(6).tolist()]


def _choose_step(exact: np.ndarray, steps: Sequence[float]) -> float:
    """Choose the largest step that is small beside the least question."""
    return next((step for step in steps if step <= _DRIFTS[0] * exact.min()), steps[-1])


def _round_alike(exact: np.ndarray, total: int, drift: float) -> list[int] | None:
    """Round to whole numbers with this total, equal ones alike and larger ones larger, if some are near."""
    groups = sorted(Counter(exact.round(9).tolist()).items())
    if len(groups) > _MOST_VALUES:
        return None
    best: dict[tuple[int, int], tuple[float, tuple[int, ...]]] = {(0, 0): (0, ())}  # by sum and last value
    for value, count in groups:
        low = max(ceil(value * (1 - drift)), floor(value) - _MOST_TRIED, 1)
        high = min(floor(value * (1 + drift)), ceil(value) + _MOST_TRIED)
        reached: dict[tuple[int, int], tuple[float, tuple[int, ...]]] = {}
        for (so_far, last), (error, chosen) in best.items():
            for option in range(max(low, last + 1), min(high, (total - so_far) // count) + 1):
                key, way = (
                    (so_far + option * count, option),
                    (error + count * (option - value) ** 2 / value, (*chosen, option)),
                )
                reached[key] = min(reached.get(key, way), way)
        best = reached
    ways = [way for (so_far, _), way in best.items() if so_far == total]
    if not ways:
        return None
    rounded = dict(zip((value for value, _ in groups), min(ways)[1], strict=True))
    return [rounded[value] for value in exact.round(9).tolist()]


def _round_each(exact: np.ndarray, total: int) -> list[int]:
    """Round by largest remainders, to at least 1 each. Of equal questions, the later ones get more."""
    units = np.floor(exact + 1e-9).astype(int).clip(1)
    while (missing := total - units.sum()) != 0:
        lack = (exact - units).round(9)
        if missing > 0:
            units[len(lack) - 1 - lack[::-1].argmax()] += 1
        else:
            units[np.where(units > 1, lack, np.inf).argmin()] -= 1
    return units.tolist()
