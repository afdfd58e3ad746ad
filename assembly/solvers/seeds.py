"""The two papers that DPGA-AS breeds its first population from, each good at one objective."""

import numpy as np

from assembly.arrays import Ints, ranks_within, sizes
from assembly.problem import Problem
from assembly.solvers.run import Run

_LOAD_UNITS = 40  # the knapsack needs whole numbers
_KNAPSACK_LENGTH = 20  # its table grows with the cube of the length, so a long paper is filled in parts


def emphasis_seed(problem: Problem, count_aware: bool) -> Ints:
    """Find the most emphasis within a load of length × difficulty, by dynamic programming.

    As published, that limits the load but not the count, and so favours a heap of easy questions.
    """
    length = problem.lengths[-1]
    parts = -(-length // _KNAPSACK_LENGTH)
    chosen = [
        _knapsack(problem, np.arange(part, len(problem), parts), len(range(part, length, parts)), count_aware)
        for part in range(parts)
    ]
    return np.concatenate(chosen)


def _knapsack(problem: Problem, questions: Ints, length: int, count_aware: bool) -> Ints:
    questions = questions[np.argsort(-problem.emphasis[questions], kind="stable")]
    units = np.rint(problem.load[questions] * _LOAD_UNITS).astype(np.int64).clip(1)
    target = round(length * problem.difficulty * _LOAD_UNITS)
    # With a count to meet, even the easiest questions may pass the target.
    capacity = max(target, int(np.sort(units)[:length].sum())) if count_aware else target
    useful = ranks_within(units) < np.minimum(capacity // units, length if count_aware else capacity)
    questions, units = questions[useful], units[useful]

    step = int(count_aware)  # how far a question moves along the table's count axis
    counts = length * step + 1
    best = np.full((counts, capacity + 1), -np.inf)
    best[0, 0] = 0
    taken = np.zeros((len(questions), *best.shape), dtype=bool)
    for item, (value, load) in enumerate(zip(problem.emphasis[questions], units.tolist(), strict=True)):
        offer = best[: counts - step, :-load] + value
        taken[item, step:, load:] = offer > best[step:, load:]
        np.maximum(best[step:, load:], offer, out=best[step:, load:])

    worth = best[-1]
    if count_aware:
        emphasis, _, _, difficulty = problem.weights + 1e-9  # a zero times an unreachable cell is NaN
        worth = emphasis * worth - difficulty * np.abs(np.arange(capacity + 1) - target) / _LOAD_UNITS
    count, load, chosen = counts - 1, int(worth.argmax()), []
    for item in reversed(range(len(questions))):
        if taken[item, count, load]:
            chosen.append(item)
            count, load = count - step, load - units[item]
    return questions[chosen]


def coverage_seed(problem: Problem, run: Run) -> Ints:
    """Keep taking the question with the least load per newly covered topic, within the load and length."""
    room = max(problem.longest * problem.difficulty, problem.load.min())
    by_word = np.ascontiguousarray(problem.cover.T)
    covered, gains = np.zeros_like(problem.cover[0]), sizes(problem.cover)
    chosen: list[int] = []
    while len(chosen) < problem.longest and not (chosen and run.must_stop()):
        useful = np.flatnonzero((gains > 0) & (problem.load <= room))
        if not len(useful):
            break
        best = useful[(problem.load[useful] / gains[useful]).argmin()]
        chosen.append(best)
        room -= problem.load[best]
        new = problem.cover[best] & ~covered
        covered |= new
        for word in np.flatnonzero(new):
            gains -= np.bitwise_count(by_word[word] & new[word])
    return np.array(chosen, dtype=np.int64)
