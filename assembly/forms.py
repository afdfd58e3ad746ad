"""Parallel forms: papers of one length, the weakest as good as possible and all equally hard."""

from dataclasses import dataclass

import numpy as np

from assembly.arrays import Ints, ranks_within
from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.diagnosis.feasibility import decide, too_few_for_forms
from assembly.problem import Problem
from assembly.solvers.form_bounds import Relaxed, joint_size, rebuild, relax, solve_jointly
from assembly.solvers.form_search import FormSearch, level_totals, merit
from assembly.solvers.programme import Model
from assembly.solvers.run import PROOF_GAP, Outcome, Run

_POOL = 2_500  # the most promising questions, among which the search chooses
_RELAXED_EFFORT = 400_000  # for `at_most`: the lengths that are relaxed, times the questions
_REBUILDS = 3
_NEAR_ENOUGH = 0.002  # to the bound, for rebuilding not to be worth its time
_LENGTHS_SEARCHED = 3
_PROVEN_UP_TO = 120  # variables of the exact model, which is slow: its forms are interchangeable


@dataclass(frozen=True)
class FormsOutcome:
    """A set of parallel forms, and what is proven about its weakest."""

    papers: list[Ints]  # all of the forms, or none
    weakest_bound: float  # -inf proves that there is no set


def solve_forms(problem: Problem, bank: Bank, blueprint: Blueprint, start: Outcome, run: Run) -> FormsOutcome:
    """Find parallel forms, starting from what a method made of one paper.

    The problem's questions must be in order of preference.
    """
    lengths = _Lengths(problem, bank, blueprint, start, run.portion(0.95))
    lengths.search()
    if lengths.best is None:
        return FormsOutcome([], max(lengths.bounds.values()))
    forms = _earliest_twins(problem, lengths.best)
    amounts = np.array([bank.points, bank.minutes])[:, problem.origin]
    run.report(1, "Evening out points and minutes")
    forms = level_totals(problem, forms, blueprint.max_overlap, amounts, bank.papers_ago[problem.origin], run)
    return FormsOutcome(list(forms), max(lengths.bounds.values()))


class _Lengths:
    """Searches the lengths that the forms may have, the most promising first."""

    def __init__(self, problem: Problem, bank: Bank, blueprint: Blueprint, start: Outcome, run: Run) -> None:
        self.problem, self.bank, self.blueprint, self.run = problem, bank, blueprint, run
        self.count, self.overlap = count, overlap = blueprint.forms, blueprint.max_overlap
        self.paper = np.empty(0, dtype=np.int64) if start.paper is None else start.paper
        self.bounds = {
            length: -np.inf
            if too_few_for_forms(len(problem), length, count, overlap)
            else min(ceiling, start.bound)
            for length, ceiling in problem.ceilings().items()
        }
        self.best: Ints | None = None
        self.merit = self.weakest = -np.inf

    def search(self) -> None:
        run, bounds, searched = self.run, self.bounds, 0
        model = Model(self.problem)
        relaxed: dict[int, Relaxed] = {}
        waiting = {length for length, bound in bounds.items() if bound > -np.inf}
        small = joint_size(self.problem, self.count, self.overlap) <= _PROVEN_UP_TO
        if len(self.paper) in waiting and len(self.paper) <= self.overlap:
            self._offer(np.tile(self.paper, (self.count, 1)))  # a set at once, however short the time
        while waiting and not run.must_stop():
            length = max(waiting, key=lambda length: (bounds[length], -abs(length - len(self.paper))))
            if self.best is None and len(self.paper) in waiting:
                length = len(self.paper)
            if (
                length not in relaxed
                and len(relaxed) * len(self.problem) >= _RELAXED_EFFORT
                and waiting & set(relaxed)
            ):
                length = max(waiting & set(relaxed), key=bounds.__getitem__)
            if bounds[length] == -np.inf or (bounds[length] <= self.merit + PROOF_GAP / 2):
                waiting.remove(length)
            elif length not in relaxed:
                run.report(0, "Sharing out the questions")
                relaxed[length] = relax(model, length, self.count, self.overlap, run.portion(0.4))
                bounds[length] = min(bounds[length], relaxed[length].bound)
            else:
                waiting.remove(length)
                self._search_length(length, relaxed[length], small, effort=1 / (1 + searched))
                searched += self.best is not None
                if searched >= _LENGTHS_SEARCHED and not small:
                    return

    def _search_length(self, length: int, relaxed: Relaxed, small: bool, effort: float) -> None:
        problem, count, overlap, run = self.problem, self.count, self.overlap, self.run
        promising = np.argsort(-relaxed.promise, kind="stable")
        promising = promising[ranks_within(problem.twin[promising]) < count * length][
            : _POOL + count * length
        ]
        patience = int(effort * (40 if small else min(200 + 4 * count * length, 700)))

        def improve(forms: Ints | None) -> None:
            pool = np.union1d(promising, self.paper if forms is None else forms)
            search = FormSearch(problem.take(pool), count, overlap, run)
            if forms is None:
                start = search.spread_out(np.searchsorted(pool, self.paper), length)
            else:
                start = np.searchsorted(pool, forms)
            search.improve(start, patience, self.bounds[length] - PROOF_GAP / 2)
            for _ in range(_REBUILDS):
                merit_before = search.merit
                if search.best is None or search.merit >= self.bounds[length] - _NEAR_ENOUGH:
                    break
                rebuilt = rebuild(search.problem, search.best, relaxed.promise[pool], run)
                search.improve(rebuilt, patience // 3, self.bounds[length] - PROOF_GAP / 2)
                if search.merit < merit_before + PROOF_GAP:
                    break
            if search.best is not None:
                self._offer(pool[search.best])

        improve(None)
        if small and self.weakest < self.bounds[length] - PROOF_GAP / 2:
            forms, bound = solve_jointly(problem, length, count, overlap, run)
            self.bounds[length] = min(self.bounds[length], bound)
            if forms is not None:
                improve(forms)
        if self.best is None and self.bounds[length] > -np.inf:
            verdict = decide(self.bank, self.blueprint, run, lengths=(length, length))
            if verdict.possible:
                order = np.argsort(problem.origin)
                improve(order[np.searchsorted(problem.origin[order], np.array(verdict.papers))])
            elif verdict.possible is False:
                self.bounds[length] = -np.inf

    def _offer(self, forms: Ints) -> None:
        fitness = np.array([self.problem.scores(paper)["fitness"] for paper in forms])
        if (worth := merit(fitness, self.problem.load[forms].mean(axis=1))) > self.merit:
            self.best, self.merit, self.weakest = forms, worth, float(fitness.min())


def _earliest_twins(problem: Problem, forms: Ints) -> Ints:
    """Return an equal set made of the earliest twins. An unused twin replaces a shared question."""
    slots = forms.ravel()
    repeats = ranks_within(slots)
    order = np.lexsort((slots, repeats))  # every question's first use comes before any second use
    ranks = np.empty_like(slots)
    ranks[order] = ranks_within(problem.twin[slots[order]])
    first_ranks = np.zeros(len(problem), dtype=np.int64)
    first_ranks[slots[repeats == 0]] = ranks[repeats == 0]
    ranks = np.where(ranks < np.bincount(problem.twin)[problem.twin[slots]], ranks, first_ranks[slots])
    by_class = np.argsort(problem.twin, kind="stable")
    return by_class[np.searchsorted(problem.twin[by_class], problem.twin[slots]) + ranks].reshape(forms.shape)
