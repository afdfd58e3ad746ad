"""Improve one paper by exchanging a question at a time: a tabu search that fines broken rules."""

import numpy as np

from assembly.arrays import Floats, Ints
from assembly.solvers.run import Run
from assembly.solvers.scoring import Scorer

_LEAVING = 25  # the most questions of the paper that one step tries to replace
_SHORTLIST = 600  # the most questions that it tries in their place
_SHORTLIST_STEPS = 5


class LocalSearch:
    """Searches near a paper, and remembers the best that it has seen to meet every rule."""

    def __init__(self, scorer: Scorer, run: Run) -> None:
        self.scorer, self.run = scorer, run
        self.best: Ints | None = None
        self.best_fitness = -np.inf
        # A rule's fine rises while the rule is broken and sinks while it holds, so the walk can cross
        # forbidden ground, as it must to trade questions under an exact total of points.
        self._fines = scorer.fines.copy()

    def offer(self, paper: Ints, fitness: float) -> None:
        """Keep a valid paper if it is the best so far."""
        if fitness > self.best_fitness:
            self.best, self.best_fitness = paper[paper != self.scorer.blank], fitness

    def improve(self, paper: Ints, patience: int, until_valid: bool = False, enough: float = np.inf) -> Ints:
        """Walk from a paper of a valid length until `patience` steps in a row find nothing better."""
        scorer, rng = self.scorer, self.run.rng
        paper = paper[paper != scorer.blank]
        barred_until = np.zeros(scorer.blank + 1, dtype=np.int64)  # a question that moved rests a while
        found, found_rank, found_at = paper, (-np.inf, -np.inf), 0
        step = 0
        while step - found_at <= patience:
            tally = scorer.tally(paper[None])
            fitness, excess = float(scorer.fitness(tally)[0]), scorer.excess(tally.totals[0])
            rank = (-round(float((excess * scorer.fines).sum()), 9), round(fitness, 5))
            if rank > found_rank:
                found, found_rank, found_at = paper, rank, step
            if not excess.any():
                self.offer(paper, fitness)
            if self.run.must_stop() or self.best_fitness >= enough or (until_valid and not excess.any()):
                break
            self._fines = np.clip(
                self._fines * np.where(excess > 0, 1.6, 0.9), scorer.fines / 100, scorer.fines * 100
            )
            if step % _SHORTLIST_STEPS == 0:
                shortlist = self._shortlist(paper, self._fines)
            moved = self._best_move(paper, shortlist, barred_until > step)
            step += 1
            if moved:
                leaving, joining = moved
                paper = np.append(paper[paper != leaving], joining)
                paper = paper[paper != scorer.blank]
                barred_until[leaving] = step + rng.integers(3, 10)
                barred_until[joining] = step + rng.integers(0, 2 + min(len(paper), _LEAVING) // 3)
                barred_until[scorer.blank] = 0
        return found

    def _best_move(self, paper: Ints, shortlist: Ints, barred: np.ndarray) -> tuple[int, int] | None:
        """Choose who leaves and who joins. A blank on either side lengthens or shortens the paper."""
        scorer, problem = self.scorer, self.scorer.problem
        leaving = self.run.rng.permutation(paper[~barred[paper]])[:_LEAVING]
        barred[paper] = True
        joining = shortlist[~barred[shortlist]]
        if len(paper) < problem.longest:
            leaving = np.append(leaving, scorer.blank)
        if len(paper) > problem.shortest:
            joining = np.append(joining, scorer.blank)
        if not len(leaving) or not len(joining):
            return None
        rests = np.where(paper == leaving[:, None], scorer.blank, paper)
        scores = scorer.with_each(scorer.tally(rests), joining[None], self._fines)
        # Trading a question for its twin, or a blank for a blank, would be standing still.
        scores[self._twin(leaving)[:, None] == self._twin(joining)] = -np.inf
        row, column = np.unravel_index(scores.argmax(), scores.shape)
        return (leaving[row], joining[column]) if scores[row, column] > -np.inf else None

    def _twin(self, questions: Ints) -> Ints:
        return np.where(
            questions == self.scorer.blank, -1, self.scorer.problem.twin.take(questions, mode="clip")
        )

    def _shortlist(self, paper: Ints, fines: Floats) -> Ints:
        """Return the questions that best complete the paper less a few of its own, and some drawn by lot."""
        scorer, rng = self.scorer, self.run.rng
        everyone = np.arange(scorer.blank)
        if len(everyone) <= _SHORTLIST:
            return everyone
        rest = np.append(rng.permutation(paper)[2:], scorer.blank)
        gains = scorer.with_each(scorer.tally(rest[None]), everyone[None], fines)[0]
        chosen = [rng.choice(everyone, _SHORTLIST // 7)]
        for level in range(6):
            peers = np.flatnonzero(scorer.level == level)
            keep = min(len(peers), _SHORTLIST // 7)
            if keep:
                chosen.append(peers[gains[peers] >= np.partition(gains[peers], -keep)[-keep]][: 2 * keep])
        return np.unique(np.concatenate(chosen))
