"""The results of an analysis, as plain data. A figure that is not defined is None, never NaN."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class ScoreBand:
    """One bar of the histogram: the students whose total is from `low` up to, but not including, `high`.

    The last band includes its `high`. Where `low` equals `high`, the band is that one total.
    """

    low: float
    high: float
    students: int


@dataclass(frozen=True)
class ChoiceAnalysis:
    """The figures for one choice, or for leaving the question blank.

    Strong and weak students are the top and bottom 27% on the other questions.
    """

    choice: int | None  # its place in the authored order; None for leaving the question blank
    correct: bool
    students: int
    share: float  # of the whole class, from 0 to 1
    strong: float | None  # the share of the strong students who took it
    weak: float | None
    correlation: float | None  # of taking it with the score on the other questions


@dataclass(frozen=True)
class Flag:
    """A reason to look at a question again. The message names no letter, since letters differ by version."""

    kind: str  # suspect_key, negative_discrimination, weak_discrimination, very_easy or very_hard
    title: str
    message: str
    choice: int | None = None  # suspect_key: the choice that looks better, in the authored order


@dataclass(frozen=True)
class QuestionAnalysis:
    """The figures for one question. If the marks name no choices, `choices` is empty and `blank` is None."""

    index: int  # its column in the scores
    points: float
    mean: float
    p_value: float | None  # the mean as a share of the points; None if it is worth none
    discrimination: float | None  # the corrected item-total correlation
    alpha_if_deleted: float | None
    choices: list[ChoiceAnalysis] = field(default_factory=list)
    blank: ChoiceAnalysis | None = None
    flags: list[Flag] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as data that is ready for JSON."""
        return asdict(self)


@dataclass(frozen=True)
class Analysis:
    """The figures for one form of a paper, as one class sat it."""

    students: int
    points: float  # the highest possible total
    mean: float
    median: float
    spread: float | None  # the sample standard deviation of the totals
    lowest: float
    highest: float
    alpha: float | None
    too_few: bool  # too few students to tell, so no question has a flag
    distribution: list[ScoreBand]
    items: list[QuestionAnalysis]

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as data that is ready for JSON."""
        return asdict(self)
