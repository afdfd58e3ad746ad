"""`dpga-as`: the genetic algorithm of Wang et al., seeded by dynamic programming, with adaptive selection.

A chromosome is the published bit vector stored sparsely: the positions of its ones, sorted, then blanks.
"""

from dataclasses import dataclass

import numpy as np

from assembly.arrays import Ints, classify, sizes
from assembly.problem import Problem
from assembly.solvers.local_search import LocalSearch
from assembly.solvers.run import Outcome, Run
from assembly.solvers.scoring import Scorer
from assembly.solvers.seeds import coverage_seed, emphasis_seed

_STRICT_SHARE = 0.3  # of the epochs, at the end
_CANDIDATES = 24  # drawn for each guided swap
_POLISH_EVERY = 3  # epochs
_PATIENCE = 15  # steps of local search without a gain
_REPAIR_PATIENCE = 300


@dataclass(frozen=True)
class Settings:
    population: int = 200
    crossover: float = 0.9
    mutation: float = 0.4
    epochs: int = 30
    # Our additions. With all four off, this is the algorithm as published.
    count_aware_seed: bool = True
    repair: bool = True
    guided_swaps: bool = True
    local_search: bool = True


def evolve(problem: Problem, run: Run, settings: Settings | None = None) -> Outcome:
    return Outcome(_Evolution(problem, run, settings or Settings()).best_paper())


