"""A bank and a blueprint, compiled once into the arrays that all solvers share, and the score of a paper."""

from dataclasses import dataclass, replace

import numpy as np

from assembly.arrays import Bits, Floats, Ints, pack, ranks_within, sizes, weigh
from assembly.bank import Bank, shares
from assembly.blueprint import OBJECTIVES, Blueprint
from assembly.rules import build_rows
from assembly.rules.eligibility import eligible, scope_of
from assembly.rules.rows import Rows


@dataclass(frozen=True)
class Problem:
    """The choice that solvers face. A paper is an array of positions in these per-question arrays."""

    origin: Ints  # each question's position in the bank
    cover: Bits  # Sc
    level: Ints  # tb − 1
    load: Floats  # vl
    emphasis: Floats  # ve
    twin: Ints  # questions that share a number are interchangeable
    rows: Rows
    scope: Ints  # V, as positions in the topic graph
    shortest: int
    longest: int
    difficulty: float
    bloom_mix: Floats
    weights: Floats  # in the order of OBJECTIVES

    @classmethod
    def of(cls, bank: Bank, blueprint: Blueprint, questions: Ints | None = None) -> "Problem":
        """Compile the choice among `questions`, which are by default the eligible ones."""
        allowed = eligible(bank, blueprint)
        origin = allowed if questions is None else questions
        scope = scope_of(bank, blueprint)
        cover = bank.cover[origin] & pack(scope)
        standard = pack(bank.graph.covered_by(blueprint.key_topics))
        importance = bank.graph.importance(blueprint.key_topics, scope, blueprint.decay)
        own_mix = np.bincount(bank.bloom[allowed if len(allowed) else origin] - 1, minlength=6)
        weights = [blueprint.weights[name] for name in OBJECTIVES]
        if not blueprint.key_topics:
            weights[0] = 0
        rows = build_rows(bank, blueprint).take(origin)
        return cls(
            origin=origin,
            cover=cover,
            level=bank.bloom[origin] - 1,
            load=bank.loads(blueprint.load_weights)[origin],
            emphasis=np.maximum(1 - weigh(cover ^ standard, importance), 0),
            twin=rows.twins(bank.pattern[origin]),
            rows=rows,
            scope=np.flatnonzero(scope),
            shortest=blueprint.length if blueprint.length_mode == "exact" else 1,
            longest=blueprint.length,
            difficulty=blueprint.difficulty,
            bloom_mix=shares(blueprint.bloom_mix or own_mix.tolist()),
            weights=shares(weights),
        )

    def __len__(self) -> int:
        return len(self.origin)

    @property
    def lengths(self) -> range:
        """The lengths that a paper may have."""
        return range(self.shortest, min(self.longest, len(self)) + 1)

    def take(self, questions: Ints) -> "Problem":
        """Return the same problem with fewer questions to choose from, or in another order."""
        return replace(
            self,
            origin=self.origin[questions],
            cover=self.cover[questions],
            level=self.level[questions],
            load=self.load[questions],
            emphasis=self.emphasis[questions],
            twin=self.twin[questions],
            rows=self.rows.take(questions),
        )

    def first_twins(self, paper: Ints) -> Ints:
        """Return an equal paper, made of the earliest questions of each class of twins."""
        wanted = np.bincount(self.twin[paper], minlength=self.twin.max() + 1)
        return np.flatnonzero(ranks_within(self.twin) < wanted[self.twin])

    def scores(self, paper: Ints) -> dict[str, float]:
        """Return the paper's four objectives (ED, CR, MD, CD) and its fitness (F)."""
        mix = np.bincount(self.level[paper], minlength=6) / len(paper)
        objectives = [
            self.emphasis[paper].mean(),
            sizes(np.bitwise_or.reduce(self.cover[paper], axis=0)) / len(self.scope),
            1 - np.abs(mix - self.bloom_mix).sum() / 6,
            1 - abs(self.load[paper].mean() - self.difficulty),
        ]
        scores = dict(zip(OBJECTIVES, map(float, objectives), strict=True))
        return scores | {"fitness": float((self.weights * objectives).sum())}

    def ceilings(self) -> dict[int, float]:
        """Return, for each length, a fitness that no paper can pass: each objective at its own best."""
        lengths = np.array(self.lengths)

        def best_totals(values: Floats | Ints) -> Floats:
            return np.cumsum(np.sort(values)[::-1])[lengths - 1]

        reachable = sizes(np.bitwise_or.reduce(self.cover, axis=0))
        easiest, hardest = -best_totals(-self.load) / lengths, best_totals(self.load) / lengths
        available = np.bincount(self.level, minlength=6) / lengths[:, None]
        objectives = np.array(
            [
                best_totals(self.emphasis) / lengths,
                np.minimum(best_totals(sizes(self.cover)), reachable) / len(self.scope),
                # What one level lacks, the others have too much of.
                1 - 2 * np.maximum(self.bloom_mix - available, 0).sum(axis=1) / 6,
                1 - np.maximum(0, np.maximum(easiest - self.difficulty, self.difficulty - hardest)),
            ]
        )
        return dict(zip(self.lengths, (self.weights @ objectives).tolist(), strict=True))
