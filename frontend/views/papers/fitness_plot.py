"""Coordinates for the plot of a search's fitness by epoch."""

from collections.abc import Sequence
from typing import Any

from assembly.solvers.population import HISTORY_POINTS

LEFT, RIGHT, TOP, BOTTOM = 46, 292, 10, 130  # within the viewBox of papers/partials/fitness_plot.html


def plot_fitness(history: Sequence[float | None]) -> dict[str, Any] | None:
    """Plot the best fitness after each epoch as a line of steps.

    An epoch's fitness is None until some paper meets every rule. If all are None, there is no plot.
    """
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