class _Evolution:
    def __init__(self, problem: Problem, run: Run, settings: Settings) -> None:
        self.problem, self.run, self.rng, self.settings = problem, run, run.rng, settings
        self.scorer = Scorer(problem)
        self.blank = self.scorer.blank
        self.search = LocalSearch(self.scorer, run)
        self.strict = range(problem.shortest, problem.lengths[-1] + 1)
        self.loose = range(1, problem.longest + problem.longest // 3 + 1)
        self.promising = self._by_promise()
        self.polished: set[bytes] = set()

    def best_paper(self) -> Ints | None:
        settings, run = self.settings, self.run
        run.report(0.1, "Drafting the first papers")
        population = self._first_population()
        for epoch in range(settings.epochs):
            if run.must_stop():
                break
            run.report(0.15 + 0.75 * epoch / settings.epochs, "Improving the paper")
            lengths = self.strict if epoch + 1 > settings.epochs * (1 - _STRICT_SHARE) else self.loose
            mothers, fathers = population[self.rng.integers(len(population), size=(2, settings.population))]
            crossing = self.rng.random(settings.population) < settings.crossover
            children = self._mutate(self._stack(self._cross(mothers, fathers)[crossing], mothers[~crossing]))
            if settings.local_search and (settings.epochs - 1 - epoch) % _POLISH_EVERY == 0:
                children = self._stack(children, self._polish(population))
            population = self._select(self._stack(population, children), lengths)
        if settings.repair and self.search.best is None:
            leader = self._resize(population[:1], self.strict)[0]
            self.search.improve(leader, _REPAIR_PATIENCE, until_valid=True)
        return self.search.best

    def _first_population(self) -> Ints:
        by_emphasis = emphasis_seed(self.problem, self.settings.count_aware_seed)
        seeds = self._stack(by_emphasis[None], coverage_seed(self.problem, self.run)[None])
        first = self.rng.integers(2, size=self.settings.population)
        return self._select(self._stack(seeds, self._cross(seeds[first], seeds[1 - first])), self.loose)

    def _cross(self, mothers: Ints, fathers: Ints) -> Ints:
        """Single-point crossover: the mother's questions before a point in the bank, the father's after."""
        point = self.rng.integers(self.blank + 1, size=(len(mothers), 1))
        halves = (
            np.where(mothers < point, mothers, self.blank),
            np.where(fathers >= point, fathers, self.blank),
        )
        return self._stack(np.hstack(halves))

    def _mutate(self, papers: Ints) -> Ints:
        papers = np.hstack([papers, np.full((len(papers), 1), self.blank)])
        mutants = np.flatnonzero(self.rng.random(len(papers)) < self.settings.mutation)
        if not len(mutants):
            return papers
        if self.settings.guided_swaps:
            papers[mutants, self.rng.integers(self.scorer.size(papers[mutants]).clip(1))] = self.blank
            papers[mutants, -1] = self._best_additions(papers[mutants])
        else:
            bit = self.rng.integers(self.blank, size=len(mutants))
            was_set = papers[mutants] == bit[:, None]
            papers[mutants] = np.where(was_set, self.blank, papers[mutants])
            papers[mutants, -1] = np.where(was_set.any(axis=1), self.blank, bit)
        return papers

    def _select(self, papers: Ints, lengths: range) -> Ints:
        """The fittest distinct papers of these lengths, best first; failing any, the nearest in length."""
        if self.settings.repair:
            papers = self._resize(papers, range(self.strict.start, lengths.stop))
        papers = papers[np.unique(classify(list(papers.T)), return_index=True)[1]]
        tally = self.scorer.tally(papers)
        fitness = self.scorer.fitness(tally)
        fines = (self.scorer.excess(tally.totals) * self.scorer.fines).sum(axis=1)
        valid = np.flatnonzero((fines == 0) & (_distance(tally.size, self.strict) == 0))
        if len(valid):
            best = valid[fitness[valid].argmax()]
            self.search.offer(papers[best], fitness[best])
        distance = _distance(tally.size, lengths)
        survivors = np.flatnonzero(distance == distance.min())
        ranking = np.argsort((fines - fitness)[survivors], kind="stable")
        return self._stack(papers[survivors[ranking[: self.settings.population]]])

    def _polish(self, population: Ints) -> Ints:
        """Local search from the fittest paper that has not had its turn."""
        fresh = (paper for paper in population if paper[paper != self.blank].tobytes() not in self.polished)
        start = next(fresh, population[0])
        found = np.sort(self.search.improve(self._resize(start[None], self.strict)[0], _PATIENCE))
        self.polished |= {start[start != self.blank].tobytes(), found.tobytes()}
        return found[None]

    def _resize(self, papers: Ints, lengths: range) -> Ints:
        """Repair: drop questions by lot from papers that are too long, and top up those too short."""
        size = self.scorer.size(papers)
        if not _distance(size, lengths).any():
            return papers
        lots = np.where(papers == self.blank, 2, self.rng.random(papers.shape))
        papers = np.take_along_axis(papers, lots.argsort(axis=1), axis=1)[:, : lengths[-1]]
        room = max(0, lengths.start - papers.shape[1])
        papers = np.hstack([papers, np.full((len(papers), room), self.blank)])
        # Among this many distinct questions, every paper finds enough that it does not hold yet.
        spares = np.concatenate([self._draw(2 * lengths.start), self.promising[: lengths.start]])
        spares = np.unique(spares)
        for paper in np.flatnonzero(size < lengths.start):
            held = set(papers[paper, : size[paper]].tolist())
            new = [spare for spare in self.rng.permutation(spares).tolist() if spare not in held]
            papers[paper, size[paper] : lengths.start] = new[: lengths.start - size[paper]]
        return self._stack(papers)

    def _best_additions(self, papers: Ints) -> Ints:
        """For each paper, the best of a few promising questions."""
        candidates = self._draw((len(papers), _CANDIDATES))
        candidates[(candidates[:, :, None] == papers[:, None, :]).any(axis=2)] = self.blank
        scores = self.scorer.with_each(self.scorer.tally(papers), candidates, self.scorer.fines)
        return candidates[np.arange(len(papers)), scores.argmax(axis=1)]

    def _by_promise(self) -> Ints:
        """Questions by what each would bring to a paper, judged alone."""
        problem = self.problem
        emphasis, coverage, _, difficulty = problem.weights
        promise = (
            emphasis * problem.emphasis
            + coverage * sizes(problem.cover) / len(problem.scope)
            - difficulty * np.abs(problem.load - problem.difficulty)
        )
        return np.argsort(-promise, kind="stable")

    def _draw(self, shape: int | tuple[int, int]) -> Ints:
        """Any question can be drawn, but half the draws come from the most promising eighth."""
        return self.promising[(self.rng.random(shape) ** 3 * self.blank).astype(np.int64)]

    def _stack(self, *batches: Ints) -> Ints:
        """The papers of several batches in one array, each sorted, with no column of blanks to spare."""
        width = max(1, *(batch.shape[1] for batch in batches))
        papers = np.full((sum(map(len, batches)), width), self.blank)
        start = 0
        for batch in batches:
            papers[start : start + len(batch), : batch.shape[1]] = batch
            start += len(batch)
        papers.sort(axis=1)
        return papers[:, : self.scorer.size(papers).max(initial=1)]


def _distance(size: Ints, lengths: range) -> Ints:
    return np.maximum(np.maximum(lengths.start - size, size - lengths[-1]), 0)
