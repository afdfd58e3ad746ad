"""`random`: the best of many papers drawn by lot (the RSF of Wang et al.)."""

from assembly.problem import Problem
from assembly.solvers.population import Budget, Contest
from assembly.solvers.run import Outcome, Run

_BUDGET = Budget(epochs=200)


def draw_lots(problem: Problem, run: Run) -> Outcome:
    """Search by drawing papers by lot."""
    budget, contest = _BUDGET.under(run.search), Contest(problem, run)
    contest.judge(contest.random_papers(budget.population))
    for _ in contest.epochs(budget.epochs):
        contest.judge(contest.random_papers(budget.population))
    return contest.outcome()
