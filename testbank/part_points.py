"""Shares a question's points among its parts, for print, marks and exports alike."""

import math
from collections.abc import Sequence

from testbank.content import Part

_STEPS = (1, 0.5, 0.25, 0.1, 0.05, 0.01)  # the last is the finest that is printed
_DRIFT = 0.25  # how far rounding may take a part from its plain share, as a fraction of that


def share_points(parts: Sequence[Part], points: float) -> list[float]:
    """Return what each part is worth in a question of `points`. The shares add up to `points`.

    They are the parts' own points if those add up. Parts without any share what is left alike. Otherwise
    all are scaled in proportion, to whole or half points where that is fair.
    """
    if not parts:
        return []
    own = [part.points for part in parts if part.points is not None]
    unset, left = len(parts) - len(own), round(points - sum(own), 6)
    if left > 0 and unset:
        rest = iter(_scale_to_total([1] * unset, left))
        return [next(rest) if part.points is None else part.points for part in parts]
    if not left and not unset:
        return own
    usual = sum(own) / len(own) if any(own) else 1  # so that a part without points is never worth nothing
    weights = [usual if part.points is None else part.points for part in parts]
    return _scale_to_total(weights if any(weights) else [1] * len(parts), points)


def _scale_to_total(weights: Sequence[float], total: float) -> list[float]:
    """Scale to the coarsest step that is fair: equal shares stay equal if whole or half points allow."""
    exact = [weight * total / sum(weights) for weight in weights]
    tries = [_round_to_step(exact, total, step) for step in _STEPS if round(total / step, 6).is_integer()]
    near = [
        shares
        for shares in tries
        if all(
            abs(share - plain) <= _DRIFT * plain + 1e-9 for share, plain in zip(shares, exact, strict=True)
        )
    ]
    alike = [
        shares
        for shares in near
        if len(set(zip(weights, shares, strict=True))) == len(set(weights))
        and all(share % 0.5 == 0 for share in shares)
    ]
    return (alike or near or [_round_to_step(exact, total, _STEPS[-1])])[0]


def _round_to_step(exact: Sequence[float], total: float, step: float) -> list[float]:
    """Round down, and give the steps that are left to the shares that lost most, later parts first."""
    units = [math.floor(share / step + 1e-9) for share in exact]
    losers = sorted(
        range(len(exact)), key=lambda index: (round(units[index] - exact[index] / step, 9), -index)
    )
    for index in losers[: math.floor(total / step + 1e-6) - sum(units)]:
        units[index] += 1
    shares = [count * step for count in units]
    shares[exact.index(max(exact))] += total - sum(shares)  # nothing, unless the total is finer than the step
    return [round(float(share), 6) for share in shares]
