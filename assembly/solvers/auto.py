"""`auto`: the exact method on a small bank; on a large one the genetic search, then a proof."""

import numpy as np

from assembly.problem import Problem
from assembly.solvers.exact import fits, solve_exactly
from assembly.solvers.genetic import Settings, evolve
from assembly.solvers.proof import Proof
from assembly.solvers.run import Outcome, Run

EXACT_UP_TO = 300  # eligible questions, counting twins once; benchmarks.targets shows both sides
# The proof improves the paper faster than more epochs would, so the search only has to give it a start.
_SHORT_SEARCH = Settings(population=24, epochs=3, local_search=False)
_SEARCH_SHARE = 0.25  # of the time


def solve_automatically(problem: Problem, run: Run) -> Outcome:
    """Find the best paper and prove it, by the means that suit the size of the bank."""
    if problem.rows.has_quotas:
        # Bred papers rarely meet many quotas at once, while the rounded relaxation nearly always does.
        return Proof(problem, run).finish()
    if len(np.unique(problem.twin)) <= EXACT_UP_TO and fits(problem):
        return solve_exactly(problem, run)
    search = run.portion(_SEARCH_SHARE, (0, 0.3))
    start = evolve(problem, search, _SHORT_SEARCH).paper
    run.history += search.history
    proof = Proof(problem, run)
    proof.offer(start)
    return proof.finish()
