"""Seeded banks of any size, shaped like a real course's."""

import numpy as np

from assembly import Bank, Question, TopicGraph

_BLOOM_SHARES = (0.14, 0.24, 0.34, 0.16, 0.08, 0.04)
_TYPE_SHARES = {"short_answer": 0.4, "multiple_choice": 0.3, "numerical": 0.2, "essay": 0.1}
_VERBS = ("State", "Explain", "Calculate", "Compare", "Judge", "Design")
_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]
_VOCABULARY = 4000
_REACH = 0.25  # a prerequisite comes from this share of the course, just before the topic


def simulate(questions: int, topics: int, seed: int = 0, shallow: bool = False) -> Bank:
    """Return a random bank, with topics `t0`, `t1`, ... in teaching order, and questions `q0`, `q1`, ...

    In a shallow graph a topic needs few others, so that covering them all is a hard problem.
    """
    rng = np.random.default_rng(seed)
    graph = _make_shallow_graph(topics, rng) if shallow else _make_deep_graph(topics, rng)
    popularity = rng.lognormal(sigma=0.6, size=topics)
    tags = rng.choice(topics, (questions, 3), p=popularity / popularity.sum()).tolist()
    tag_counts = rng.choice([1, 2, 3], questions, p=[0.5, 0.35, 0.15]).tolist()
    bloom = rng.choice(6, questions, p=_BLOOM_SHARES) + 1
    steps = np.minimum(1 + rng.poisson(0.6 * bloom), 8)
    points = (steps + rng.integers(0, 3, questions)).tolist()
    minutes = (2 * steps + rng.integers(0, bloom + 1)).tolist()
    types = rng.choice(list(_TYPE_SHARES), questions, p=list(_TYPE_SHARES.values())).tolist()
    answered = (rng.random(questions) < 0.9).tolist()
    texts = _make_texts(bloom.tolist(), rng)
    return Bank(
        graph,
        [
            Question(
                id=f"q{n}",
                topics=tuple(f"t{topic}" for topic in dict.fromkeys(tags[n][: tag_counts[n]])),
                bloom=int(bloom[n]),
                steps=int(steps[n]),
                points=points[n],
                minutes=minutes[n],
                type=types[n],
                has_answer=answered[n],
                text=texts[n],
            )
            for n in range(questions)
        ],
    )


def _make_deep_graph(topics: int, rng: np.random.Generator) -> TopicGraph:
    prerequisites = {}
    for topic in range(topics):
        earlier = np.arange(max(0, topic - max(3, round(_REACH * topics))), topic)
        count = min(len(earlier), rng.choice(4, p=[0.1, 0.5, 0.3, 0.1]))
        prerequisites[f"t{topic}"] = [f"t{needed}" for needed in rng.choice(earlier, count, replace=False)]
    return TopicGraph(prerequisites)


def _make_shallow_graph(topics: int, rng: np.random.Generator) -> TopicGraph:
    needs = (rng.choice(topic, min(topic, int(rng.integers(3))), replace=False) for topic in range(topics))
    return TopicGraph({f"t{topic}": [f"t{n}" for n in needed] for topic, needed in enumerate(needs)})


def _make_texts(levels: list[int], rng: np.random.Generator) -> list[str]:
    words = ["".join(parts) for parts in rng.choice(_SYLLABLES, (_VOCABULARY, 3)).tolist()]
    drawn = (rng.random((len(levels), 16)) ** 2 * _VOCABULARY).astype(int).tolist()
    lengths = rng.integers(7, 17, len(levels)).tolist()
    return [
        f"{_VERBS[level - 1]} {' '.join(words[word] for word in row[:length])}."
        for level, row, length in zip(levels, drawn, lengths, strict=True)
    ]
