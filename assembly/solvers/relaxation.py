"""The model with fractions of questions allowed: a true bound on fitness, and on what each question can do.

HiGHS holds only the few questions that have looked worth having. Its row prices then value all the others at
once, and the most profitable join, until none would help (column generation).
"""

from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np

from assembly.arrays import Floats, Ints, ranks_within
from assembly.problem import Problem
from assembly.solvers.highs import add_columns, loaded
from assembly.solvers.programme import LENGTH_ROW, LOAD_ROW, Columns, Model, Programme
from assembly.solvers.run import Run

_JOINING = 12  # of each Bloom level in a round, on top of a share of the length
_SHORTFALL_FINE = 1000.0  # lets the first few questions miss a row, so that there are always prices
_NOISE = 1e-7


class Bounds(NamedTuple):
    """On the fitness of the papers of one length; minus infinity if there is none."""

    overall: float
    with_kind: Floats  # on those that hold a question of each kind


def relaxation_bound(problem: Problem, run: Run) -> float:
    """A fitness that no paper can pass, whenever the run stops; minus infinity if no paper is possible."""
    bounds, relaxed = problem.ceilings(), set()
    relaxation = Relaxation(Model(problem), run)
    while (length := max(bounds, key=bounds.__getitem__)) not in relaxed and not run.must_stop():
        bounds[length] = min(bounds[length], relaxation.bounds(length).overall)
        relaxed.add(length)
    return bounds[length]


class Relaxation:
    def __init__(self, model: Model, run: Run) -> None:
        self.model, self.run = model, run
        frame = self._frame(model.problem.longest)
        self._highs = loaded(frame)
        self._first = len(frame.columns.worth)  # the column of the first question
        self._held = np.empty(0, dtype=np.int64)  # kinds, in the order of their columns
        self._counts = np.empty(0)  # of each, in the last solution

    def bounds(self, length: int) -> Bounds:
        frame, model = self._frame(length), self.model
        self._switch_to(frame)
        best = Bounds(np.inf, np.full(len(model.stock), np.inf))
        while self._solve():
            prices = -np.array(self._highs.getSolution().row_dual)
            prices[(prices > 0) & (frame.high == np.inf)] = 0
            profits = model.profits(prices)
            bounds = self._priced(frame, length, prices, profits)
            best = bounds if bounds.overall <= best.overall + _NOISE else best
            if best.overall < -1e-3:  # no fitness is negative
                return best._replace(overall=-np.inf)
            profits[self._held] = -np.inf
            if profits.max() <= _NOISE:
                break
            self._admit(profits, _JOINING + length // 3)
        return best

    def rounded(self, length: int) -> Ints:
        """The relaxation last solved, rounded up a question at a time. It may break rules."""
        highs, held, stock = self._highs, self._held, self.model.stock
        raised = np.zeros(len(held))
        while True:
            parts = self._counts - np.floor(self._counts + 1e-6)
            if parts.max(initial=0) < 1e-6:
                break
            chosen = int(parts.argmax())
            raised[chosen] = np.ceil(self._counts[chosen])
            highs.changeColBounds(self._first + chosen, raised[chosen], stock[held[chosen]])
            if not self._solve():
                break
        for column in np.flatnonzero(raised).tolist():
            highs.changeColBounds(self._first + column, 0, stock[held[column]])
        wanted = np.zeros(len(stock))
        wanted[held] = self._counts
        return np.argsort(self.model.rank - wanted[self.model.kind_of], kind="stable")[:length]

    def _frame(self, length: int) -> Programme:
        frame = self.model.frame(length)
        rules = len(frame.low) - len(self.model.problem.rows)
        rows = np.append(LENGTH_ROW, rules + np.flatnonzero(frame.low[rules:] > 0))
        each = np.arange(len(rows))
        fines = np.full(len(rows), -_SHORTFALL_FINE)
        shortfalls = Columns(fines, 2 * frame.low[rows], each < 0, each, rows, np.ones(len(rows)))
        return replace(frame, columns=frame.columns.joined(shortfalls))

    def _switch_to(self, frame: Programme) -> None:
        each = np.arange(self._first, dtype=np.int32)
        self._highs.changeColsCost(len(each), each, -frame.columns.worth)
        self._highs.changeColsBounds(len(each), each, np.zeros(len(each)), frame.columns.most)
        for row in (LENGTH_ROW, LOAD_ROW):
            self._highs.changeRowBounds(row, frame.low[row], frame.high[row])

    def _solve(self) -> bool:
        if self.run.must_stop():
            return False
        # HiGHS's clock adds up all its runs.
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + max(self.run.seconds_left(), 0))
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        self._counts = np.array(self._highs.getSolution().col_value[self._first :])
        return True

    def _priced(self, frame: Programme, length: int, prices: Floats, profits: Floats) -> Bounds:
        """Lagrange's bound, which holds for any prices and so does not rest on the solver's accuracy."""
        columns = frame.columns
        own_profits = columns.worth - np.bincount(columns.column, columns.value * prices[columns.row])
        best = np.partition(profits[self.model.kind_of], -length)[-length:]
        total = (
            frame.constant
            + (prices * np.where(prices > 0, frame.high, frame.low)).sum()
            + (own_profits.clip(0) * columns.most).sum()
            + best.sum()
        )
        return Bounds(float(total / length), (total - (best.min() - profits).clip(0)) / length)

    def _admit(self, profits: Floats, per_level: int) -> None:
        count = min(len(profits), 40 * per_level)
        leaders = np.sort(np.argpartition(-profits, count - 1)[:count])
        leaders = leaders[np.argsort(-profits[leaders], kind="stable")]
        leaders = leaders[profits[leaders] > _NOISE]
        joining = leaders[ranks_within(self.model.kinds.level[leaders]) < per_level]
        add_columns(self._highs, self.model.columns(joining))
        self._held = np.append(self._held, joining)
        self._counts = np.append(self._counts, np.zeros(len(joining)))
