"""`aco`: a MAX-MIN ant system with pheromone on the questions.

An ant builds a paper a question at a time. It draws a few candidates in proportion to their pheromone, and
chooses among them by lot, favouring those that add most to the paper so far.
"""

import numpy as np

from assembly.arrays import Floats, Ints
from assembly.problem import Problem
from assembly.solvers.population import Budget, Contest, batches
from assembly.solvers.run import Outcome, Run

_BUDGET = Budget(population=50, epochs=60)
_CANDIDATES = 16
_GREED = 30  # how sharply an ant prefers the better candidate
_EVAPORATION = 0.2
_ELITE = 3  # ants of each epoch that lay pheromone, beside the best so far
_EXPLORATION = 0.3  # the share of the pheromone that never evaporates


def forage(problem: Problem, run: Run) -> Outcome:
    """Search with an ant colony."""
    budget, contest = _BUDGET.under(run.search), Contest(problem, run)
    scouts = contest.random_papers(budget.population)
    scores = contest.judge(scouts)
    best, best_score = scouts[scores.argmax()], scores.max()
    pheromone = np.full(len(problem), 1 / len(problem))
    for _ in contest.epochs(budget.epochs):
        trail = pheromone.cumsum()
        papers = np.vstack([_build(contest, trail, b.stop - b.start) for b in batches(budget.population)])
        scores = contest.judge(papers)
        if scores.max() > best_score:
            best, best_score = papers[scores.argmax()], scores.max()
        marked = np.append(papers[np.argsort(-scores, kind="stable")[:_ELITE]], best)
        laid = np.bincount(marked[marked != contest.blank], minlength=len(problem))
        pheromone += _EVAPORATION * (laid / laid.sum() - pheromone)
        pheromone = pheromone.clip(_EXPLORATION / len(problem), 1 / contest.lengths[-1])
    return contest.outcome()


def _build(contest: Contest, trail: Floats, ants: int) -> Ints:
    scorer, rng, blank = contest.scorer, contest.run.rng, contest.blank
    size = contest.random_lengths(ants)
    papers = np.full((ants, contest.lengths[-1]), blank)
    for step in range(size.max()):
        if contest.run.must_stop():
            break
        held = papers[:, : step + 1]
        candidates = trail.searchsorted(rng.random((ants, _CANDIDATES)) * trail[-1])
        tally = scorer.tally(held)
        # The questions still to come are expected to bring their share of each minimum, such as the points.
        to_come = (1 - (step + 1) / size).clip(0)[:, None] * contest.problem.rows.low
        scores = scorer.with_each(tally._replace(totals=tally.totals + to_come), candidates, scorer.fines)
        appeal = _GREED * (step + 1) * scores + rng.gumbel(size=scores.shape)
        appeal[(candidates[:, :, None] == held[:, None, :]).any(axis=2)] = -np.inf
        papers[:, step] = candidates[np.arange(ants), appeal.argmax(axis=1)]
    built = contest.first_distinct(papers, size)
    return np.pad(built, ((0, 0), (0, papers.shape[1] - built.shape[1])), constant_values=blank)
