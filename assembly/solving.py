"""From a bank and a blueprint to a checked result."""

import time
from collections.abc import Callable

import networkx as nx
import numpy as np

from assembly.arrays import Ints, ranks_within
from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.checks import reference_errors, shortage
from assembly.conflicts import evident_conflicts, joint_conflicts
from assembly.errors import InputError
from assembly.problem import Problem
from assembly.result import Conflict, Form, Result
from assembly.solvers import SOLVERS
from assembly.solvers.run import PROOF_GAP, Run
from assembly.wording import listed, shown

METHODS = {name: label for name, (label, _) in SOLVERS.items()}


def solve(
    bank: Bank,
    blueprint: Blueprint,
    *,
    method: str = "auto",
    seed: int = 0,
    progress: Callable[[float, str], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Pick the best paper. When time runs out or the run is cancelled, the best so far is returned."""
    started = time.monotonic()
    _check(bank, blueprint, method, seed)
    run = Run(
        np.random.default_rng(seed), started + blueprint.time_limit, progress, cancelled, blueprint.search
    )

    def result(status: str, bound: float | None, conflicts: list[Conflict], forms: list[Form]) -> Result:
        run.report(1, "Finished")
        return Result(status, method, seed, bound, time.monotonic() - started, conflicts, forms, run.history)

    run.report(0, "Weighing the questions")
    if message := shortage(bank, blueprint):
        return result("infeasible", None, [Conflict("length", message)], [])
    problem = Problem.of(bank, blueprint)
    if conflicts := evident_conflicts(bank, blueprint, problem):
        return result("infeasible", None, conflicts, [])

    problem = in_order_of_preference(problem, bank, run.rng)
    outcome = SOLVERS[method][1](problem, run)
    if outcome.impossible:
        return result("infeasible", None, joint_conflicts(problem), [])
    bound = min(outcome.bound, max(problem.ceilings().values()))
    if outcome.paper is None:
        return result("unsolved", bound, [_why_unsolved(run, blueprint)], [])

    paper = problem.first_twins(outcome.paper)
    _check_paper(problem, paper)
    form = Form(_print_order(bank, blueprint, problem, paper), problem.scores(paper))
    fitness = form.scores["fitness"]
    return result("optimal" if bound - fitness <= PROOF_GAP else "feasible", max(bound, fitness), [], [form])


def in_order_of_preference(problem: Problem, bank: Bank, rng: np.random.Generator) -> Problem:
    """Least recently used first, then by lot; twins past the number that a paper can hold are dropped."""
    order = np.lexsort((rng.random(len(problem)), -bank.papers_ago[problem.origin]))
    return problem.take(order[ranks_within(problem.twin[order]) < problem.longest])


def _check(bank: Bank, blueprint: Blueprint, method: str, seed: int) -> None:
    errors = reference_errors(bank, blueprint)
    if method not in METHODS:
        errors["method"] = f"There is no method {shown(method)}; the methods are {listed(METHODS, 10)}."
    if not isinstance(seed, int) or isinstance(seed, bool) or seed < 0:
        errors["seed"] = f"The seed must be a whole number from 0 up, not {shown(seed)}."
    if errors:
        raise InputError(errors)


def _check_paper(problem: Problem, paper: Ints) -> None:
    faults = [row.breach(total) for row, total in problem.rows.broken(paper)]
    if len(paper) not in problem.lengths:
        faults.append(f"The paper has the wrong length, {len(paper)}.")
    if faults:
        raise RuntimeError(f"The solver's paper was rejected. {' '.join(faults)}")


def _why_unsolved(run: Run, blueprint: Blueprint) -> Conflict:
    if run.was_cancelled:
        return Conflict("cancelled", "The search was cancelled before it found a paper.")
    if run.seconds_left() <= 0:
        message = f"No paper was found in {blueprint.time_limit:g} s. Allow more time or loosen a rule."
        return Conflict("time_limit", message)
    message = "This method found no paper that meets every rule. The exact method can tell if there is one."
    return Conflict("method", message)


def _print_order(bank: Bank, blueprint: Blueprint, problem: Problem, paper: Ints) -> list[str]:
    """Prerequisites first, then easier first. A `together` group goes where its last member would."""
    layers = bank.graph.layers()
    places = {}
    for position, load in zip(problem.origin[paper], problem.load[paper], strict=True):
        question = bank.questions[position]
        places[question.id] = (layers[question.topics[0]], round(load, 9), position)
    links = nx.Graph((group[0], id) for group in blueprint.rules.together for id in group if id in places)
    group_places: dict[str, tuple[int, float, int]] = {}
    for group in nx.connected_components(links):
        group_places |= dict.fromkeys(group, max(places[id] for id in group))
    return sorted(places, key=lambda id: (group_places.get(id, places[id]), places[id]))
