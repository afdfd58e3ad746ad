"""What can be proven about parallel forms of one length: a bound on the weakest, and the exact model."""

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import highspy
import numpy as np

from assembly.arrays import Floats, Ints, ranks_within
from assembly.problem import Problem
from assembly.solvers.highs import Goal, add_columns, loaded, solve_from_arrays
from assembly.solvers.programme import LENGTH_ROW, Columns, Model, Programme
from assembly.solvers.run import PROOF_GAP, Run

_SHORTFALL_FINE = 100  # in fitness; lets the first few questions miss a row, so that there are always prices
_JOINING = 300  # columns in one round of the relaxation
_ROUNDS = 40
_NODES = 300  # of the exact model
_REBUILT_FROM = 200  # unused questions
_REBUILD_NODES = 30
_NOISE = 1e-7


class Relaxed(NamedTuple):
    """What the relaxation shows about forms of one length."""

    bound: float  # on the weakest form; minus infinity if there is no set
    promise: Floats  # each question's profit at the last prices


def relax(model: Model, length: int, count: int, overlap: int, run: Run) -> Relaxed:
    """Bound the weakest form by the average one, which takes 1/count of a question for each use.

    A question's nth use shares it between n − 1 more pairs of forms. Uses join the programme as the prices
    call for them, and the profit of those left out is added to the bound, so it is true after any round.
    """
    frame = model.frame(length)
    sharing_row, rules = len(frame.low), len(frame.low) - len(model.problem.rows)
    rows = np.append(LENGTH_ROW, rules + np.flatnonzero(frame.low[rules:] > 0))
    each, ones = np.arange(len(rows)), np.ones(len(rows))
    shortfalls = Columns(-_SHORTFALL_FINE * length * ones, np.inf * ones, each < 0, each, rows, ones)
    low, high = np.append(frame.low, -np.inf), np.append(frame.high, overlap * (count - 1) / 2)
    highs = loaded(Programme(frame.columns.joined(shortfalls), low, high, frame.constant))
    uses, room = np.arange(count if overlap else 1), model.stock / count
    waiting = np.ones((len(uses), len(room)), dtype=bool)
    bound, profits = np.inf, model.kinds.emphasis
    for _ in range(_ROUNDS):
        if run.must_stop():
            break
        highs.setOptionValue("time_limit", highs.getRunTime() + max(run.seconds_left(), 0))
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        prices = -np.array(highs.getSolution().row_dual)
        profits = model.profits(prices[:sharing_row])
        gains = np.where(waiting, profits - prices[sharing_row] * uses[:, None], 0).clip(0)
        total = frame.constant - highs.getInfo().objective_function_value + (gains * room).sum()
        bound = min(bound, float(total / length))
        if bound < -PROOF_GAP:  # no fitness is negative
            return Relaxed(-np.inf, profits[model.kind_of])
        if gains.max() <= _NOISE:
            break
        joining = np.argsort(-gains.ravel(), kind="stable")[: min(_JOINING, np.count_nonzero(gains))]
        waiting.flat[joining] = False
        for use in np.unique(joining // len(room)):
            kinds = joining[joining // len(room) == use] % len(room)
            columns, each = model.columns(kinds)._replace(most=room[kinds]), np.arange(len(kinds))
            add_columns(highs, _with_entries(columns, [(each, sharing_row, use)]))
    return Relaxed(bound, profits[model.kind_of])


def rebuild(problem: Problem, forms: Ints, promise: Floats, run: Run) -> Ints:
    """Solve each form afresh from its own questions and unused ones, which changes many at a stroke."""
    forms, length = forms.copy(), forms.shape[1]
    ranked = np.argsort(-promise, kind="stable")
    for form in forms:
        unused = ranked[~np.isin(ranked, forms)]
        pool = np.append(form, unused[ranks_within(problem.twin[unused]) < 2][:_REBUILT_FROM])
        model = Model(problem.take(pool))
        kinds = np.arange(len(model.stock))
        goal = Goal(
            length * (problem.scores(form)["fitness"] + PROOF_GAP), 5 * length * PROOF_GAP, _REBUILD_NODES
        )
        values = solve_from_arrays(model.programme(length, kinds), goal, run).values
        if values is not None:
            form[:] = pool[model.questions(kinds, values[kinds])]
    return forms


def joint_size(problem: Problem, count: int, overlap: int) -> int:
    """Count the variables of the exact model."""
    return len(problem) * (count * (count + 1) // 2 if overlap else count)


def solve_jointly(
    problem: Problem, length: int, count: int, overlap: int, run: Run
) -> tuple[Ints | None, float]:
    """Find the set with the best weakest form, however unequal, and a bound on it. For tiny banks."""
    each = np.arange(len(problem))
    paper = Model(replace(problem, twin=each)).programme(length, each)
    own = paper.columns
    # Each form has the paper's rows, and one more that keeps the weakest (column 0) at or below its fitness.
    height, width = len(paper.low) + 1, len(own.worth)
    low = [*paper.low, -paper.constant] * count
    high = [*paper.high, np.inf] * count
    columns = _bare(1)._replace(worth=np.ones(1), most=np.full(1, float(length)))
    entries: list[tuple] = []
    for form in range(count):
        columns = columns.joined(own._replace(worth=np.zeros(width), row=own.row + form * height))
        last_row = (form + 1) * height - 1
        entries += [(1 + form * width + np.arange(width), last_row, own.worth), ([0], last_row, -1)]
    chosen = 1 + width * np.arange(count)[:, None] + each
    for group in combinations(range(count), 2) if overlap else [tuple(range(count))]:
        entries += [(chosen[form], len(high) + each, 1) for form in group]
        if overlap:
            shared = len(columns.worth) + each
            columns = columns.joined(_bare(len(each)))
            entries += [(shared, len(high) + each, -1), (shared, len(high) + len(each), 1)]
        high += [1] * len(each) + [overlap] * bool(overlap)
    low += [-np.inf] * (len(high) - len(low))
    programme = Programme(_with_entries(columns, entries), np.array(low), np.array(high, dtype=float), 0)
    answer = solve_from_arrays(programme, Goal(-1, length * PROOF_GAP / 2, _NODES), run)
    if answer.values is None:
        return None, -np.inf if answer.bound <= -1 else answer.bound / length
    return np.nonzero(answer.values[chosen] > 0.5)[1].reshape(count, length), answer.bound / length


def _bare(count: int) -> Columns:
    """Make variables from 0 to 1 that are in no row yet."""
    none = np.empty(0, dtype=np.int64)
    return Columns(np.zeros(count), np.ones(count), np.zeros(count, dtype=bool), none, none, np.empty(0))


def _with_entries(columns: Columns, entries: list[tuple]) -> Columns:
    """Add entries, each (columns, rows, values). One row or value serves all the columns."""
    parts = [(columns.column, columns.row, columns.value), *(np.broadcast_arrays(*part) for part in entries)]
    column, row, value = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(column, kind="stable")
    return columns._replace(column=column[order], row=row[order], value=value[order])
