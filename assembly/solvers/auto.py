"""`auto`: the exact method wherever it is quick, and the genetic search on larger banks."""

import numpy as np

from assembly.problem import Problem
from assembly.solvers.exact import fits, solve_exactly
from assembly.solvers.genetic import evolve
from assembly.solvers.run import Outcome, Run

EXACT_UP_TO = 5_000  # eligible questions, counting twins once


def solve_automatically(problem: Problem, run: Run) -> Outcome:
    if len(np.unique(problem.twin)) <= EXACT_UP_TO and fits(problem):
        return solve_exactly(problem, run)
    outcome = evolve(problem, run)
    if outcome.paper is None and fits(problem):
        # A search that finds nothing proves nothing.
        return solve_exactly(problem, run)
    return outcome
