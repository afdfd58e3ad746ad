"""A course's usable questions, held as arrays that do not depend on any blueprint."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import wait
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from assembly.arrays import Bits, Flags, Floats, Ints, classify, freeze, sizes
from assembly.errors import InputError
from assembly.graph import TopicGraph
from assembly.similarity_cache import comparison_of
from assembly.wording import listed, shown

MAX_QUESTIONS = 100_000
QUESTION_TYPES = (
    "multiple_choice",
    "multiple_answer",
    "true_false",
    "short_answer",
    "numerical",
    "matching",
    "ordering",
    "cloze",
    "essay",
)
RATINGS = ("easy", "medium", "hard")
_LARGEST_LABEL = 1_000_000
EVEN_STUDENTS = 30  # with so many, their results and the formula count alike
_LONG_PASSAGE = 0.5  # minutes of reading
_LEAST_LOAD = 0.01


@dataclass(frozen=True, slots=True)
class Question:
    """A question as the engine knows it.

    Attributes:
        id: Unique in its bank.
        topics: Topic ids. The first is the main topic.
        bloom: Its Bloom level, from 1 to 6.
        steps: The steps of its solution, from 1.
        points: None counts as 1.
        minutes: None is estimated from the steps and the Bloom level.
        type: Its type's name, such as "essay".
        has_answer: Whether it has a key.
        text: What a student reads, by which near-duplicates are found.
        papers_ago: 1 if it was on the latest finalised paper, and so on; None if never used.
        students: How many have sat it. With none, its difficulty is the formula's.
        p_value: The mean share of its points that they earned.
        rating: One of `RATINGS`, or empty. The table counts it; the difficulty formula does not.
        passage: The id of the passage that it is printed under, if any.
        reading_minutes: The time to read that passage, which a paper counts once.
    """

    id: str
    topics: Sequence[str]
    bloom: int
    steps: int
    points: float | None = None
    minutes: float | None = None
    type: str = "short_answer"
    has_answer: bool = True
    text: str = ""
    papers_ago: int | None = None
    students: int = 0
    p_value: float = 0
    rating: str = ""
    passage: str = ""
    reading_minutes: float = 0


class Bank:
    """A course's usable questions. It never changes, so it can be cached and shared between threads.

    Args:
        graph: The course's topics.
        questions: Its questions. The bank's arrays run in this order.

    Raises:
        InputError: An id repeats, a topic is unknown, or a label is out of range.
    """

    def __init__(self, graph: TopicGraph, questions: Iterable[Question]) -> None:
        self.graph = graph
        self.questions = questions = tuple(questions)
        if len(questions) > MAX_QUESTIONS:
            message = f"A course holds at most {MAX_QUESTIONS:,} questions, not {len(questions):,}."
            raise InputError({"questions": message})
        self.position = {question.id: position for position, question in enumerate(questions)}
        bloom = _floats([question.bloom for question in questions])
        steps = _floats([question.steps for question in questions])
        points = _floats([1 if question.points is None else question.points for question in questions])
        minutes = _floats([0 if question.minutes is None else question.minutes for question in questions])
        tag_counts = np.array([len(question.topics) for question in questions], dtype=np.int64)
        tags = np.array([graph.position.get(t, -1) for q in questions for t in q.topics], dtype=np.int64)
        errors = self._id_errors() | self._topic_errors(tags, tag_counts)
        errors |= self._label_errors(bloom, steps, points, minutes)
        if unrated := [q for q in questions if q.rating and q.rating not in RATINGS]:
            faults = listed(f"{question.id} has {shown(question.rating)}" for question in unrated)
            errors["rating"] = f"The rating must be {listed(RATINGS, joint='or')}, but {faults}."
        if errors:
            raise InputError(errors)

        self.rating: Ints = np.array(
            [RATINGS.index(q.rating) if q.rating else -1 for q in questions], dtype=int
        )
        self._read_passages()
        self.opening = _number_openings(questions)
        self.bloom: Ints = bloom.astype(np.int64)
        self.steps: Ints = steps.astype(np.int64)
        self.points = points
        untimed = np.array([question.minutes is None for question in questions], dtype=bool)
        self.minutes: Floats = np.where(untimed, 2 * steps + bloom - 1, minutes)
        self.has_answer: Flags = np.array([question.has_answer for question in questions], dtype=bool)
        self.papers_ago = _floats([np.inf if q.papers_ago is None else q.papers_ago for q in questions])
        self.type_codes: dict[str, int] = {}
        codes = [self.type_codes.setdefault(question.type, len(self.type_codes)) for question in questions]
        self.type: Ints = np.array(codes, dtype=np.int64)
        first_tags = np.cumsum(tag_counts) - tag_counts
        self.main_topic: Ints = tags[first_tags]
        self.cover: Bits = graph.closure[self.main_topic]  # Sc
        for nth in range(1, tag_counts.max(initial=0)):
            tagged = np.flatnonzero(tag_counts > nth)
            self.cover[tagged] |= graph.closure[tags[first_tags[tagged] + nth]]
        self.breadth = sizes(self.cover)
        self._read_results()
        self._texts = tuple(question.text for question in questions)
        freeze(self)

    def __len__(self) -> int:
        return len(self.questions)

    def loads(self, weights: Sequence[float]) -> Floats:
        """Return each question's difficulty (vl), measured against the whole bank whatever the scope."""
        loads = np.zeros(len(self))
        for share, values in zip(shares(weights), (self.breadth, self.bloom, self.steps), strict=True):
            loads += share * values / values.max(initial=1)
        if len(sat := np.flatnonzero(self.students)):
            loads[sat] = _blended(loads[sat], self.students[sat], self.p_value[sat])
        return loads

    def count_minutes(self, paper: Ints) -> float:
        """Return the time that the questions at these positions take, reading each passage once."""
        passages = np.unique(self.passage[paper])
        return float(self.minutes[paper].sum() + self.reading_minutes[passages[passages >= 0]].sum())

    def has_type(self, name: str) -> Flags:
        """Flag the questions of one type."""
        return self.type == self.type_codes.get(name, -1)

    def group_by_main_topic(self) -> list[Ints]:
        """Return the positions of the questions on each topic, in the order of the graph's topics."""
        ends = np.cumsum(np.bincount(self.main_topic, minlength=len(self.graph.topics)))
        return np.split(np.argsort(self.main_topic, kind="stable"), ends)[: len(ends)]

    def with_points(self, points: Mapping[str, float]) -> "Bank":
        """Return a copy with other points for some questions. Much quicker than a new bank."""
        bank, questions = copy(self), list(self.questions)
        bank.points = self.points.copy()
        for id, value in points.items():
            position = self.position[id]
            bank.points[position], questions[position] = value, replace(questions[position], points=value)
        bank.questions = tuple(questions)
        if errors := bank._label_errors(_floats([]), _floats([]), bank.points, bank.minutes):
            raise InputError(errors)
        freeze(bank)
        return bank

    def with_papers_ago(self, papers_ago: Mapping[str, int]) -> "Bank":
        """Return a copy with another last use for some questions. Unknown ids are passed over."""
        bank, questions = copy(self), list(self.questions)
        bank.papers_ago = self.papers_ago.copy()
        for id, age in papers_ago.items():
            if (position := self.position.get(id)) is not None:
                bank.papers_ago[position] = age
                questions[position] = replace(questions[position], papers_ago=age)
        bank.questions = tuple(questions)
        freeze(bank)
        return bank

    def with_results(self, results: Mapping[str, tuple[int, float]]) -> "Bank":
        """Return a copy with the students and the p-value of some questions."""
        bank, questions = copy(self), list(self.questions)
        for id, (students, p_value) in results.items():
            position = self.position[id]
            questions[position] = replace(questions[position], students=students, p_value=p_value)
        bank.questions = tuple(questions)
        bank._read_results()
        freeze(bank)
        return bank

    def similar_groups(self) -> tuple[Ints, ...]:
        """Return the positions of each group of near-duplicates, worked out when first asked for.

        The same words under two passages ask two different things.
        """
        groups = comparison_of(self._texts).result()
        if not self.passage_questions:
            return groups
        parts = (
            group[self.passage[group] == own] for group in groups for own in np.unique(self.passage[group])
        )
        return tuple(part for part in parts if len(part) > 1)

    def compared(self, seconds: float) -> bool:
        """Wait up to `seconds` for `similar_groups`, and tell whether it is ready."""
        return bool(wait([comparison_of(self._texts)], seconds).done)

    def _read_passages(self) -> None:
        members: dict[str, list[int]] = {}
        for position, question in enumerate(self.questions):
            if question.passage:
                members.setdefault(question.passage, []).append(position)
        self.passage_questions = [np.array(positions) for positions in members.values()]
        self.passage: Ints = np.full(len(self), -1)
        for number, positions in enumerate(self.passage_questions):
            self.passage[positions] = number
        minutes = [
            _floats([self.questions[n].reading_minutes for n in own]).max() for own in members.values()
        ]
        self.reading_minutes = _floats(minutes)
        if bad := [id for id, time in zip(members, minutes, strict=True) if not 0 <= time <= _LARGEST_LABEL]:
            message = f"The reading time of {listed(bad)} must be a number from 0 to {_LARGEST_LABEL:,}."
            raise InputError({"reading_minutes": message})
        self.is_long_passage: Flags = self.reading_minutes >= _LONG_PASSAGE

    def _read_results(self) -> None:
        self.students = students = _floats([question.students for question in self.questions])
        p_value = _floats([question.p_value if question.students else 0 for question in self.questions])
        good = np.isfinite(students) & (students >= 0) & (p_value >= 0) & (p_value <= 1)
        if bad := [self.questions[position] for position in np.flatnonzero(~good)]:
            faults = listed(f"{q.id} has {shown(q.students)} and {shown(q.p_value)}" for q in bad)
            message = f"Students must be from 0 up and the p-value from 0 to 1, but {faults}."
            raise InputError({"results": message})
        self.p_value = p_value
        # Questions of one pattern score alike under every blueprint.
        self.pattern = classify([students, p_value, *self.cover.T, self.bloom, self.steps])

    def _id_errors(self) -> dict[str, str]:
        if len(self.position) == len(self):
            return {}
        uses = Counter(question.id for question in self.questions)
        repeated = listed(shown(id) for id, count in uses.items() if count > 1)
        return {"id": f"More than one question has the id {repeated}."}

    def _topic_errors(self, tags: Ints, tag_counts: Ints) -> dict[str, str]:
        if tag_counts.all() and (tags >= 0).all():
            return {}
        faults = [f"{question.id} has none" for question in self.questions if not question.topics]
        faults += [
            f"{question.id} has {shown(topic)}"
            for question in self.questions
            for topic in question.topics
            if topic not in self.graph.position
        ]
        return {"topics": f"Every question needs topics that the course has, but {listed(faults)}."}

    def _label_errors(self, bloom: Floats, steps: Floats, points: Floats, minutes: Floats) -> dict[str, str]:
        errors = {}
        for field, name, values, low, high, whole in (
            ("bloom", "The Bloom level", bloom, 1, 6, True),
            ("steps", "Steps", steps, 1, _LARGEST_LABEL, True),
            ("points", "Points", points, 0, _LARGEST_LABEL, False),
            ("minutes", "Minutes", minutes, 0, _LARGEST_LABEL, False),
        ):
            good = (low <= values) & (values <= high) & ((values == np.floor(values)) | (not whole))
            bad = [self.questions[position] for position in np.flatnonzero(~good)]
            if bad:
                faults = listed(f"{question.id} has {shown(getattr(question, field))}" for question in bad)
                kind = "a whole number" if whole else "a number"
                errors[field] = f"{name} must be {kind} from {low} to {high:,}, but {faults}."
        return errors


def _number_openings(questions: Sequence[Question]) -> Ints:
    """Number the questions so that two share a number when their first lines are the same."""
    numbers: dict[str | int, int] = {}
    lines = (question.text.lstrip().partition("\n")[0].strip() or n for n, question in enumerate(questions))
    return np.array([numbers.setdefault(line, len(numbers)) for line in lines], dtype=np.int64)


def _blended(formula: Floats, students: Floats, p_value: Floats) -> Floats:
    """Move difficulties towards how students did, leaving the average of the sat questions as it was."""
    trust = students / (students + EVEN_STUDENTS)
    surprise = 1 - p_value - formula
    moved = formula + trust * (surprise - np.average(surprise, weights=trust))
    return moved.clip(np.minimum(formula, _LEAST_LOAD), 1)


def shares(weights: Sequence[float] | Floats) -> Floats:
    """Scale weights to sum to 1."""
    scaled = np.array(weights, dtype=float) / max(weights)  # the plain sum could overflow
    return scaled / scaled.sum()


def _floats(values: list) -> Floats:
    """Convert to floats. What is not a number becomes NaN, which fails every range check."""
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return np.array([v if isinstance(v, int | float) and abs(v) < 1e300 else np.nan for v in values])
