"""Suggests labels by learning where a course's own labels depart from a first guess.

The method is ridge regression in the dual.
"""

import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from testbank.content import BLOOM_LEVELS, Content, TopicEntry
from testbank.labelling.features import Matrix, Sample, Vocabulary
from testbank.labelling.first_guess import guess_bloom, guess_steps

SHOWN_TOPICS = 5
MAX_EXAMPLES = 2500  # time grows with its cube
_RIDGE = 0.2
_EVENING = 0.25  # how far a topic with few examples is lifted towards one with many
# Weights of the evidence: likeness to a topic's name, linked topics' scores, the folder, the first guess.
_NAME, _NAME_OF_NEW_TOPIC = 0.14, 0.85
_NEIGHBOURS = 0.3
_FOLDER = 0.8
_BLOOM_GUESS = 0.5
_USUAL_SHARPNESS = 8


@dataclass(frozen=True)
class SuggestedLabels:
    """The labels suggested for one question. One that the question has already is repeated as it is."""

    topics: tuple[str, ...]  # the likeliest main topic first
    chances: tuple[float, ...]
    bloom: int
    steps: int

    @property
    def confidence(self) -> float:
        """The chance that the first topic is right."""
        return self.chances[0] if self.chances else 0.0


def pick_examples(labelled: Iterable[tuple[int, str]]) -> list[int]:
    """Return the keys of up to `MAX_EXAMPLES` questions to learn from, taking each topic in turn.

    `labelled` gives each question's key and main topic, newest first.
    """
    taken: Counter[str] = Counter()
    turns = []
    for key, topic in labelled:
        turns.append((taken[topic], key))
        taken[topic] += 1
    return [key for _, key in sorted(turns)[:MAX_EXAMPLES]]


def rank_for_review(key: int, confidence: float) -> float:
    """Return a question's place in the queue for review, lowest first.

    Doubtful questions teach the most, so they lead. Some noise keeps alike ones from coming together.
    """
    return confidence + 0.5 * zlib.crc32(str(key).encode()) / 2**32


class Suggester:
    """Learns from one course's topics and labelled questions, and suggests labels for the others."""

    def __init__(
        self, topics: Sequence[TopicEntry], examples: Sequence[Sample], unlabelled: Sequence[Sample] = ()
    ) -> None:
        """Learn from `examples`. `unlabelled` questions only show which terms are common in the course."""
        self._ids = [topic.id for topic in topics]
        self._column = {id: column for column, id in enumerate(self._ids)}
        self._named = {topic.name.casefold(): column for column, topic in enumerate(topics)}
        self._neighbours = self._link_neighbours(topics)
        # A topic's name stands in as its first question.
        names = [Sample(Content(topic.name, answer=topic.name), topic.name, topic.id) for topic in topics]
        samples = [*names, *examples]
        self._vocabulary = Vocabulary([*samples, *unlabelled])
        vectors = self._vocabulary.vectorise(samples)
        likeness = vectors @ vectors.T
        self._names = vectors[: len(names)].copy()
        self._learn_topics(samples, vectors, likeness)

        rows = [row for row, sample in enumerate(samples) if sample.bloom]
        truth = _one_hot([(samples[row].bloom or 0) - 1 for row in rows], len(BLOOM_LEVELS))
        self._bloom = _Correction(vectors, likeness, rows, truth - _guess_blooms([samples[r] for r in rows]))
        rows = [row for row, sample in enumerate(samples) if sample.steps]
        truth = _take_logs([samples[row].steps or 1 for row in rows])
        self._steps = _Correction(
            vectors, likeness, rows, truth - _guess_log_steps([samples[r] for r in rows])
        )

    def suggest(self, samples: Sequence[Sample]) -> list[SuggestedLabels]:
        """Return labels for each sample. Each takes 32 kB meanwhile, so give a large course in batches."""
        vectors = self._vocabulary.vectorise(samples)
        learnt = self._guess_by_folder(samples) + vectors @ self._topic_weights
        chances = _softmax(
            self._sharpness * self._score_topics(learnt, vectors @ self._names.T, self._counts)
        )
        blooms = (_guess_blooms(samples) + self._bloom.predict(vectors)).argmax(1) + 1
        steps = np.exp(_guess_log_steps(samples) + self._steps.predict(vectors))[:, 0].round().clip(1, 1000)
        found = []
        for sample, row, bloom, count in zip(samples, chances, blooms, steps, strict=True):
            best = np.argsort(-row, kind="stable")[:SHOWN_TOPICS]
            ranked = {sample.topic: 1.0} if sample.topic else {self._ids[n]: float(row[n]) for n in best}
            levels = sample.bloom or int(bloom), sample.steps or int(count)
            found.append(SuggestedLabels(tuple(ranked), tuple(ranked.values()), *levels))
        return found

    def _learn_topics(self, samples: Sequence[Sample], vectors: Matrix, likeness: Matrix) -> None:
        size = len(self._ids)
        rows = [row for row, sample in enumerate(samples) if sample.topic in self._column]
        truth = _one_hot([self._column[samples[row].topic] for row in rows], size)
        self._counts = truth.sum(0)
        targets = truth * (len(rows) / max(size, 1) / self._counts) ** _EVENING
        guess = self._guess_by_folder([samples[row] for row in rows])
        guess[:size] = 0  # the names are in no real folder
        inverse = np.linalg.inv(_add_ridge(likeness, rows))
        dual = np.zeros((len(samples), size), np.float32)
        dual[rows] = inverse @ (targets - guess)
        self._topic_weights = vectors.T @ dual
        # What each example would have scored had it been left out shows how far a score can be trusted.
        left_out = (targets - dual[rows] / inverse.diagonal()[:, None])[size:]
        scores = self._score_topics(left_out, likeness[rows[size:], :size], self._counts - truth[size:])
        self._sharpness = _fit_sharpness(scores, truth[size:])

    def _score_topics(self, learnt: Matrix, like_names: Matrix, counts: Matrix) -> Matrix:
        scores = learnt + like_names * (_NAME + _NAME_OF_NEW_TOPIC / counts)
        return np.asarray(scores + _NEIGHBOURS * scores @ self._neighbours, np.float32)

    def _guess_by_folder(self, samples: Sequence[Sample]) -> Matrix:
        """Score, for each sample, the topic that its innermost matching folder is named after."""
        guess = np.zeros((len(samples), len(self._ids)), np.float32)
        for row, sample in zip(guess, samples, strict=True):
            named = [self._named[name] for name in map(str.casefold, sample.folders) if name in self._named]
            row[named[-1:]] = _FOLDER
        return guess

    def _link_neighbours(self, topics: Sequence[TopicEntry]) -> Matrix:
        linked = np.zeros((len(topics), len(topics)), np.float32)
        for row, topic in enumerate(topics):
            columns = [self._column[id] for id in topic.prerequisites if id in self._column]
            linked[row, columns] = linked[columns, row] = 1
        scale = np.sqrt(linked.sum(0).clip(1))
        return linked / scale / scale[:, None]


