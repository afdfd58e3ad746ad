"""What the genetic search's settings do (the paper's figures 9 to 12), and what each addition gains."""

from dataclasses import replace
from functools import partial
from typing import Any

from assembly.blueprint import Search
from assembly.solvers import SOLVERS
from assembly.solvers.genetic import Settings, evolve
from benchmarks.cases import LARGE_CASES
from benchmarks.experiments.plots import COLOURS, draw_panels
from benchmarks.experiments.trials import BANKS, CASES, Lab, Trial, mean_gap, mean_seconds
from benchmarks.harness import (
    choose,
    print_table,
)

_SWEEPS: dict[str, tuple[Any, ...]] = {
    "population": (10, 50, 100, 200, 400),
    "crossover": (0, 0.3, 0.6, 0.9, 1),
    "mutation": (0, 0.2, 0.4, 0.7, 1),
}
_SWEPT = ("ga-as", "dpga-as")
_SWEEP_CASE = LARGE_CASES[0]
_SWEEP_SEEDS, _SWEEP_EPOCHS = choose(full=(8, 30), tiny=(1, 2))
_ADDITIONS = {
    "repair": "repair",
    "count_aware_seed": "count-aware seed",
    "guided_swaps": "guided swaps",
    "local_search": "local search",
}
_ADDITION_SEEDS = choose(full=3, tiny=1)


def sweep_settings(lab: Lab) -> None:
    """Print and plot the gap as each search setting varies."""

    def run_trials(method: str, setting: str, value: Any) -> list[Trial]:
        search = Search(epochs=_SWEEP_EPOCHS, **{setting: value})
        return [lab.run_case(SOLVERS[method][1], _SWEEP_CASE, seed, search) for seed in range(_SWEEP_SEEDS)]

    with draw_panels(lab.plots / "sweeps.svg", len(_SWEEPS), height=2.6) as row:
        for axes, (setting, values) in zip(row, _SWEEPS.items(), strict=True):
            lines = []
            for method, marker in zip(_SWEPT, "^o", strict=True):
                results = [run_trials(method, setting, value) for value in values]
                cells = (f"{mean_gap(each):.2f}% in {mean_seconds(each):.2f} s" for each in results)
                lines.append([f"`{method}`", *cells])
                gaps = [mean_gap(each) for each in results]
                axes.plot(values, gaps, marker=marker, ms=4, color=COLOURS[method], label=method)
            print_table([setting.capitalize(), *map(str, values)], lines)
            print()
            axes.set_xlabel(setting.capitalize())
        row[0].set_ylabel("Mean gap to the optimum, %")
        row[-1].legend(frameon=False)


def compare_additions(lab: Lab) -> None:
    """Print the gap of DPGA-AS as published, with our additions one by one, and without each."""

    def switch(settings: Settings, on: bool, *names: str) -> Settings:
        changes: dict[str, Any] = dict.fromkeys(names, on)
        return replace(settings, **changes)

    settings = switch(Settings(), False, *_ADDITIONS)
    variants = {"As published": settings}
    for name, label in _ADDITIONS.items():
        variants[f"+ {label}"] = settings = switch(settings, True, name)
    for name, label in list(_ADDITIONS.items())[:-1]:  # the last one's absence is already a row
        variants[f"All but {label}"] = switch(settings, False, name)

    lines = []
    for label, variant in variants.items():
        solver = partial(evolve, settings=variant)
        by_bank = [
            [lab.run_case(solver, case, seed) for case in cases for seed in range(_ADDITION_SEEDS)]
            for cases in CASES.values()
        ]
        every = [trial for trials in by_bank for trial in trials]
        found = [[trial for trial in trials if trial.scores] for trials in by_bank]
        lines.append(
            [
                label,
                *(f"{mean_gap(trials):.3f}" if trials else "no paper" for trials in found),
                f"{sum(map(len, found))} of {len(every)}",
                f"{mean_seconds(every):.3f}",
            ]
        )
    print_table(["Gap, %", *BANKS.values(), "Runs with a paper", "Seconds"], lines)
