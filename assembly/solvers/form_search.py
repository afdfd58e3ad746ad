"""Improve parallel forms together: a tabu search that replaces a question or trades it with another form.

A set of forms is an array with one row of question positions for each.
"""

from typing import NamedTuple

import numpy as np

from assembly.arrays import Flags, Floats, Ints
from assembly.problem import Problem
from assembly.solvers.run import Run
from assembly.solvers.scoring import Scorer

LOAD_SPREAD = 0.018  # forms this near in mean difficulty are equally hard
FITNESS_SPREAD = 0.008
_LEAVING = 25  # the most questions of a form that one step tries to replace
_SHORTLIST = 240  # the most that it tries in their place from the bank
_TRADED = 100  # and from the other forms
_SHORTLIST_STEPS = 4
_PROGRESS = 5e-5  # a smaller gain does not prolong the search


def shared_counts(forms: Ints) -> Ints:
    """Count the questions that each two forms share; 0 on the diagonal."""
    used, columns = np.unique(forms, return_inverse=True)
    held = np.zeros((len(forms), len(used)), dtype=np.int64)
    held[np.arange(len(forms))[:, None], columns.reshape(forms.shape)] = 1
    return (held @ held.T) * (1 - np.eye(len(forms), dtype=np.int64))


def merit(fitness: Floats, loads: Floats) -> float:
    """Rate a set: the weakest form's fitness, less what unequal forms cost. The others settle ties."""
    unequal = max(np.ptp(loads) - LOAD_SPREAD, 0) + 0.2 * max(np.ptp(fitness) - FITNESS_SPREAD, 0)
    return float(fitness.min() - unequal + 0.001 * (fitness.mean() - fitness.min() - np.ptp(loads)))


class Moves(NamedTuple):
    """A form's `leaving` questions (rows) against those `joining` (columns). The first are traded."""

    form: int
    leaving: Ints
    joining: Ints
    partners: Ints  # the form that gives each traded question, and takes the leaving one
    own: Floats  # the form's fitness less fines afterwards
    theirs: Floats  # the partner's
    overshared: Floats  # the change in questions shared beyond the limit
    possible: Flags


