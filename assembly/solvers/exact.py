"""`lp`: the model as a mixed-integer programme, written in PuLP and solved by HiGHS.

For one length the model is linear as it stands. Twins share one whole-number variable, which spares the
solver from trying them in turn.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import highspy
import numpy as np
import pulp

from assembly.arrays import Floats, Ints, holding, ranks_within, sizes
from assembly.errors import InputError
from assembly.problem import Problem
from assembly.solvers.run import PROOF_GAP, Outcome, Run

# Most coefficients are otherwise thousandths, uncomfortably near the solver's tolerances.
_SCALE = 1000
_GAP = PROOF_GAP / 2
# Past this many (question, covered topic) pairs, PuLP's dictionaries alone would take most of a gigabyte.
MAX_ENTRIES = 5_000_000
_Status = highspy.HighsModelStatus


class _Stopped(Exception):
    """The run was cancelled or is out of time."""


def fits(problem: Problem) -> bool:
    firsts = np.unique(problem.twin, return_index=True)[1]
    return bool(sizes(problem.cover[firsts]).sum() <= MAX_ENTRIES)


def solve_exactly(problem: Problem, run: Run) -> Outcome:
    if not fits(problem):
        message = (
            f"{len(problem):,} questions on {len(problem.scope):,} topics are too many for the exact method. "
            "Narrow the scope or use the automatic method."
        )
        raise InputError({"method": message})
    bounds = problem.ceilings()
    unsolved, unrelaxed = set(bounds), set(bounds)
    best, best_fitness = None, -np.inf
    # The longest goes first, to have a paper early. Then always the length with the highest bound, relaxed
    # before it is solved in full, until no length can beat the paper in hand.
    length = max(bounds)
    unrelaxed.remove(length)
    with suppress(_Stopped):  # the best paper and the bounds so far still stand
        run.report(0.1, "Setting out the choices")
        model = _Model(problem, run)
        while bounds[length] > best_fitness + _GAP:
            run.report(0.9 - 0.6 * len(unrelaxed or bounds) / len(bounds), "Finding the best paper")
            outcome = model.solve(length, relaxed=length in unrelaxed)
            (unrelaxed if length in unrelaxed else unsolved).remove(length)
            bounds[length] = min(bounds[length], outcome.bound)
            if outcome.paper is not None:
                fitness = problem.scores(outcome.paper)["fitness"]
                if fitness > best_fitness:
                    best, best_fitness = outcome.paper, fitness
            if not unsolved:
                break
            length = max(unsolved, key=lambda length: (bounds[length], length))
    return Outcome(best, max(bounds.values()))


class _Model:
    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        _, firsts, self.kind_of, stocks = np.unique(
            problem.twin, return_index=True, return_inverse=True, return_counts=True
        )
        # Following the problem's order lets the seed decide between papers that tie.
        order = np.argsort(firsts)
        self.kind_of = np.argsort(order)[self.kind_of]
        kinds = problem.take(firsts[order])
        self.shared = shared = pulp.LpProblem("paper", pulp.LpMaximize)
        self.chosen = [
            shared.add_variable(f"q{kind:06}", 0, stock, pulp.LpInteger)
            for kind, stock in enumerate(stocks[order].tolist())
        ]
        self.covered = [shared.add_variable(f"t{topic:04}", 0, 1) for topic in problem.scope]
        for topic, covered in zip(problem.scope, self.covered, strict=True):
            shared.addConstraint(self._total(holding(kinds.cover, topic)) >= covered)
        for row, (questions, values) in zip(kinds.rows.stated, kinds.rows.entries(), strict=True):
            total = self._total(questions, values)
            if row.low > 0 or (values < 0).any():
                shared.addConstraint(total >= row.low)
            if row.high < np.inf and len(questions):
                shared.addConstraint(total <= row.high)
        self.levels = [self._total(np.flatnonzero(kinds.level == level)) for level in range(6)]
        self.load = self._total(np.arange(len(kinds)), kinds.load)
        self.emphasis = self._total(np.arange(len(kinds)), kinds.emphasis)

    def _total(self, kinds: Ints, values: Floats | None = None) -> Any:
        if self.run.must_stop():
            raise _Stopped
        factors: Sequence[float] = [1] * len(kinds) if values is None else values.tolist()
        return pulp.LpAffineExpression(zip([self.chosen[k] for k in kinds.tolist()], factors, strict=True))

    def _of_length(self, length: int) -> Any:
        problem, model = self.problem, self.shared.copy()
        model.addConstraint(pulp.lpSum(self.levels) == length)
        bloom_gaps = [model.add_variable(f"b{level}", 0) for level in range(6)]
        for count, gap, target in zip(self.levels, bloom_gaps, problem.bloom_mix * length, strict=True):
            model.addConstraint(count - gap <= float(target))
            model.addConstraint(count + gap >= float(target))
            # A count is whole, so it cannot sit on a fractional target: join the two counts either side.
            below = math.floor(target)
            if 1e-6 < (part := float(target) - below) < 1 - 1e-6:
                model.addConstraint(gap >= part + (1 - 2 * part) * (count - below))
        load_gap = model.add_variable("d", 0)
        model.addConstraint(self.load - load_gap <= problem.difficulty * length)
        model.addConstraint(self.load + load_gap >= problem.difficulty * length)
        emphasis, coverage, bloom, difficulty = (problem.weights * _SCALE).tolist()
        model.setObjective(
            emphasis / length * self.emphasis
            + coverage / len(problem.scope) * pulp.lpSum(self.covered)
            - bloom / (6 * length) * pulp.lpSum(bloom_gaps)
            - difficulty / length * load_gap
        )
        return model

    def solve(self, length: int, relaxed: bool = False) -> Outcome:
        model = self._of_length(length)
        model.solve(_Highs(self.run, relaxed))
        highs = model.solverModel
        status, info = highs.getModelStatus(), highs.getInfo()
        # Every variable is bounded or penalised, so the model is never unbounded.
        if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
            return Outcome(None, -np.inf)
        # HiGHS minimises the negated objective, which leaves out the 1 in the Bloom and difficulty scores.
        offset = float(self.problem.weights[2:].sum())
        if relaxed:
            solved = status == _Status.kOptimal
            return Outcome(None, offset - info.objective_function_value / _SCALE if solved else np.inf)
        trusted = status in (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt)
        bound = offset - info.mip_dual_bound / _SCALE if trusted and info.valid else np.inf
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return Outcome(None, bound if np.isfinite(bound) else np.inf)
        counts = np.rint([variable.varValue for variable in self.chosen])
        return Outcome(np.flatnonzero(ranks_within(self.kind_of) < counts[self.kind_of]), bound)


class _Highs(pulp.HiGHS):
    """PuLP's HiGHS on one thread, under the run's deadline and its Cancel."""

    def __init__(self, run: Run, relaxed: bool) -> None:
        # Presolve is slow on so many similar columns, and heeds neither the deadline nor Cancel meanwhile.
        super().__init__(
            mip=not relaxed, msg=False, threads=1, gapRel=0, gapAbs=_GAP * _SCALE, presolve="off"
        )
        self.run = run
        self.failure: BaseException | None = None

    def callSolver(self, lp: Any) -> None:
        if self.run.must_stop():
            raise _Stopped
        highs = lp.solverModel
        # Set only now, because handing the model over takes time too.
        highs.setOptionValue("time_limit", max(self.run.seconds_left(), 0.0))
        highs.cbMipInterrupt.subscribe(self._poll)
        highs.run()
        if self.failure:
            raise self.failure

    def _poll(self, event: Any) -> None:
        try:
            event.interrupt(self.failure is not None or self.run.must_stop())
        except BaseException as failure:  # HiGHS would swallow it, be it the caller's error or Ctrl-C
            self.failure = failure
            event.interrupt(True)
