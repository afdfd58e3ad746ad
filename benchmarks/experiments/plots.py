"""The plots' common look. Text stays text and nothing is dated, so the files are small and repeatable."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

COLOURS = {"dpga-as": "#0072b2", "ga-as": "#d55e00", "auto": "#009e73", "lp": "#cc79a7"}
GREY = "#777777"


@contextmanager
def draw_panels(path: Path, count: int = 1, height: float = 3.2) -> Iterator[list[Axes]]:
    """Yield a row of `count` plots to draw on, and then save them as one file."""
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "testbank", "font.size": 9}):
        figure = Figure(figsize=(7.2, height), layout="constrained")
        row = list(figure.subplots(1, count, sharey=True, squeeze=False)[0])
        for axes in row:
            axes.spines[["top", "right"]].set_visible(False)
            axes.grid(axis="y", color="#e4e4e4")
            axes.set_axisbelow(True)
        yield row
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, metadata={"Date": None, "Creator": None})
