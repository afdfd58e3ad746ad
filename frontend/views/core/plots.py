"""Coordinates for the plots: fitness by epoch, and a paper's results."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from assembly.solvers.population import HISTORY_POINTS

LEFT, RIGHT, TOP, BOTTOM = 46, 292, 10, 130  # within the viewBox of partials/history.html
SQUARE_LEFT, SQUARE_TOP, SQUARE_SIDE = 46, 10, 240  # within that of partials/results_difficulty.html
MOST_TICKS = 7


def fitness_plot(history: Sequence[float | None]) -> dict[str, Any] | None:
    """A line of steps. An epoch is None until some paper meets every rule."""
    known = [(epoch, fitness) for epoch, fitness in enumerate(history) if fitness is not None]
    if not known:
        return None
    low, high = min(fitness for _, fitness in known), max(fitness for _, fitness in known)

    def x(epoch: int) -> str:
        return f"{LEFT + (RIGHT - LEFT) * epoch / max(len(history) - 1, 1):.1f}"

    def y(fitness: float) -> str:
        return f"{TOP + (BOTTOM - TOP) * (high - fitness) / (high - low or 1):.1f}"

    changes = [(epoch, fitness) for epoch, fitness in known[1:] if fitness != history[epoch - 1]]
    steps = "".join(f"H{x(epoch)}V{y(fitness)}" for epoch, fitness in changes)
    whole = len(history) < HISTORY_POINTS  # a longer run was thinned, and its count is not kept
    path = f"M{x(known[0][0])} {y(known[0][1])}{steps}H{RIGHT}"
    return {"path": path, "low": low, "high": high, "epochs": len(history) if whole else None}


def score_plot(bands: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """A bar for each band of totals, within the same frame as the plot of fitness."""
    tallest, width = max(band["students"] for band in bands), (RIGHT - LEFT) / len(bands)
    every = -(-len(bands) // MOST_TICKS)
    bars, ticks = [], []
    for place, band in enumerate(bands):
        left, height = LEFT + place * width, (BOTTOM - TOP) * band["students"] / tallest
        low, high = band["low"], band["high"]
        if low == high:
            totals = f"{low:g}"
        else:
            totals = f"{low:g} to {'' if place == len(bands) - 1 else 'under '}{high:g}"
        path = f"M{left + 1:.1f} {BOTTOM}v{-height:.1f}h{width - 2:.1f}V{BOTTOM}z"
        bars.append({"path": path, "totals": totals, "students": band["students"]})
        if place % every == 0:
            ticks.append({"x": f"{left + (width / 2 if low == high else 0):.1f}", "label": f"{low:g}"})
    return {"bars": bars, "ticks": ticks, "tallest": tallest}


def difficulty_plot(questions: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """A dot for each question, predicted across and observed up. Those that coincide share a dot."""
    spots = defaultdict(list)
    for question in questions:
        x = SQUARE_LEFT + SQUARE_SIDE * question["predicted_difficulty"]
        y = SQUARE_TOP + SQUARE_SIDE * (1 - question["observed_difficulty"])
        spots[round(x), round(y)].append(question)
    return [{"x": x, "y": y, "questions": there} for (x, y), there in spots.items()]
