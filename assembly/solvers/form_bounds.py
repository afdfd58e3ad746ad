"""What can be proven about parallel forms of one length: a bound on the weakest, and the exact model."""

from itertools import combinations
from typing import Any, NamedTuple

import highspy
import numpy as np

from assembly.arrays import Floats, Ints, holding, weigh
from assembly.problem import Problem
from assembly.solvers.run import PROOF_GAP, Run

_SCALE = 1000  # keeps the costs clear of the solver's tolerances
_FINE = 100  # for each unit by which the average form misses a row
_BATCH = 400  # columns that join the relaxation in one round
_ROUNDS = 25
_NODES = 300  # of the exact model
_LEVELS, _LOAD, _TOPICS = 1, 7, 8  # where these rows start; row 0 counts the questions
_Status = highspy.HighsModelStatus
_Entries = tuple[Ints, Ints, Floats]  # rows, columns, values


class Relaxed(NamedTuple):
    bound: float  # on the weakest form; -inf proves that there is no set
    promise: Floats  # how much the relaxation likes each question


class _Paper:
    """The rows of one paper. Its fitness is `constant` + `gain` on questions + `slack_gain` on slacks."""

    def __init__(self, problem: Problem, length: int) -> None:
        self.problem = problem
        emphasis, coverage, bloom, difficulty = problem.weights
        topics, per_level = len(problem.scope), bloom / (6 * length)
        part, below = np.modf(problem.bloom_mix * length)
        fixed = np.r_[length, below, problem.difficulty * length]
        self.first_rule = _TOPICS + topics
        self.low = np.r_[fixed, np.zeros(topics), problem.rows.low]
        self.high = np.r_[fixed, np.full(topics, np.inf), problem.rows.high]
        self.constant = bloom + difficulty - per_level * part.sum()
        self.gain = emphasis / length * problem.emphasis
        # A level's count is the whole number below its target, plus one, plus more, or less.
        levels = _LEVELS + np.arange(6)
        self.slack_row = np.r_[levels, levels, levels, _LOAD, _LOAD, _TOPICS + np.arange(topics)]
        self.slack_sign = np.r_[-np.ones(12), np.ones(6), -1, 1, -np.ones(topics)]
        self.slack_high = np.r_[np.ones(6), np.full(14, length), np.ones(topics)]
        self.slack_gain = np.r_[
            per_level * (2 * part - 1),
            np.full(12, -per_level),
            np.full(2, -difficulty / length),
            np.full(topics, coverage / topics),
        ]

    def entries(self, questions: Ints) -> _Entries:
        some = self.problem.take(questions)
        each, ones = np.arange(len(some)), np.ones(len(some))
        parts = [
            (0 * each, each, ones),
            (_LEVELS + some.level, each, ones),
            (0 * each + _LOAD, each, some.load),
        ]
        for row, topic in enumerate(some.scope, _TOPICS):
            holders = holding(some.cover, topic)
            parts.append((np.full(len(holders), row), holders, ones[holders]))
        return _joined([*parts, (self.first_rule + some.rows.row, some.rows.question, some.rows.value)])

    def charges(self, prices: Floats) -> Floats:
        """What each question pays at these prices of the rows."""
        problem, rows = self.problem, self.problem.rows
        by_topic = np.zeros(problem.cover.shape[1] * problem.cover.itemsize * 8)
        by_topic[problem.scope] = prices[_TOPICS : self.first_rule]
        return (
            prices[0]
            + prices[_LEVELS + problem.level]
            + prices[_LOAD] * problem.load
            + weigh(problem.cover, by_topic)
            + np.bincount(rows.question, rows.value * prices[self.first_rule + rows.row], len(problem))
        )


def relax(problem: Problem, length: int, count: int, overlap: int, run: Run) -> Relaxed:
    """The weakest form is no better than the average one, which takes 1/count of a question for each use.

    A question's nth use shares it between n − 1 more pairs of forms. Uses join the programme as their prices
    call for them, and those left out are added to the bound, so it is true after any round.
    """
    paper = _Paper(problem, length)
    sharing_row, uses = len(paper.low), np.arange(count if overlap else 1)
    highs = _highs(np.r_[paper.low, -np.inf], np.r_[paper.high, overlap * (count - 1) / 2])
    slacks = np.arange(len(paper.slack_row))
    _add(highs, paper.slack_gain, paper.slack_high, (paper.slack_row, slacks, paper.slack_sign))
    elastic = np.r_[:_TOPICS, paper.first_rule : sharing_row]
    for sign in (1.0, -1.0):
        ones = np.ones(len(elastic))
        _add(highs, -_FINE * ones, np.inf * ones, (elastic, np.arange(len(elastic)), sign * ones))
    waiting = np.ones((len(uses), len(problem)), dtype=bool)
    bound, promise = np.inf, paper.gain
    joining = np.arange(min(len(problem), _BATCH + count * length))
    for _ in range(_ROUNDS):
        waiting.flat[joining] = False
        nth, questions = np.divmod(joining, len(problem))
        for use in np.unique(nth):
            batch = questions[nth == use]
            each = np.arange(len(batch))
            shared = (0 * each + sharing_row, each, np.full(len(batch), float(use)))
            _add(
                highs,
                paper.gain[batch],
                np.full(len(batch), 1 / count),
                _joined([paper.entries(batch), shared]),
            )
        if _run(highs, run) != _Status.kOptimal:
            break
        prices = -np.array(highs.getSolution().row_dual) / _SCALE
        promise = paper.gain - paper.charges(prices)
        gains = np.where(waiting, promise - prices[sharing_row] * uses[:, None], 0).clip(0).ravel()
        left_out = gains.sum() / count
        bound = min(bound, paper.constant - highs.getInfo().objective_function_value / _SCALE + left_out)
        if left_out < PROOF_GAP / 100 or bound < -1:
            break
        joining = np.argsort(-gains, kind="stable")[: min(_BATCH, np.count_nonzero(gains))]
    return Relaxed(-np.inf if bound < -PROOF_GAP else float(bound), promise)


