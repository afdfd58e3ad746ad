"""Scores one student's answers against the key of their own version. It needs no database."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

_ROUNDING = 0.005  # two thirds of a point may be written 0.67


@dataclass(frozen=True)
class QuestionKey:
    """How one question is scored, in the row names and letters of one shuffled version."""

    number: str  # as printed
    position: int  # in its form, the same in every version
    points: float
    rows: Mapping[str, frozenset[str]] = field(default_factory=dict)  # the right letters; none if by hand
    letters: Sequence[str] = ()  # the letter of each choice to pick, in the authored order
    several: bool = False  # its row needs all the right letters, not just one of them
    parts: Mapping[str, float] = field(default_factory=dict)  # what each is worth, by name
    dropped: bool = False
    full_credit: bool = False

    @property
    def worth(self) -> float:
        """What it adds to the points on offer."""
        return 0.0 if self.dropped else self.points


@dataclass(frozen=True)
class ScoringRules:
    """What answers that are not wholly right earn."""

    part_marks: bool = False
    penalty: float = 0  # the share of its points that a wrong answer costs


class Lack(Enum):
    """Why a question's score cannot be trusted yet."""

    UNMARKED = auto()  # it awaits points by hand
    UNREAD = auto()  # the sheet has nothing for its rows, not even a blank
    IMPOSSIBLE = auto()  # the points given by hand are more than it is worth


@dataclass(frozen=True)
class QuestionScore:
    """What one student earned on one question."""

    key: QuestionKey
    earned: float  # before any penalty
    penalty: float = 0
    lack: Lack | None = None
    answer: str | None = None  # the letters marked, if it is one row and was scored by them

    @property
    def points(self) -> float:
        """What it adds to the student's total. A penalty makes it negative."""
        return self.earned - self.penalty


def score_answers(
    keys: Sequence[QuestionKey], answers: Mapping[str, str], marks: Mapping[str, float], rules: ScoringRules
) -> list[QuestionScore]:
    """Return the score of each question. `marks` holds points given by hand, which win over letters."""
    return [_score_question(key, answers, marks, rules) for key in keys]


def add_up_scores(scores: Sequence[QuestionScore]) -> float:
    """Return a student's total, to two places. Penalties never take it below zero."""
    return round_points(max(0.0, math.fsum(score.points for score in scores)))


def round_points(points: float) -> float:
    """Round to two places, with halves going up."""
    return round(points + 1e-9, 2)


def _score_question(
    key: QuestionKey, answers: Mapping[str, str], marks: Mapping[str, float], rules: ScoringRules
) -> QuestionScore:
    if not key.worth:
        return QuestionScore(key, 0.0)
    if key.full_credit:
        return QuestionScore(key, key.points)
    parts = {name: worth for name, worth in key.parts.items() if worth}
    if parts and (key.number not in marks or parts.keys() <= marks.keys()):
        return _add_up_marks(key, parts, marks)
    if key.number in marks or not key.rows:
        return _add_up_marks(key, {key.number: key.points}, marks)
    if not key.rows.keys() <= answers.keys():
        return QuestionScore(key, 0.0, lack=Lack.UNREAD)
    share, has_mistake = _judge_several(key, answers) if key.several else _judge_rows(key, answers)
    earned = key.points * share if share == 1 or rules.part_marks else 0.0
    penalty = key.points * rules.penalty if has_mistake and not earned else 0.0
    return QuestionScore(key, earned, penalty, answer=answers[key.number] if key.letters else None)


def _add_up_marks(key: QuestionKey, most: Mapping[str, float], marks: Mapping[str, float]) -> QuestionScore:
    given = {name: marks[name] for name in most if name in marks}
    earned = math.fsum(min(max(points, 0), most[name]) for name, points in given.items())
    if any(not 0 <= points <= most[name] + _ROUNDING for name, points in given.items()):
        return QuestionScore(key, earned, lack=Lack.IMPOSSIBLE)
    return QuestionScore(key, earned, lack=None if len(given) == len(most) else Lack.UNMARKED)


def _judge_rows(key: QuestionKey, answers: Mapping[str, str]) -> tuple[float, bool]:
    """Return the share of rows with one right letter and no other, and whether any row has a wrong mark."""
    right = sum(answers[name] in letters for name, letters in key.rows.items())
    filled = sum(bool(answers[name]) for name in key.rows)
    return right / len(key.rows), filled > right


def _judge_several(key: QuestionKey, answers: Mapping[str, str]) -> tuple[float, bool]:
    """Return the share of right choices taken less that of wrong ones, and whether a wrong one was taken.

    So filling in every circle earns nothing.
    """
    right, taken = key.rows[key.number], set(answers[key.number])
    wrong_share = len(taken - right) / max(len(key.letters) - len(right), 1)
    return max(0.0, round(len(taken & right) / len(right) - wrong_share, 12)), bool(taken - right)
