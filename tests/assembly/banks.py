"""Banks and blueprints for the engine's tests."""

import csv
import json
import random
from functools import cache

from assembly import Bank, Blueprint, Question, TopicGraph

WEIGHT_CASES = [f"{bank}-case{number}" for bank in ("small", "calculus", "large") for number in (1, 2, 3, 4)]


def _rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _ids(cell):
    return tuple(filter(None, cell.split(";")))


@cache
def read_bank(folder):
    topics = _rows(folder / "topics.csv")
    graph = TopicGraph(
        {row["id"]: _ids(row["prerequisites"]) for row in topics}, {row["id"]: row["name"] for row in topics}
    )
    questions = [
        Question(
            row["id"],
            _ids(row["topics"]),
            int(row["bloom"]),
            int(row["steps"]),
            float(row["points"]),
            float(row["minutes"]),
            row["type"],
            bool(row["answer"] or row["solution"]),
        )
        for row in _rows(folder / "questions.csv")
    ]
    return Bank(graph, questions)


def read_case(shared, name, **changes):
    """The bank, the blueprint and the answer of an independent solver."""
    expected = json.loads((shared / "cases" / "expected.json").read_text())[name]
    settings = json.loads((shared / "cases" / f"{name}.json").read_text())
    return read_bank(shared / "banks" / expected["bank"]), Blueprint.from_dict(settings | changes), expected


def blueprint(**settings):
    return Blueprint.from_dict({"length": 3, "difficulty": 0.5} | settings)


def little_bank():
    graph = TopicGraph(
        {"limits": [], "slopes": ["limits"], "chain": ["slopes"], "areas": ["limits"], "sets": []},
        {"limits": "Limits", "slopes": "Slopes", "chain": "Chain rule", "areas": "Areas", "sets": "Sets"},
    )
    return Bank(
        graph,
        [
            Question("chain-hard", ["chain"], 4, 4, points=6, minutes=12, type="essay"),
            Question("chain-easy", ["chain"], 2, 1, points=2, minutes=3),
            Question("slope", ["slopes"], 3, 2, points=3, minutes=5),
            Question("area", ["areas", "slopes"], 3, 3, points=4, minutes=8, has_answer=False),
            Question("limit", ["limits"], 1, 1),
            Question("set", ["sets"], 1, 2, points=1.5),
        ],
    )


def simulated_bank(questions, topics, seed=0):
    rng = random.Random(seed)
    ids = [f"t{number}" for number in range(topics)]
    graph = TopicGraph({id: rng.sample(ids[:n], min(n, rng.randint(0, 2))) for n, id in enumerate(ids)})
    return Bank(
        graph,
        [
            Question(f"q{n}", rng.sample(ids, rng.randint(1, 3)), rng.randint(1, 6), rng.randint(1, 6))
            for n in range(questions)
        ],
    )