class FormSet:
    """Forms as they change, and the moves that are open to them."""

    def __init__(self, scorer: Scorer, forms: Ints, overlap: int, rng: np.random.Generator) -> None:
        self.scorer, self.forms, self.overlap, self.rng = scorer, forms.copy(), overlap, rng
        self.held = np.zeros((len(forms), scorer.blank), dtype=bool)
        self.held[np.arange(len(forms))[:, None], forms] = True
        self.shared = shared_counts(forms)

    def replace(self, form: int, leaving: int, joining: int) -> None:
        """Put one question in the place of another on one form."""
        self.forms[form, self.forms[form] == leaving] = joining
        self.held[form, [leaving, joining]] = False, True
        self.shared[form] = self.shared[:, form] = self.held[:, self.forms[form]].sum(axis=1)
        self.shared[form, form] = 0

    def make(self, moves: Moves, gains: Floats) -> tuple[int, int]:
        """Make the move of the highest gain. Returns who left and who joined."""
        row, column = np.unravel_index(gains.argmax(), gains.shape)
        leaving, joining = moves.leaving[row], moves.joining[column]
        self.replace(moves.form, leaving, joining)
        if column < len(moves.partners):
            self.replace(moves.partners[column], joining, leaving)
        return leaving, joining

    def moves(self, form: int, offered: Ints, fines: Floats, resting: Flags) -> Moves | None:
        """Score the replacements and trades that are open to a form; None if there are none."""
        scorer, forms, held = self.scorer, self.forms, self.held
        leaving = self.rng.permutation(forms[form][~resting[forms[form]]])[:_LEAVING]
        closed = resting | held[form]
        slots = self.rng.permutation(np.flatnonzero(~closed[forms]))[:_TRADED]
        partners, traded = slots // forms.shape[1], forms.flat[slots]
        joining = np.concatenate([traded, offered[~closed[offered]]])
        if not len(leaving) or not len(joining):
            return None
        rests = np.where(forms[form] == leaving[:, None], scorer.blank, forms[form])
        own = scorer.with_each(scorer.tally(rests), joining[None], fines)
        theirs = np.empty((len(leaving), 0))
        if len(slots):
            rests = np.where(forms[partners] == traded[:, None], scorer.blank, forms[partners])
            theirs = scorer.with_each(scorer.tally(rests), leaving[None], fines).T
        possible = np.ones(own.shape, dtype=bool)
        possible[:, : len(slots)] = ~held[:, leaving][partners].T
        # Only third forms count: a trade leaves what its two forms share as it was.
        third = np.ones((len(forms), len(joining)))
        third[form] = third[partners, np.arange(len(slots))] = 0
        has_leaving, has_joining = held[:, leaving].T.astype(float), held[:, joining] * third
        full, over = self.shared >= self.overlap, self.shared > self.overlap
        rises, falls = full[form][:, None] * has_joining, over[form][:, None] * (third - has_joining)
        rises[:, : len(slots)] -= over[partners].T * has_joining[:, : len(slots)]
        falls[:, : len(slots)] -= full[partners].T * (third - has_joining)[:, : len(slots)]
        overshared = (1 - has_leaving) @ rises - has_leaving @ falls
        return Moves(form, leaving, joining, partners, own, theirs, overshared, possible)

    def shortlist(self, form: int, fines: Floats) -> Ints:
        """Return the questions that best complete the form less two of its own, and some drawn by lot."""
        scorer, used = self.scorer, self.held.any(axis=0)
        free = np.flatnonzero(~used)
        offered = free[np.unique(scorer.problem.twin[free], return_index=True)[1]]
        if self.overlap:
            offered = np.concatenate([offered, np.flatnonzero(used)])
        if len(offered) <= _SHORTLIST:
            return offered
        rest = np.append(self.rng.permutation(self.forms[form])[2:], scorer.blank)
        gains = scorer.with_each(scorer.tally(rest[None]), offered[None], fines)[0]
        ranked = offered[np.argsort(-gains, kind="stable")]
        levels = scorer.problem.level[ranked]
        chosen = [ranked[levels == level][: _SHORTLIST // 8] for level in range(6)]
        return np.unique(np.concatenate([*chosen, self.rng.choice(offered, _SHORTLIST // 4)]))


class FormSearch:
    """Searches for forms, and remembers the best set that meets every rule and the limit on overlap."""

    def __init__(self, problem: Problem, count: int, overlap: int, run: Run) -> None:
        self.problem, self.count, self.overlap, self.run = problem, count, overlap, run
        self.scorer = Scorer(problem)
        self.best: Ints | None = None
        self.merit = self.weakest = -np.inf

    def spread_out(self, paper: Ints, length: int) -> Ints:
        """Make forms from copies of a paper, which take turns to pick a stand-in for each question."""
        scorer, rng, twin = self.scorer, self.run.rng, self.problem.twin
        others = np.setdiff1d(np.arange(scorer.blank), paper)
        forms = np.tile(np.r_[rng.permutation(paper), rng.permutation(others)][:length], (self.count, 1))
        free = np.ones(scorer.blank, dtype=bool)
        free[forms[0]] = False
        for slot in range(min(self.overlap, length), length):
            if not free.any() or self.run.must_stop():
                break
            takers = rng.permutation(self.count)[1:]
            rests = forms[takers]
            rests[:, slot] = scorer.blank
            offered = np.flatnonzero(free)
            gains = scorer.with_each(scorer.tally(rests), offered[None], scorer.fines)
            gains += 1e-9 * (twin[offered] == twin[forms[0, slot]])
            for form, own in zip(takers[: len(offered)], gains, strict=False):
                forms[form, slot] = offered[np.where(free[offered], own, -np.inf).argmax()]
                free[forms[form, slot]] = False
        return forms

    def improve(self, forms: Ints, patience: int, enough: float) -> None:
        """Walk until `patience` steps in a row find nothing better, or the merit is `enough`."""
        scorer, rng = self.scorer, self.run.rng
        state, length = FormSet(scorer, forms, self.overlap, rng), forms.shape[1]
        rests_until = np.zeros(scorer.blank, dtype=np.int64)
        # A fine rises while its rule is broken and sinks while it holds, so the walk can cross bad ground.
        fines, sharing_fine = scorer.fines / 10, 1 / length
        record, record_at, form = (-np.inf, -np.inf), 0, 0
        steps = 3 * patience
        for step in range(steps):
            tally = scorer.tally(state.forms)
            fitness, loads, excess = scorer.fitness(tally), tally.load / length, scorer.excess(tally.totals)
            overshared = (state.shared - self.overlap).clip(0).sum(axis=1)
            faults = (excess * scorer.fines).sum(axis=1) + overshared / length
            worth = merit(fitness, loads)
            if not faults.any() and worth > self.merit:
                self.best, self.merit, self.weakest = state.forms.copy(), worth, float(fitness.min())
            if (rank := (-round(float(faults.sum()), 9), worth)) > (record[0], record[1] + _PROGRESS):
                record, record_at = rank, step
            if step - record_at > patience or self.merit >= enough or self.run.must_stop():
                return
            self.run.report(step / steps, "Balancing the forms")
            fines = np.clip(
                fines * np.where(excess.any(axis=0), 1.3, 0.9), scorer.fines / 300, scorer.fines * 30
            )
            sharing_fine = np.clip(
                sharing_fine * (1.3 if overshared.any() else 0.9), 0.1 / length, 100 / length
            )
            quality = fitness - (excess * fines).sum(axis=1)
            if step % _SHORTLIST_STEPS == 0 or (faults.any() and not faults[form]):
                if faults.any():
                    form = rng.choice(np.flatnonzero(faults))
                else:
                    form = int(fitness.argmin() if rng.random() < 0.5 else rng.integers(self.count))
                offered = state.shortlist(form, fines)
            moves = state.moves(form, offered, fines, rests_until > step)
            if moves is None:
                continue
            gains = (
                self._gains(moves, quality, fitness.min(), loads, length) - sharing_fine * moves.overshared
            )
            # Taking a twin is standing still, unless it ends some sharing.
            still = self.problem.twin[moves.leaving][:, None] == self.problem.twin[moves.joining]
            gains[~moves.possible | (still & (moves.overshared >= 0))] = -np.inf
            if gains.max() > -np.inf:
                left, joined = state.make(moves, gains)
                rests_until[left] = step + rng.integers(3, 10)
                rests_until[joined] = step + rng.integers(1, 4 + min(length, _LEAVING) // 3)

    def _gains(self, moves: Moves, quality: Floats, weakest: float, loads: Floats, length: int) -> Floats:
        def worth(quality: Floats, load: Floats) -> Floats:
            # Fitness counts the more the weaker the form, and slightly against one that is far ahead.
            lack = (weakest + FITNESS_SPREAD - quality) / FITNESS_SPREAD
            slope = lack.clip(-0.2, 1.5)
            astray = (np.abs(load - loads.mean()) - 0.45 * LOAD_SPREAD).clip(0)
            return -FITNESS_SPREAD * slope * (lack - slope / 2) - astray

        load, traded = self.problem.load, len(moves.partners)
        shift = (load[moves.joining] - load[moves.leaving][:, None]) / length
        now = worth(quality, loads)
        gains = worth(moves.own, loads[moves.form] + shift) - now[moves.form]
        gains[:, :traded] += (
            worth(moves.theirs, loads[moves.partners] - shift[:, :traded]) - now[moves.partners]
        )
        return gains


def level_totals(problem: Problem, forms: Ints, overlap: int, amounts: Floats, age: Floats, run: Run) -> Ints:
    """Bring the forms' totals of `amounts` (points, minutes) together, by moves that cost nothing else."""
    scorer, (count, length) = Scorer(problem), forms.shape
    state = FormSet(scorer, forms, overlap, run.rng)
    tally = scorer.tally(forms)
    fitness, loads = scorer.fitness(tally), tally.load / length
    floor, roof = fitness.min() - 1e-12, max(fitness.max(), fitness.min() + FITNESS_SPREAD) + 1e-12
    room = max(LOAD_SPREAD - np.ptp(loads), 0) / 2 + 1e-12
    easiest, hardest = loads.min() - room, loads.max() + room
    amounts = amounts / amounts[:, forms].sum(axis=2).mean(axis=1, keepdims=True).clip(1e-9)
    prohibitive, nobody = np.full(len(scorer.fines), 1e12), np.zeros(len(problem), dtype=bool)

    def harmless(fitness: Floats, load: Floats) -> Flags:
        return (floor <= fitness) & (fitness <= roof) & (easiest <= load) & (load <= hardest)

    idle = 0
    for step in range(count * (length + 10)):
        if idle >= 2 * count or run.must_stop():
            break
        form, idle = step % count, idle + 1
        twins = np.flatnonzero(np.isin(problem.twin, problem.twin[state.forms[form]]))[: 2 * _SHORTLIST]
        moves = state.moves(form, np.union1d(twins, state.shortlist(form, scorer.fines)), prohibitive, nobody)
        if moves is None:
            continue
        traded, loads = len(moves.partners), problem.load[state.forms].mean(axis=1)
        shift = (problem.load[moves.joining] - problem.load[moves.leaving][:, None]) / length
        allowed = moves.possible & (moves.overshared <= 0) & harmless(moves.own, loads[form] + shift)
        allowed[:, :traded] &= harmless(moves.theirs, loads[moves.partners] - shift[:, :traded])
        new, uses = moves.joining[traded:], state.held.sum(axis=0)
        allowed[:, traded:] &= age[new] >= age[moves.leaving][:, None]
        allowed[:, traded:] &= uses[new] < uses[moves.leaving][:, None]
        # The fall in the sum of squared distances from the mean total.
        gains = np.zeros(shift.shape)
        for amount in amounts:
            totals = amount[state.forms].sum(axis=1)
            change = amount[moves.joining] - amount[moves.leaving][:, None]
            swap, take = change[:, :traded], change[:, traded:]
            gains[:, :traded] -= 2 * swap * (totals[form] - totals[moves.partners] + swap)
            gains[:, traded:] -= take * (2 * (totals[form] - totals.mean()) + take * (1 - 1 / count))
        gains[~allowed] = 0
        if gains.max() > 1e-9:
            state.make(moves, gains)
            idle = 0
    return state.forms
