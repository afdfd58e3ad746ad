"""Flags the questions that deserve a second look.

A correlation counts only if the class is large enough to tell it from chance.
"""

import math

from testbank.analysis.figures import ChoiceAnalysis, Flag, QuestionAnalysis

MIN_STUDENTS = 20
VERY_EASY = 0.95
VERY_HARD = 0.2
WEAK = 0.1  # a discrimination under this tells little
SOUND = 0.3
MOSTLY_WRONG = 0.3  # a wrong key leaves about as many "right" answers as a distractor draws
_LIKELY, _SURE = 1.645, 2.326  # standard errors, for one-sided 95% and 99%


def find_flags(question: QuestionAnalysis, students: int, typical: float) -> list[Flag]:
    """Return a question's flags, the most serious first. `typical` is the paper's median discrimination."""
    if question.p_value is None:
        return []
    found = (
        _flag_suspect_key(question, students, typical) or _flag_discrimination(question, students),
        _flag_difficulty(question.p_value),
    )
    return [flag for flag in found if flag]


def _measure_gap(higher: float, lower: float, students: int) -> float:
    """Return the gap between two correlations in standard errors, by Fisher's transformation."""
    first, second = (math.atanh(max(-0.999, min(0.999, value))) for value in (higher, lower))
    return (first - second) * math.sqrt(students - 3)


def _flag_suspect_key(question: QuestionAnalysis, students: int, typical: float) -> Flag | None:
    doubt = _explain_doubt(question, students, typical)
    if rival := _find_rival_choice(question, students, doubted=bool(doubt)):
        message = (
            f"A choice that is marked wrong drew {rival.share:.0%} of the class, and strong students "
            "leaned to it more than to the key. Check the key."
        )
        return Flag("suspect_key", "Suspect key", message, rival.choice)
    return Flag("suspect_key", "Suspect key", f"{doubt} Check the key.") if doubt else None


def _explain_doubt(question: QuestionAnalysis, students: int, typical: float) -> str:
    """Return what the scores alone say against the key, or "" if they say nothing."""
    own = question.discrimination
    if own is None or question.p_value is None or own >= WEAK:
        return ""
    if _measure_gap(0, own, students) > _SURE:
        return "Strong students did clearly worse on it than weak ones."
    if question.p_value < MOSTLY_WRONG and _measure_gap(typical, own, students) > _SURE:
        return "Few students got it right, and strong students did hardly better than weak ones, if at all."
    return ""


def _find_rival_choice(question: QuestionAnalysis, students: int, doubted: bool) -> ChoiceAnalysis | None:
    """Find the choice marked wrong that behaves most like a right one.

    Unless the key is already `doubted`, the evidence must be statistically clear.
    """
    right = [choice for choice in question.choices if choice.correct]
    if not right:
        return None
    key = min(right, key=lambda choice: choice.correlation or 0)
    own = key.correlation or 0

    def is_clear(choice: ChoiceAnalysis) -> bool:
        theirs, needed = choice.correlation or 0, _LIKELY if choice.share > key.share else _SURE
        return _measure_gap(theirs, 0, students) > needed and _measure_gap(theirs, own, students) > _SURE

    rivals = [
        choice
        for choice in question.choices
        if not choice.correct and (choice.correlation or 0) > max(own, WEAK) and (doubted or is_clear(choice))
    ]
    return max(rivals, key=lambda choice: choice.correlation or 0, default=None)


def _flag_discrimination(question: QuestionAnalysis, students: int) -> Flag | None:
    own = question.discrimination
    # A question that nearly everyone gets right cannot correlate with anything.
    if own is None or own >= WEAK or (question.p_value or 0) >= VERY_EASY:
        return None
    if _measure_gap(0, own, students) > _LIKELY:
        message = "Strong students did worse on it than weak ones. Check its wording and its key."
        return Flag("negative_discrimination", "Favours weak students", message)
    if _measure_gap(SOUND, own, students) > _SURE:
        message = "Doing well on it has little to do with doing well on the rest. It may be unclear."
        return Flag("weak_discrimination", "Tells students apart poorly", message)
    return None


def _flag_difficulty(p_value: float) -> Flag | None:
    earned = f"The class earned {p_value:.0%} of its points"
    if p_value >= VERY_EASY:
        return Flag("very_easy", "Very easy", f"{earned}, so it says little about who knows more.")
    if p_value <= VERY_HARD:
        return Flag("very_hard", "Very hard", f"{earned}. Check that it was taught and is clearly put.")
    return None
