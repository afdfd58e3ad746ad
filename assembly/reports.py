"""The shapes of what `explain` and `survey` return. They are plain dicts, ready for JSON."""

from typing import TypedDict


class BloomCount(TypedDict):
    """The questions at one Bloom level. `asked` is the level's share of the length, so may be a fraction."""

    level: int
    asked: float
    got: int


class Difficulty(TypedDict):
    """A paper's mean difficulty. `range` is what the eligible questions can give, if there are enough."""

    asked: float
    got: float
    range: list[float] | None
    informative: bool  # false if the formula gives most questions of one type the same value


class Total(TypedDict):
    """A paper's points or minutes, beside the lowest and highest that were asked for."""

    asked: list[float] | None
    got: float


class QuestionExplanation(TypedDict):
    """One question of a paper, with the reasons for it in words."""

    id: str
    difficulty: float
    emphasis: float
    points: float
    minutes: float
    reasons: list[str]


class Breach(TypedDict):
    """A rule that a paper breaks."""

    rule: str
    message: str


class UnitCount(TypedDict):
    """A paper's questions from one unit. Topics with no unit count under an empty name."""

    name: str
    asked: list[int] | None  # the fewest and the most, by the table or the spread
    got: int
    points: float  # the questions' own, before any scaling
    eligible: int


class TableCount(TypedDict):
    """A paper's total under one limit of the table."""

    subject: str  # "from Limits rated hard"
    counts: str  # "questions" or "points"
    asked: list[float]
    got: float


class Explanation(TypedDict):
    """A paper beside its blueprint."""

    scores: dict[str, float]  # emphasis, coverage, bloom, difficulty and fitness
    bloom: list[BloomCount]
    difficulty: Difficulty
    points: Total
    minutes: Total
    topics: dict[str, str]  # each topic in scope: "tested", "implied" or "missed"
    questions: list[QuestionExplanation]
    broken: list[Breach]
    units: list[UnitCount]  # in teaching order; empty if the course has none
    table: list[TableCount]


class Holding(TypedDict):
    """The eligible questions of one unit or topic."""

    name: str
    topics: list[str]  # the ids of its topics in scope
    share: int  # the questions that the spread would take from it, under any table
    count: int
    points: float
    bloom: list[int]
    types: dict[str, int]
    ratings: dict[str, int]


class Survey(TypedDict):
    """What the eligible questions can give a blueprint."""

    eligible: int
    difficulty_range: list[float] | None  # of a paper's mean; None if there are too few questions
    typical_difficulty: float | None  # the median question's
    bloom_counts: list[int]
    topic_counts: dict[str, int]  # by main topic
    difficulty_informative: bool  # false if the formula gives most questions of one type the same value
    units: list[Holding]  # in teaching order; empty if the course has none
    topics: list[Holding]