def joint_size(problem: Problem, count: int, overlap: int) -> int:
    """The variables of the exact model."""
    return len(problem) * (count * (count + 1) // 2 if overlap else count)


def solve_jointly(
    problem: Problem, length: int, count: int, overlap: int, run: Run
) -> tuple[Ints | None, float]:
    """The set with the best weakest form, however unequal, and a bound on that form. For tiny banks."""
    paper, size = _Paper(problem, length), len(problem)
    each, ones = np.arange(size), np.ones(size)
    rows, columns, values = _joined(
        [paper.entries(each), (paper.slack_row, size + np.arange(len(paper.slack_row)), paper.slack_sign)]
    )
    gains = np.r_[paper.gain, paper.slack_gain] * _SCALE
    height, width = len(paper.low) + 1, len(gains)
    weakest = count * width
    parts: list[_Entries] = []
    for form in range(count):
        parts.append((rows + form * height, columns + form * width, values))
        own = np.r_[form * width + np.arange(width), weakest]
        parts.append((np.full(width + 1, (form + 1) * height - 1), own, np.r_[gains, -_SCALE]))
    low = np.tile(np.r_[paper.low, -paper.constant * _SCALE], count)
    high = np.tile(np.r_[paper.high, np.inf], count)
    upper = np.r_[np.tile(np.r_[ones, paper.slack_high], count), 1]
    for group in combinations(range(count), 2) if overlap else [tuple(range(count))]:
        parts += [(len(high) + each, form * width + each, ones) for form in group]
        if overlap:
            shared = len(upper) + each
            parts += [(len(high) + each, shared, -ones), (0 * each + len(high) + size, shared, ones)]
            upper = np.r_[upper, ones]
        high = np.r_[high, ones, [overlap] if overlap else []]
    highs = _highs(np.r_[low, np.full(len(high) - len(low), -np.inf)], high)
    _add(highs, (np.arange(len(upper)) == weakest).astype(float), upper, _joined(parts))
    chosen = width * np.arange(count)[:, None] + each
    highs.changeColsIntegrality(chosen.size, chosen.ravel().astype(np.int32), np.ones(chosen.size, np.uint8))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", PROOF_GAP / 2 * _SCALE)
    highs.setOptionValue("mip_max_nodes", _NODES)
    status, info = _run(highs, run), highs.getInfo()
    if status == _Status.kInfeasible:
        return None, -np.inf
    trusted = status in (_Status.kOptimal, _Status.kSolutionLimit)
    bound = -info.mip_dual_bound / _SCALE if trusted and np.isfinite(info.mip_dual_bound) else np.inf
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None, bound
    return np.nonzero(np.array(highs.getSolution().col_value)[chosen] > 0.5)[1].reshape(count, length), bound


def _joined(parts: list[Any]) -> _Entries:
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    return rows, columns, values


def _highs(low: Floats, high: Floats) -> Any:
    highs = highspy.Highs()
    for option, value in (("output_flag", False), ("threads", 1), ("presolve", "off")):
        highs.setOptionValue(option, value)
    none = np.empty(0, dtype=np.int32)
    highs.addRows(len(low), low, high, 0, none, none, np.empty(0))
    return highs


def _add(highs: Any, gains: Floats, upper: Floats, entries: _Entries) -> None:
    rows, columns, values = entries
    order = np.argsort(columns, kind="stable")
    starts = np.searchsorted(columns[order], np.arange(len(gains))).astype(np.int32)
    matrix = (len(order), starts, rows[order].astype(np.int32), values[order])
    highs.addCols(len(gains), -_SCALE * gains, np.zeros(len(gains)), upper, *matrix)


def _run(highs: Any, run: Run) -> Any:
    if run.must_stop():
        return _Status.kInterrupt
    failures: list[BaseException] = []

    def poll(event: Any) -> None:
        try:
            event.interrupt(bool(failures) or run.must_stop())
        except BaseException as failure:  # HiGHS would swallow it
            failures.append(failure)
            event.interrupt(True)

    highs.setOptionValue("time_limit", highs.getRunTime() + max(run.seconds_left(), 0.0))
    highs.cbMipInterrupt.subscribe(poll)
    highs.run()
    highs.cbMipInterrupt.unsubscribe(poll)
    if failures:
        raise failures[0]
    return highs.getModelStatus()