class _Correction:
    """What to add to a first guess. With no examples it is zero."""

    def __init__(self, vectors: Matrix, likeness: Matrix, rows: list[int], errors: Matrix) -> None:
        self._usual = errors.sum(0) / (len(rows) + 5)
        dual = np.zeros((len(vectors), errors.shape[1]), np.float32)
        dual[rows] = np.linalg.solve(_add_ridge(likeness, rows), errors - self._usual)
        self._weights = vectors.T @ dual

    def predict(self, vectors: Matrix) -> Matrix:
        return self._usual + vectors @ self._weights


def _add_ridge(likeness: Matrix, rows: list[int]) -> Matrix:
    part = likeness[np.ix_(rows, rows)]
    part[np.diag_indices(len(rows))] += _RIDGE
    return part


def _one_hot(columns: list[int], width: int) -> Matrix:
    return np.eye(width, dtype=np.float32)[columns]


def _take_logs(steps: list[int]) -> Matrix:
    return np.log(np.array(steps, np.float32))[:, None]


def _guess_blooms(samples: Sequence[Sample]) -> Matrix:
    return _one_hot([guess_bloom(s.content) - 1 for s in samples], len(BLOOM_LEVELS)) * _BLOOM_GUESS


def _guess_log_steps(samples: Sequence[Sample]) -> Matrix:
    return _take_logs([guess_steps(sample.content) for sample in samples])


def _softmax(scores: Matrix) -> Matrix:
    powers = np.exp(scores - scores.max(1, keepdims=True, initial=0))
    return powers / powers.sum(1, keepdims=True)


def _fit_sharpness(scores: Matrix, truth: Matrix) -> float:
    """Return the likeliest scale of the softmax, held near the usual one while examples are few."""

    def cost(doublings: float) -> float:
        right = (_softmax(scores * (_USUAL_SHARPNESS * 2**doublings)) * truth).sum(1)
        return float(-np.log(right + 1e-6).sum() + 5 * doublings**2)

    return _USUAL_SHARPNESS * 2 ** min((step / 8 for step in range(-16, 13)), key=cost)
