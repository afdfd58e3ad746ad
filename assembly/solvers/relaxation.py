"""The model with fractions of questions allowed: a true bound on fitness, and on what each question can do.

HiGHS holds only the few questions that have looked worth having. Its row prices then value all the others at
once, and the most profitable join, until none would help (column generation).
"""

from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np

from assembly.arrays import Floats, Ints, highest, ranks_within
from assembly.problem import Problem
from assembly.solvers.highs import add_columns, loaded
from assembly.solvers.programme import LENGTH_ROW, LOAD_ROW, Columns, Model, Programme
from assembly.solvers.run import Run

_JOINING = 12  # of each Bloom level in a round, on top of a share of the length
_SHORTFALL_FINE = 1000.0  # lets the first few questions miss a row, so that there are always prices
_NOISE = 1e-7
_REDRAFT_ROUNDS = 3
_MOST_HELD = 400  # kinds between redrafts, on top of four for each question on the paper


class Bounds(NamedTuple):
    """Bounds on the fitness of the papers of one length; minus infinity if there is none."""

    overall: float
    with_kind: Floats  # on those that hold a question of each kind


def relaxation_bound(problem: Problem, run: Run) -> float:
    """Return a fitness that no paper can pass, whenever the run stops; -inf if no paper is possible."""
    bounds, relaxed = problem.ceilings(), set()
    relaxation = Relaxation(Model(problem), run)
    while (length := max(bounds, key=bounds.__getitem__)) not in relaxed and not run.must_stop():
        bounds[length] = min(bounds[length], relaxation.bounds(length).overall)
        relaxed.add(length)
    return bounds[length]


class Relaxation:
    """One relaxed programme, which is reused for every length."""

    def __init__(self, model: Model, run: Run) -> None:
        self.model, self.run = model, run
        frame = self._frame(model.problem.longest)
        self._highs = loaded(frame)
        self._first = len(frame.columns.worth)  # the column of the first question
        self._held = np.empty(0, dtype=np.int64)  # kinds, in the order of their columns
        self._counts = np.empty(0)  # of each, in the last solution
        self._required: set[int] = set()  # columns held above zero for the sake of a draft

    def bounds(self, length: int) -> Bounds:
        """Solve the relaxation for one length."""
        frame, model = self._frame(length), self.model
        self._switch_to(frame)
        best = Bounds(np.inf, np.full(len(model.stock), np.inf))
        while self._solve():
            prices = self._prices()
            prices[(prices > 0) & (frame.high == np.inf)] = 0
            profits = model.profits(prices)
            bounds = self._priced(frame, length, prices, profits)
            best = bounds if bounds.overall <= best.overall + _NOISE else best
            if best.overall < -1e-3:  # no fitness is negative
                return best._replace(overall=-np.inf)
            if not self._admit(profits, _JOINING + length // 3):
                break
        return best

    def draft(self, length: int) -> Ints:
        """Round the relaxation last solved up to a paper, a question at a time. It may break rules."""
        while (parts := self._counts - np.floor(self._counts + 1e-6)).max(initial=0) > 1e-6:
            chosen = int(parts.argmax())
            self._require(chosen, np.ceil(self._counts[chosen]))
            if not self._solve():
                break
        while self._required:
            column = self._required.pop()
            self._highs.changeColBounds(self._first + column, 0, self.model.stock[self._held[column]])
        wanted = np.zeros(len(self.model.stock))
        wanted[self._held] = self._counts
        return np.argsort(self.model.rank - wanted[self.model.kind_of], kind="stable")[:length]

    def redraft(self, kept: Ints, length: int) -> tuple[Ints, Floats]:
        """Draft a paper around these questions. Also return each kind's profit as a companion to them."""
        self._switch_to(self._frame(length))
        wanted = np.bincount(self.model.kind_of[kept], minlength=len(self.model.stock))
        self._hold(np.setdiff1d(np.flatnonzero(wanted), self._held))
        for column in np.flatnonzero(wanted[self._held]).tolist():
            self._require(column, wanted[self._held[column]])
        profits = np.zeros(len(wanted))
        for _ in range(_REDRAFT_ROUNDS):
            if self._solve():
                profits = self.model.profits(self._prices())
                self._admit(profits, _JOINING)
        self._solve()
        paper = self.draft(length)
        self._dismiss(profits, _MOST_HELD + 4 * length)
        return paper, profits

    def _require(self, column: int, count: float) -> None:
        self._required.add(column)
        self._highs.changeColBounds(self._first + column, count, self.model.stock[self._held[column]])

    def _prices(self) -> Floats:
        return -np.array(self._highs.getSolution().row_dual)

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
        """Work out Lagrange's bound, which holds for any prices and so needs no accuracy of the solver."""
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

    def _admit(self, profits: Floats, per_level: int) -> bool:
        """Hold the most profitable of the other kinds, if any would help."""
        helpful = profits > _NOISE
        helpful[self._held] = False
        leaders = np.flatnonzero(helpful)
        leaders = leaders[highest(profits[leaders], 40 * per_level)]
        self._hold(leaders[ranks_within(self.model.kinds.level[leaders]) < per_level])
        return bool(len(leaders))

    def _hold(self, kinds: Ints) -> None:
        if len(kinds):
            add_columns(self._highs, self.model.columns(kinds))
            self._held = np.append(self._held, kinds)
            self._counts = np.append(self._counts, np.zeros(len(kinds)))

    def _dismiss(self, profits: Floats, keep: int) -> None:
        """Drop unprofitable kinds, since each slows the solver. One that is needed again is readmitted."""
        leaving = np.sort(np.argsort(-profits[self._held], kind="stable")[keep:])
        leaving = leaving[self._counts[leaving] == 0]
        self._highs.deleteCols(len(leaving), (self._first + leaving).astype(np.int32))
        self._held, self._counts = np.delete(self._held, leaving), np.delete(self._counts, leaving)
