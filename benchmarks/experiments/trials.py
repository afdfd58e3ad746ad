"""One run of one method on one case, timed by the processor's clock."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import numpy as np

from assembly import Bank, Blueprint
from assembly.blueprint import Search
from assembly.problem import Problem
from assembly.solvers.run import Run, Solver
from assembly.solving import in_order_of_preference
from benchmarks.cases import Cases, load_cases, name_cases
from benchmarks.harness import choose

BANKS = choose(
    full={"small": "206 simulated", "calculus": "1,996 calculus", "large": "5,000 simulated"},
    tiny={"demo": "Demo"},
)
CASES = {bank: name_cases(bank) for bank in BANKS}
ALL_CASES = [case for cases in CASES.values() for case in cases]
_DEFAULT_SEARCH = choose(full=None, tiny=Search(population=10, epochs=2))  # None: each method's own


class Trial(NamedTuple):
    scores: dict[str, float] | None  # None: no valid paper
    seconds: float
    gap: float = np.nan  # per cent below the optimum; 100 without a paper


class _ProcessorRun(Run):
    """A run whose deadline is in processor time, so that other work on the machine takes nothing from it."""

    def __init__(self, rng: np.random.Generator, search: Search | None, seconds: float) -> None:
        super().__init__(rng, np.inf, search=search)
        self._ends = time.process_time() + seconds

    def seconds_left(self) -> float:
        return self._ends - time.process_time()


def run_trial(
    solver: Solver,
    bank: Bank,
    blueprint: Blueprint,
    seed: int,
    search: Search | None = None,
    seconds: float = 300,
) -> Trial:
    """Run one method once on a bank and a blueprint, and return its scores and processor time."""
    rng = np.random.default_rng(seed)
    problem = in_order_of_preference(Problem.of(bank, blueprint), bank, rng)
    started = time.process_time()
    paper = solver(problem, _ProcessorRun(rng, search or _DEFAULT_SEARCH, seconds)).paper
    spent = time.process_time() - started
    return Trial(None if paper is None else problem.scores(paper), spent)


@dataclass
class Lab:
    """What the parts of one run share: their folders, the targets missed, and trials already made."""

    data: Path
    plots: Path
    misses: list[str] = field(default_factory=list)
    at_defaults: dict[tuple[str, str], list[Trial]] = field(default_factory=dict)  # by method and case

    @cached_property
    def cases(self) -> Cases:
        return load_cases(self.data)

    def run_case(
        self, solver: Solver, case: str, seed: int, search: Search | None = None, seconds: float = 300
    ) -> Trial:
        """Run one method once on a named case, and return the trial with its gap to the optimum."""
        trial = run_trial(solver, *self.cases.read(case), seed, search, seconds)
        fitness = trial.scores["fitness"] if trial.scores else 0
        return trial._replace(gap=max(0.0, 100 * (1 - fitness / self.cases.get_optimum(case))))


def mean_gap(trials: Iterable[Trial]) -> float:
    return mean(trial.gap for trial in trials)


def mean_seconds(trials: Iterable[Trial]) -> float:
    return mean(trial.seconds for trial in trials)
