"""Coordinates for the plots of a paper's results."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from frontend.views.papers.fitness_plot import BOTTOM, LEFT, RIGHT, TOP

SQUARE_LEFT, SQUARE_TOP, SQUARE_SIDE = 46, 10, 240  # within the viewBox of results/partials/difficulty.html
MOST_TICKS = 7


def plot_scores(bands: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """Plot a bar for each band of totals, within the same frame as the plot of fitness."""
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


def plot_difficulty(questions: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Plot a dot for each question, predicted across and observed up. Those that coincide share a dot."""
    spots = defaultdict(list)
    for question in questions:
        x = SQUARE_LEFT + SQUARE_SIDE * question["predicted_difficulty"]
        y = SQUARE_TOP + SQUARE_SIDE * (1 - question["observed_difficulty"])
        spots[round(x), round(y)].append(question)
    return [{"x": x, "y": y, "questions": there} for (x, y), there in spots.items()]
