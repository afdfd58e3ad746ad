"""Finds alternatives: papers that are each the best under some weights, so none beats another throughout."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, islice

import numpy as np

from assembly.arrays import Flags, Floats, Ints
from assembly.bank import shares
from assembly.blueprint import OBJECTIVES, Blueprint
from assembly.problem import Problem
from assembly.solvers.run import PROOF_GAP, Run, Solver

_DISTINCT = 0.02  # papers that differ by this much on some objective offer a real choice
_SAME = 1e-9
_MOST_SOLVES = 30


@dataclass(frozen=True)
class Alternative:
    """A paper, and the weights under which it is the best."""

    paper: Ints
    objectives: Floats  # those that count: without a key topic, emphasis is 0
    weights: dict[str, float]


def find_alternatives(
    problem: Problem, blueprint: Blueprint, first: Ints, solver: Solver, run: Run
) -> list[Alternative]:
    """Find papers that offer a real choice. `first`, the best under the asked weights, leads them."""
    counted = np.array([bool(blueprint.key_topics), True, True, True])
    wanted, corners = blueprint.alternatives, int(counted.sum())

    def alternative(paper: Ints, weights: dict[str, float]) -> Alternative:
        scores = problem.scores(paper)
        return Alternative(paper, counted * np.array([scores[name] for name in OBJECTIVES]), weights)

    found = [alternative(first, dict(blueprint.weights))]
    tried = {tuple(problem.weights.round(2))}
    for weights in _weights_to_try(counted, found):
        solves = len(tried) - 1
        missing = wanted - len(_most_different(_front(found), wanted, _DISTINCT))
        if run.must_stop() or solves >= _MOST_SOLVES or (solves >= corners and not missing):
            break
        if tuple(weights) in tried:
            continue
        tried.add(tuple(weights))
        done = min(solves / (corners + 2), 0.9)
        # A hard solve may take twice its share, for most take far less.
        share = min(2 / (max(corners - solves, missing) + 1), 0.9)
        outcome = solver(replace(problem, weights=shares(weights)), run.portion(share, (done, done + 0.1)))
        if outcome.paper is not None:
            found.append(alternative(outcome.paper, dict(zip(OBJECTIVES, weights.tolist(), strict=True))))
    return _most_different(_front(found), wanted, PROOF_GAP)


def _weights_to_try(counted: Flags, found: list[Alternative]) -> Iterator[Floats]:
    """Yield weights in hundredths, none of them 0. It reads `found` as that grows."""

    def rounded(weights: Floats) -> Floats:
        return counted * shares(counted * weights).round(2).clip(0.01)

    def between(apart: float) -> Iterator[Floats]:
        """Yield the weights at which two papers tie, where any paper between them beats both."""
        while pairs := [
            (one, other)
            for one, other in combinations(_front(found), 2)
            if _distance(one, other) > apart and (*one.objectives, *other.objectives) not in split
        ]:
            one, other = max(pairs, key=lambda pair: _distance(*pair))
            split.add((*one.objectives, *other.objectives))
            ours, theirs = (counted * _vector(end.weights) for end in (one, other))
            lead, lag = (abs(end @ (one.objectives - other.objectives)) + _SAME for end in (ours, theirs))
            yield rounded(lag * ours + lead * theirs)

    split: set[tuple[float, ...]] = set()
    axes = np.eye(4)[counted]
    yield from (rounded(1 + 6 * axis) for axis in axes)
    yield from islice(between(2 * _DISTINCT), 3)
    yield from (rounded(1 + 8 * (one + other)) for one, other in combinations(axes, 2))
    yield from (rounded(1 + 96 * axis) for axis in axes)
    yield from (rounded(33 - 32 * axis) for axis in axes)
    yield from between(0)
    yield from (rounded(1 + 48 * (one + other)) for one, other in combinations(axes, 2))


def _vector(weights: dict[str, float]) -> Floats:
    return shares([weights[name] for name in OBJECTIVES])


def _distance(one: Alternative, other: Alternative) -> float:
    return float(np.abs(one.objectives - other.objectives).max())


def _front(found: list[Alternative]) -> list[Alternative]:
    """Pair each set of weights with the best of all the papers under it, using no paper twice."""
    unbeaten = [
        one
        for one in found
        if not any(
            (other.objectives >= one.objectives - _SAME).all() and _distance(one, other) > 10 * _SAME
            for other in found
        )
    ]
    objectives = np.array([one.objectives for one in unbeaten])
    front: list[Alternative] = []
    for own in found:
        fitness = objectives @ _vector(own.weights)
        best = unbeaten[int(np.argmax(fitness >= fitness.max() - _SAME))]
        if all(_distance(best, other) > 10 * _SAME for other in front):
            front.append(replace(best, weights=own.weights))
    return front


def _most_different(front: list[Alternative], wanted: int, apart: float) -> list[Alternative]:
    """Choose the first paper, then always the one farthest from those already chosen."""
    chosen = front[:1]
    while len(chosen) < wanted:
        distances = [min(_distance(one, other) for other in chosen) for one in front]
        if max(distances) < apart:
            break
        chosen.append(front[int(np.argmax(distances))])
    return chosen
