"""The methods, by name. Each takes a Problem and a Run, and returns an Outcome."""

from assembly.solvers.auto import solve_automatically
from assembly.solvers.exact import solve_exactly
from assembly.solvers.genetic import evolve
from assembly.solvers.run import Solver

SOLVERS: dict[str, tuple[str, Solver]] = {
    "auto": ("Automatic", solve_automatically),
    "lp": ("Exact (linear programming)", solve_exactly),
    "dpga-as": ("Genetic search (DPGA-AS)", evolve),
}
