"""The engine against its targets for quality, speed and memory. Exits with 1 if one is missed."""

import json
import resource
import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial
from itertools import combinations
from multiprocessing import get_context
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from assembly import Bank, Blueprint, Result, solve
from assembly.blueprint import OBJECTIVES
from assembly.solvers import auto
from benchmarks.baseline import solve_whole
from benchmarks.harness import SHARED, print_table, scratch_django
from benchmarks.simulator import simulate
from testbank.formats.bank_files.reader import read_folder

WEIGHT_CASES = ((0.25, 0.25, 0.25, 0.25), (0.4, 0.2, 0.2, 0.2), (0.4, 0.1, 0.1, 0.4), (0.1, 0.4, 0.25, 0.25))
BASELINE_LIMIT = 15  # seconds; cutting the baseline short can only understate our lead


class Line(NamedTuple):
    work: str
    target: str
    measured: str
    met: bool


class Cases:
    """Blueprints with their banks and the answers of an independent solver."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.expected = json.loads((folder / "cases" / "expected.json").read_text())

    def read(self, name: str) -> tuple[Bank, Blueprint]:
        settings = json.loads((self.folder / "cases" / f"{name}.json").read_text())
        return read_bank(self.bank_folder(name)), Blueprint.from_dict(settings)

    def bank_folder(self, name: str) -> Path:
        return self.folder / "banks" / self.expected[name]["bank"]

    def optimum(self, name: str) -> float:
        return self.expected[name]["scores"]["fitness"]


@cache
def read_bank(folder: Path) -> Bank:
    from testbank.actions.bank.loading import build_bank  # needs Django to be set up

    return build_bank(*read_folder(folder))


def weight_cases(topics: int, length: int) -> list[Blueprint]:
    """The four published weightings, for a simulated bank."""
    settings = {
        "length": length,
        "difficulty": 0.5,
        "key_topics": [f"t{topics * 3 // 5}", f"t{topics * 3 // 4}"],
        "bloom_mix": [0.1, 0.2, 0.4, 0.2, 0.1, 0],
    }
    return [
        Blueprint.from_dict(settings | {"weights": dict(zip(OBJECTIVES, weights, strict=True))})
        for weights in WEIGHT_CASES
    ]


def fitness(result: Result) -> float:
    return result.forms[0].scores["fitness"] if result.forms else -np.inf


def known_optima(cases: Cases) -> Line:
    results = {name: solve(*cases.read(name)) for name in cases.expected}
    right = sum(result.status == cases.expected[name]["status"] for name, result in results.items())
    error = max(
        abs(fitness(result) - cases.optimum(name)) for name, result in results.items() if result.forms
    )
    return Line(
        "Every blueprint with a known optimum",
        "its status; fitness within 1e-4",
        f"{right} of {len(results)}; within {error:.1e}",
        right == len(results) and error <= 1e-4,
    )


def against_the_baseline(title: str, bank: Bank, blueprints: list[Blueprint]) -> Iterator[Line]:
    ours, genetic, plain, unpresolved, proven = [], [], [], [], True
    for blueprint in blueprints:
        results = [solve(bank, blueprint, seed=seed) for seed in range(3)]
        ours.append(median(result.seconds for result in results))
        genetic.append(median(solve(bank, blueprint, method="dpga-as", seed=s).seconds for s in range(3)))
        plain.append(solve_whole(bank, blueprint, time_limit=BASELINE_LIMIT))
        unpresolved.append(solve_whole(bank, blueprint, presolve=False, time_limit=BASELINE_LIMIT))
        rival = max(plain[-1].fitness, unpresolved[-1].fitness)
        proven &= all(result.status == "optimal" and fitness(result) >= rival - 1e-4 for result in results)
    theirs = np.array([baseline.seconds for baseline in plain])
    ratio = float(np.median(theirs / ours))
    bare_ratio = np.median(np.array([baseline.seconds for baseline in unpresolved]) / ours)
    yield Line(
        f"`auto`, {title}, four weight cases",
        "proven, 10 times faster than the baseline",
        f"{'proven' if proven else 'NOT proven'}, {ratio:.0f} times ({median(ours):.3f} s against "
        f"{median(theirs):.2f} s); {bare_ratio:.0f} times with its presolve off",
        proven and ratio >= 10,
    )
    lead = theirs / genetic
    yield Line(
        f"`dpga-as`, {title}",
        "faster than the baseline",
        f"{np.median(lead):.1f} times ({median(genetic):.2f} s); at least {lead.min():.1f}",
        lead.min() > 1,
    )


def genetic_gaps(cases: Cases) -> Line:
    names = [name for name in cases.expected if "-case" in name]
    gaps = [
        1 - fitness(solve(*cases.read(name), method="dpga-as", seed=seed)) / cases.optimum(name)
        for name in names
        for seed in range(10)
    ]
    return Line(
        f"`dpga-as`, {len(names)} cases, ten seeds",
        "mean gap 0.5%, worst 2%",
        f"mean {mean(gaps):.3%}, worst {max(gaps):.3%}",
        mean(gaps) <= 0.005 and max(gaps) <= 0.02,
    )


def huge_banks(shallow: bool) -> Line:
    """Run in a process of its own, whose peak memory includes the banks."""
    results = []
    for seed in range(3):
        bank = simulate(50_000, 200, seed, shallow)
        results += [solve(bank, blueprint, seed=seed) for blueprint in weight_cases(200, 40)]
    gap = max(1 - fitness(result) / (result.bound or 1) for result in results)
    slowest = max(result.seconds for result in results)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Line(
        f"50,000 questions, 200 topics, 40 on the paper; three {'shallow' if shallow else 'deep'} graphs",
        "proven gap 0.1% in 10 s, under 1 GB",
        f"worst gap {gap:.3%}, slowest {slowest:.1f} s, {peak / 1e6:.0f} MB",
        gap <= 0.001 and slowest <= 10 and peak < 1e9,
    )


def parallel_forms(cases: Cases) -> Line:
    bank, blueprint = cases.read("calculus-final")
    work, target = "4 forms of calculus-final", "no overlap; weakest 0.945; fitness within 0.01, load 0.02"
    result = solve(bank, replace(blueprint, forms=4))
    if len(result.forms) != 4:
        return Line(work, target, result.status, False)
    papers = [[bank.position[id] for id in form.questions] for form in result.forms]
    overlap = max(len(set(one) & set(other)) for one, other in combinations(papers, 2))
    scores = [form.scores["fitness"] for form in result.forms]
    spread, load_spread = np.ptp(scores), np.ptp(bank.loads(blueprint.load_weights)[papers].mean(axis=1))
    return Line(
        work,
        target,
        f"overlap {overlap}; weakest {min(scores):.4f}; within {spread:.4f} and {load_spread:.4f}",
        not overlap and min(scores) >= 0.945 and spread <= 0.01 and load_spread <= 0.02,
    )


def second_paper(cases: Cases) -> Line:
    from testbank.actions.bank.loading import load_bank
    from testbank.actions.imports.bank_files import import_course

    course, _ = import_course("LARGE", *read_folder(cases.bank_folder("large-case1")), "")
    first, again = timed(partial(load_bank, course)), timed(partial(load_bank, course))
    solving = solve(load_bank(course).bank, cases.read("large-case1")[1]).seconds
    return Line(
        "A second paper from an unchanged course of 5,000",
        "loading costs less than solving",
        f"{again * 1000:.1f} ms against {solving * 1000:.0f} ms (the first load: {first * 1000:.0f} ms)",
        again < solving,
    )


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def print_threshold() -> None:
    """Where `auto` should change from `lp` to its way with large banks."""
    rows = []
    for questions in (50, 100, 300, 1000, 3000):
        asked = [(simulate(questions, 40, seed), case) for seed in range(3) for case in weight_cases(40, 10)]
        row = [f"{questions:,}"]
        for threshold in (sys.maxsize, 0):
            with patch.object(auto, "EXACT_UP_TO", threshold):
                row.append(f"{median(solve(*case).seconds for case in asked) * 1000:.0f}")
        rows.append(row)
    print(f"\n`auto` uses `lp` up to {auto.EXACT_UP_TO:,} distinct questions. Medians of twelve papers:\n")
    print_table(("Questions", "`lp`, ms", "DPGA-AS and the proof, ms"), rows)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=SHARED, help="holds banks/ and cases/")
    folder = parser.parse_args().folder
    if not (folder / "cases" / "expected.json").is_file():
        parser.error(f"{folder} has no cases/expected.json; name a folder that holds banks/ and cases/")
    cases = Cases(folder)
    with ProcessPoolExecutor(1, get_context("spawn")) as child:
        huge = list(child.map(huge_banks, (False, True)))
    with scratch_django():
        large = [cases.read(f"large-case{number}") for number in range(1, 5)]
        lines = [
            known_optima(cases),
            *against_the_baseline("simulated-5000", large[0][0], [blueprint for _, blueprint in large]),
            *against_the_baseline("5,000 from our simulator", simulate(5000, 40), weight_cases(40, 10)),
            genetic_gaps(cases),
            *huge,
            parallel_forms(cases),
            second_paper(cases),
        ]
    rows = [(*line[:3], "yes" if line.met else "NO") for line in lines]
    print_table(("Work", "Target", "Measured", "Met"), rows)
    print_threshold()
    sys.exit(not all(line.met for line in lines))


if __name__ == "__main__":
    main()
