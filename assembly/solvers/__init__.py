"""The methods, by name. Each takes a Problem and a Run, and returns an Outcome."""

from assembly.solvers.exact import solve_exactly
from assembly.solvers.run import Solver

SOLVERS: dict[str, tuple[str, Solver]] = {
    "auto": ("Automatic", solve_exactly),
    "lp": ("Exact (linear programming)", solve_exactly),
}
