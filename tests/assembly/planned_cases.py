"""The table and the spread again in plain loops, on top of the brute-force model."""

from collections import Counter
from fractions import Fraction
from math import floor

from hypothesis import strategies as st

from assembly import Bank, Blueprint, Question, TopicGraph
from tests.assembly.brute_force import OBJECTIVES, BruteForce


def cut(items, count):
    ends = [floor(Fraction(n * len(items), count) + Fraction(1, 2)) for n in range(count + 1)]
    return [items[ends[n] : ends[n + 1]] for n in range(count)]


def largest_remainders(sizes, length):
    """A unit whose exact share is under one gets one, and the others share what is left."""
    small = set()
    while True:
        rest = sum(size for n, size in enumerate(sizes) if n not in small)
        exact = [
            1 if n in small else Fraction(size * (length - len(small)), rest) for n, size in enumerate(sizes)
        ]
        if min(exact) >= 1:
            break
        small |= {n for n, share in enumerate(exact) if share < 1}
    ahead = sorted(range(len(sizes)), key=lambda n: floor(exact[n]) - exact[n])
    return [floor(share) + (n in ahead[: length - sum(map(floor, exact))]) for n, share in enumerate(exact)]


class Planned(BruteForce):
    """It knows the spread of a paper with no key topic, no pin and at most one question to a topic."""

    def __init__(self, prerequisites, questions, settings, units):
        super().__init__(prerequisites, questions, settings)
        self.units = units
        self.stretches = self.cut_course() if self.rules.get("spread") else []

    def cut_course(self):
        by_unit, length = {}, self.settings["length"]
        for topic, unit in self.units.items():
            if any(question.topics[0] == topic for question in self.eligible):
                by_unit.setdefault(unit, []).append(topic)
        units = list(by_unit.values())
        if length < len(units):
            return [[topic for unit in run for topic in unit] for run in cut(units, length)]
        shares = largest_remainders([len(unit) for unit in units], length)
        return [stretch for unit, share in zip(units, shares, strict=True) for stretch in cut(unit, share)]

    def meets(self, row, paper):
        def counts(q):
            labels = {
                "units": self.units[q.topics[0]],
                "topics": q.topics[0],
                "bloom": q.bloom,
                "rating": q.rating,
                "types": q.type,
            }
            return all(value in row[name] for name, value in labels.items() if name in row)

        own = list(filter(counts, paper))
        totals = {"count": len(own), "points": sum(q.points for q in own)}
        return all(row[name][0] <= total <= row[name][1] for name, total in totals.items() if name in row)

    def allows(self, paper):
        mains = Counter(question.topics[0] for question in paper)
        return (
            super().allows(paper)
            and all(self.meets(row, paper) for row in self.rules.get("table", ()))
            and all(sum(mains[topic] for topic in stretch) <= 1 for stretch in self.stretches)
        )


def prepare(prerequisites, questions, settings, units):
    bank = Bank(TopicGraph(prerequisites, units=units), questions)
    return bank, Blueprint.from_dict(settings), Planned(prerequisites, questions, settings, units)


def random_table(rng, units, filters=("units", "topics", "bloom", "rating", "types")):
    values = {
        "units": sorted(set(units.values()) - {""}),
        "topics": list(units),
        "bloom": [1, 2, 3],
        "rating": ["easy", "medium", "hard"],
        "types": ["essay", "numerical"],
    }
    usable, rows = [name for name in filters if values[name]], []
    for _ in range(rng.randint(1, 3)):
        chosen = rng.sample(usable, rng.randint(1, 2))
        row = {name: rng.sample(values[name], min(len(values[name]), rng.randint(1, 2))) for name in chosen}
        low = rng.randint(0, 2)
        rows.append(row | rng.choice([{"count": [low, low + rng.randint(0, 1)]}, {"points": [low, low + 4]}]))
    return rows


@st.composite
def planned_cases(draw):
    """Up to six topics in up to three units, and a blueprint with a table, the spread or both."""
    rng = draw(st.randoms(use_true_random=True))
    topics = [f"t{number}" for number in range(rng.randint(2, 6))]
    prerequisites = {topic: [t for t in topics[:n] if rng.random() < 0.3] for n, topic in enumerate(topics)}
    names = sorted(rng.choices(["One", "Two", "Zed"], k=len(topics)))
    units = dict(zip(topics, names if rng.random() < 0.75 else [""] * len(topics), strict=True))
    questions = [
        Question(
            f"q{number}",
            [main],
            rng.randint(1, 3),
            rng.randint(1, 2),
            points=rng.choice([2, 3]),
            type=rng.choice(["essay", "numerical"]),
            rating=rng.choice(["", "easy", "medium", "hard"]),
        )
        for number, main in enumerate(topics + rng.choices(topics, k=rng.randint(2, 5)))
    ]
    rules = rng.choice(
        [
            {"spread": True},
            {"spread": True, "table": random_table(rng, units, ("bloom", "rating", "types"))},
            {"table": random_table(rng, units)},
        ]
    )
    settings = {
        "length": rng.randint(1, min(len(topics), 5)),
        "length_mode": rng.choice(["exact", "exact", "at_most"]),
        "difficulty": rng.randint(1, 20) / 20,
        "weights": {name: rng.randint(1, 4) for name in OBJECTIVES},
        "rules": rules,
    }
    return prerequisites, questions, settings, units
