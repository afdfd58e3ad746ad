"""`pso`: a discrete particle swarm. A particle is a paper, and each of its places is a coordinate.

Question numbers have no distance between them, so a particle moves by copying places: from its own best
paper and its neighbourhood's best (at the crossover rate), and by one random jump (at the mutation rate).
"""

import numpy as np

from assembly.problem import Problem
from assembly.solvers.population import Budget, Contest
from assembly.solvers.run import Outcome, Run

_BUDGET = Budget(epochs=200)
_NEIGHBOURS = np.arange(-4, 5)  # on a ring; one leader for all would soon end the search
_OWN_PULL = _SOCIAL_PULL = 0.45  # the chance that a place is copied from each


def swarm(problem: Problem, run: Run) -> Outcome:
    """Search with a particle swarm."""
    budget, contest, rng = _BUDGET.under(run.search), Contest(problem, run), run.rng
    count, blank, width = budget.population, contest.blank, contest.lengths[-1]
    papers = contest.random_papers(count)
    papers = np.pad(papers, ((0, 0), (0, width - papers.shape[1])), constant_values=blank)
    own_best, own_score = papers.copy(), contest.judge(papers)
    each = np.arange(count)
    ring = (each[:, None] + _NEIGHBOURS) % count
    for _ in contest.epochs(budget.epochs):
        leaders = own_best[ring[each, own_score[ring].argmax(axis=1)]]
        lots = np.where(rng.random((count, 1)) < budget.crossover, rng.random(papers.shape), 1)
        moved = np.where(
            lots < _OWN_PULL, own_best, np.where(lots < _OWN_PULL + _SOCIAL_PULL, leaders, papers)
        )
        jumping = np.flatnonzero(rng.random(count) < budget.mutation)
        places, targets = rng.integers([width, blank], size=(len(jumping), 2)).T
        # A place past the shortest length may also fall empty.
        emptied = (places >= problem.shortest) & (rng.random(len(jumping)) < 0.25)
        moved[jumping, places] = np.where(emptied, blank, targets)
        repeated = contest.repeats(moved)
        moved[repeated] = rng.integers(blank, size=repeated.sum())
        stuck = repeated.sum(axis=1) > 0
        stuck[stuck] = contest.repeats(moved[stuck]).any(axis=1)
        papers = np.where(stuck[:, None], papers, moved)
        scores = contest.judge(papers)
        better = scores >= own_score
        own_best[better], own_score[better] = papers[better], scores[better]
    return contest.outcome()
