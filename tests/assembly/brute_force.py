"""The model again in plain sets and loops, sharing no code with the engine."""

from collections import Counter
from itertools import combinations

from hypothesis import strategies as st

from assembly import Question

OBJECTIVES = ("emphasis", "coverage", "bloom", "difficulty")


def closure(prerequisites, topics):
    found = set(topics)
    for topic in topics:
        found |= closure(prerequisites, prerequisites[topic])
    return found


class BruteForce:
    def __init__(self, prerequisites, questions, settings):
        self.questions, self.settings, self.rules = questions, settings, settings.get("rules", {})
        self.keys = settings.get("key_topics", [])
        self.scope = closure(prerequisites, settings.get("scope") or prerequisites)
        self.cover = {q.id: closure(prerequisites, q.topics) for q in questions}
        self.standard = closure(prerequisites, self.keys)
        self.importance = {}
        ring, weight = set(self.keys), 1
        while ring:
            self.importance |= dict.fromkeys(ring, weight)
            ring = {
                topic
                for topic in self.scope - set(self.importance)
                if any(topic in prerequisites[near] or near in prerequisites[topic] for near in ring)
            }
            weight *= settings.get("decay", 0.5)
        self.eligible = [
            q
            for q in questions
            if self.cover[q.id] <= self.scope
            and q.id not in self.rules.get("exclude", [])
            and (q.has_answer or not self.rules.get("require_answer"))
        ]

    def load(self, question):
        weights = self.settings.get("load_weights", [1, 1, 1])
        measures = (lambda q: len(self.cover[q.id]), lambda q: q.bloom, lambda q: q.steps)
        parts = [measure(question) / max(map(measure, self.questions)) for measure in measures]
        return sum(weight * part for weight, part in zip(weights, parts, strict=True)) / sum(weights)

    def emphasis(self, question):
        differing = sum(self.importance.get(topic, 0) for topic in self.cover[question.id] ^ self.standard)
        return 1 - differing / (sum(self.importance.values()) or 1)

    def scores(self, paper):
        size, levels = len(paper), Counter(q.bloom for q in paper)
        mix = self.settings.get("bloom_mix") or [
            sum(q.bloom == b for q in self.eligible) for b in range(1, 7)
        ]
        scores = {
            "emphasis": sum(map(self.emphasis, paper)) / size,
            "coverage": len(self.scope & set().union(*(self.cover[q.id] for q in paper))) / len(self.scope),
            "bloom": 1 - sum(abs(levels[b + 1] / size - mix[b] / sum(mix)) for b in range(6)) / 6,
            "difficulty": 1 - abs(sum(map(self.load, paper)) / size - self.settings["difficulty"]),
        }
        weights = dict(self.settings.get("weights") or dict.fromkeys(OBJECTIVES, 1))
        if not self.keys:
            weights["emphasis"] = 0
        return scores | {
            "fitness": sum(weights[name] * scores[name] for name in scores) / sum(weights.values())
        }

    def lengths(self):
        length = self.settings["length"]
        return range(1 if self.settings.get("length_mode") == "at_most" else length, length + 1)

    def allows(self, paper):
        rules, ids = self.rules, {q.id for q in paper}
        mains, types = Counter(q.topics[0] for q in paper), Counter(q.type for q in paper)
        totals = {
            "points": sum(1 if q.points is None else q.points for q in paper),
            "minutes": sum(2 * q.steps + q.bloom - 1 if q.minutes is None else q.minutes for q in paper),
        }
        return (
            len(ids) == len(paper)
            and len(paper) in self.lengths()
            and all(q in self.eligible for q in paper)
            and all(mains[key] >= rules.get("min_per_key_topic", 0) for key in self.keys)
            and max(mains.values()) <= rules.get("max_per_topic", len(paper))
            and all(
                rules[name][0] <= total <= rules[name][1] for name, total in totals.items() if name in rules
            )
            and all(low <= types[name] <= high for name, (low, high) in rules.get("types", {}).items())
            and ids >= set(rules.get("include", []))
            and all(len(ids & set(group)) <= 1 for group in rules.get("enemies", []))
            and all(len(ids & set(group)) in (0, len(group)) for group in rules.get("together", []))
        )

    def papers(self):
        every = (paper for length in self.lengths() for paper in combinations(self.eligible, length))
        return filter(self.allows, every)

    def optimum(self):
        return max((self.scores(paper)["fitness"] for paper in self.papers()), default=None)


@st.composite
def small_cases(draw):
    """A graph, up to ten questions and a blueprint with a few rules."""
    rng = draw(st.randoms(use_true_random=True))
    topics = [f"t{number}" for number in range(rng.randint(1, 6))]
    prerequisites = {topic: [t for t in topics[:n] if rng.random() < 0.35] for n, topic in enumerate(topics)}

    def some(items, fewest, most):
        return rng.sample(items, min(len(items), rng.randint(fewest, most)))

    def labels():
        points, minutes = rng.choice([None, 0, 1.5, 2, 3]), rng.choice([None, 2, 5])
        kind = rng.choice(["essay", "numerical"])
        return (
            some(topics, 1, 2),
            rng.randint(1, 6),
            rng.randint(1, 4),
            points,
            minutes,
            kind,
            rng.random() < 0.8,
        )

    kinds = [labels() for _ in range(rng.randint(2, 14))]  # reused, so that some questions are twins
    questions = [
        Question(f"q{number}", *rng.choice(kinds), papers_ago=rng.choice([None, 1, 2]))
        for number in range(rng.randint(3, 10))
    ]
    ids, length = [question.id for question in questions], rng.randint(1, 5)
    scope = some(topics, 2, 4) if rng.random() < 0.3 else []
    points, minutes = rng.randint(0, 2 * length), rng.randint(0, 5 * length)
    rules = {
        "min_per_key_topic": rng.randint(1, 2),
        "max_per_topic": rng.randint(1, 3),
        "points": [points, points + rng.choice([0, 1, 4])],
        "minutes": [minutes, minutes + rng.choice([1, 5, 20])],
        "types": {"essay": sorted([rng.randint(0, 2), rng.randint(0, 3)])},
        "include": some(ids, 1, 2),
        "exclude": some(ids, 1, 2),
        "enemies": [some(ids, 2, 4) for _ in range(rng.choice([1, 2, 20]))],
        "together": [some(ids, 2, 3) for _ in range(rng.randint(1, 2))],
        "require_answer": True,
    }
    weights = {name: rng.randint(0, 4) for name in OBJECTIVES}
    weights[rng.choice(OBJECTIVES[1:])] += 1
    settings = {
        "length": length,
        "length_mode": rng.choice(["exact", "at_most"]),
        "difficulty": rng.randint(1, 20) / 20,
        "key_topics": some(sorted(closure(prerequisites, scope or topics)), 0, 2),
        "scope": scope,
        "bloom_mix": rng.choice([None, [rng.randint(0, 3) for _ in range(5)] + [1]]),
        "weights": weights,
        "load_weights": [rng.randint(0, 2), 1, rng.randint(0, 2)],
        "decay": rng.choice([0.2, 0.5, 1]),
        "rules": {name: rules[name] for name in some(list(rules), 0, 4)},
    }
    return prerequisites, questions, settings
