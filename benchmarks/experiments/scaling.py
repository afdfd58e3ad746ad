"""Time against the size of the bank (the paper's figure 8)."""

import sys

from assembly import Blueprint
from assembly.problem import Problem
from assembly.solvers import SOLVERS
from benchmarks.baseline import solve_whole
from benchmarks.experiments.plots import COLOURS, GREY, draw_panels
from benchmarks.experiments.published_model import solve_with_products
from benchmarks.experiments.trials import Lab, mean_seconds, run_trial
from benchmarks.harness import (
    choose,
    print_table,
)
from benchmarks.simulator import simulate

_SIZES = choose(full=(20, 50, 100, 200, 500, 1000, 2000, 5000), tiny=(15, 50))
_SEEDS = choose(full=3, tiny=1)
_TOPICS = 33
_CAP = choose(full=20, tiny=0.5)  # seconds
_METHODS = ("lp", "ga-as", "dpga-as", "auto")
_PUBLISHED = "published exact model"
_BLUEPRINT = {
    "key_topics": ["t19", "t21"],
    "length": 10,
    "difficulty": 0.8,
    "bloom_mix": [0.1, 0.2, 0.4, 0.2, 0.1, 0],
}


def compare_by_size(lab: Lab) -> None:
    """Print and plot each method's seconds on simulated banks of growing size."""
    blueprint = Blueprint.from_dict(_BLUEPRINT)
    seconds: dict[str, list[float]] = {name: [] for name in (_PUBLISHED, *_METHODS)}
    capped = False
    for size in _SIZES:
        bank = simulate(size, _TOPICS, seed=0)
        for method in _METHODS:
            trials = [run_trial(SOLVERS[method][1], bank, blueprint, seed) for seed in range(_SEEDS)]
            seconds[method].append(mean_seconds(trials))
        if not capped:
            fitness, spent = solve_with_products(Problem.of(bank, blueprint), _CAP)
            seconds[_PUBLISHED].append(spent)
            capped = fitness is None
            if fitness is not None and abs(fitness - solve_whole(bank, blueprint).fitness) > 2e-4:
                sys.exit(f"The published and compact models disagree on {size} questions.")

    published = [f"{spent:.2f}" for spent in seconds[_PUBLISHED]]
    if capped:
        published[-1] = f"over {published[-1]}"
    print_table(
        ["Seconds", *(f"{size:,}" for size in _SIZES)],
        [
            [_PUBLISHED.capitalize(), *published, *["not run"] * (len(_SIZES) - len(published))],
            *([f"`{method}`", *(f"{spent:.2f}" for spent in seconds[method])] for method in _METHODS),
        ],
    )

    with draw_panels(lab.plots / "time-by-size.svg") as (axes,):
        for (name, times), marker in zip(seconds.items(), "xs^oD", strict=True):
            axes.loglog(
                _SIZES[: len(times)], times, marker=marker, ms=4, color=COLOURS.get(name, GREY), label=name
            )
        if capped:
            last = (_SIZES[len(published) - 1], seconds[_PUBLISHED][-1])
            axes.annotate("stopped unsolved", last, xytext=(7, -3), textcoords="offset points", color=GREY)
        axes.set_xticks(_SIZES, [f"{size:,}" for size in _SIZES])
        axes.yaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        axes.set(xlabel="Questions in the bank", ylabel="Processor seconds")
        axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
