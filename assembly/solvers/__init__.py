"""The methods, by name. Each takes a Problem and a Run, and returns an Outcome."""

from assembly.solvers.ants import forage
from assembly.solvers.auto import solve_automatically
from assembly.solvers.exact import solve_exactly
from assembly.solvers.genetic import evolve, evolve_adaptively, evolve_plainly
from assembly.solvers.run import Solver
from assembly.solvers.sampling import draw_lots
from assembly.solvers.swarm import swarm

SOLVERS: dict[str, tuple[str, Solver]] = {
    "auto": ("Automatic", solve_automatically),
    "lp": ("Exact (linear programming)", solve_exactly),
    "dpga-as": ("Genetic search (DPGA-AS)", evolve),
    "ga-as": ("Genetic search with adaptive selection (GA-AS)", evolve_adaptively),
    "ga": ("Plain genetic search (GA)", evolve_plainly),
    "aco": ("Ant colony (ACO)", forage),
    "pso": ("Particle swarm (PSO)", swarm),
    "random": ("Best of many random papers (RSF)", draw_lots),
}
