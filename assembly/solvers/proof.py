"""Close the gap between the best paper in hand and the bound, with as little integer solving as will do."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from assembly.arrays import Floats, Ints, sizes
from assembly.problem import Problem
from assembly.solvers.highs import Answer, Goal, solve_from_arrays
from assembly.solvers.local_search import LocalSearch
from assembly.solvers.programme import Model, Programme
from assembly.solvers.relaxation import Relaxation
from assembly.solvers.run import PROOF_GAP, Outcome, Run
from assembly.solvers.scoring import Scorer

_GAP = 0.98 * PROOF_GAP  # the rest is room for rounding
_POLISHED = 250  # kinds that local search chooses among
_PATIENCE = 12
_FIRST_CORE = 60  # kinds, on top of two for each question on the paper
_GROWTH = 3
_TRIAL_NODES = 300
# HiGHS can overrun its deadline by far on more (question, covered topic) pairs than this.
MAX_CORE_ENTRIES = 300_000

IntegerSolver = Callable[[Programme, Goal, Run], Answer]


class Proof:
    """Holds the best paper and a true bound for each length at every moment, so it can stop at any."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.model = Model(problem)
        self.best: Ints | None = None
        self.fitness = -np.inf
        self.bounds = problem.ceilings()

    def offer(self, paper: Ints | None) -> None:
        if paper is not None and len(paper) in self.problem.lengths:
            fitness = self.problem.scores(paper)["fitness"]
            if fitness > self.fitness and not self.problem.rows.broken(paper):
                self.best, self.fitness = paper, fitness

    def finish(
        self, solver: IntegerSolver = solve_from_arrays, max_entries: int = MAX_CORE_ENTRIES
    ) -> Outcome:
        """Always take the next step for the length with the highest bound, until none can beat the paper."""
        relaxation = Relaxation(self.model, self.run)
        steps = {length: self._steps(length, relaxation, solver, max_entries) for length in self.bounds}
        if self.best is None:  # the longest goes first, to have a paper early
            longest = steps[max(steps)]
            next(longest, None)
            next(longest, None)
        while steps and not self.run.must_stop():
            length = max(steps, key=lambda length: (self.bounds[length], length))
            if self._settled(length) or next(steps[length], None) is None:
                del steps[length]
        return Outcome(self.best, max(self.bounds.values()))

    def _settled(self, length: int) -> bool:
        return self.bounds[length] <= self.fitness + _GAP

    def _tighten(self, length: int, bound: float) -> float:
        self.bounds[length] = min(self.bounds[length], bound)
        return self.bounds[length]

    def _steps(
        self, length: int, relaxation: Relaxation, solver: IntegerSolver, max_entries: int
    ) -> Iterator[float]:
        """Ever dearer work on one length. Yields its bound after each step."""
        self.run.report(0.3, "Working out the best possible score")
        yield self._tighten(length, relaxation.bounds(length).overall)
        if self._settled(length):
            return
        # Solved again, since another length may have had its turn.
        with_kind = relaxation.bounds(length).with_kind
        ranking = np.argsort(-with_kind, kind="stable")
        self.run.report(0.4, "Improving the paper")
        draft = relaxation.rounded(length)
        self.offer(draft)
        if not self._settled(length):
            self._polish(draft, ranking[: _POLISHED + 2 * length], _PATIENCE)
        yield self.bounds[length]

        affordable = (sizes(self.model.kinds.cover)[ranking].cumsum() <= max_entries).sum()
        size = _FIRST_CORE + 2 * length
        while True:
            self.run.report(0.5 + 0.4 * size / (size + 1000), "Proving that no paper is better")
            hopeful = int((with_kind > self.fitness + _GAP).sum())
            # Until there is a paper, only the whole model can show that there is none.
            limit = hopeful if self.best is None else min(hopeful, affordable)
            last = 2 * size >= limit
            core = ranking[: limit if last else size]
            yield self._solve_core(length, core, with_kind, solver, last)
            if last:
                return
            size *= _GROWTH

    def _polish(self, paper: Ints, kinds: Ints, patience: int) -> None:
        questions = np.union1d(paper, self.model.questions(kinds, self.model.stock[kinds]))
        narrowed = replace(self.problem.take(questions), shortest=len(paper), longest=len(paper))
        search = LocalSearch(Scorer(narrowed), self.run)
        search.improve(np.searchsorted(questions, paper), patience, enough=self.bounds[len(paper)] - _GAP)
        if search.best is not None:
            self.offer(questions[search.best])

    def _solve_core(
        self, length: int, core: Ints, with_kind: Floats, solver: IntegerSolver, to_the_end: bool
    ) -> float:
        """A paper either lies within the core, or holds a kind from outside it and is bounded by that."""
        goal = Goal(above=(self.fitness + 0.999 * _GAP) * length, gap=0.999 * _GAP * length)
        answer = solver(
            self.model.programme(length, core),
            goal if to_the_end else goal._replace(nodes=_TRIAL_NODES),
            self.run,
        )
        if answer.values is not None:
            self.offer(self.model.questions(core, answer.values[: len(core)]))
        outside = np.delete(with_kind, core).max(initial=-np.inf)
        return self._tighten(length, max(answer.bound / length, float(outside)))
