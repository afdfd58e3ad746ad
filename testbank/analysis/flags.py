"""Which questions deserve a second look. A correlation counts only as far as the class size supports it."""

import math

from testbank.analysis.figures import Draw, Flag, ItemAnalysis

MIN_STUDENTS = 20
VERY_EASY = 0.95
VERY_HARD = 0.2
WEAK = 0.1  # a discrimination under this tells little
SOUND = 0.3
MOSTLY_WRONG = 0.3  # a wrong key leaves about as many "right" answers as a distractor draws
_LIKELY, _SURE = 1.645, 2.326  # standard errors, for one-sided 95% and 99%


def flags_of(item: ItemAnalysis, students: int, typical: float) -> list[Flag]:
    """The gravest first. `typical` is the paper's median discrimination."""
    if item.p_value is None:
        return []
    found = (_suspect_key(item, students, typical) or _discrimination(item, students), _extreme(item.p_value))
    return [flag for flag in found if flag]


def _errors_apart(higher: float, lower: float, students: int) -> float:
    """The gap between two correlations in standard errors, by Fisher's transformation."""
    first, second = (math.atanh(max(-0.999, min(0.999, value))) for value in (higher, lower))
    return (first - second) * math.sqrt(students - 3)


def _suspect_key(item: ItemAnalysis, students: int, typical: float) -> Flag | None:
    doubt = _doubt(item, students, typical)
    if rival := _rival(item, students, doubted=bool(doubt)):
        message = (
            f"A choice that is marked wrong drew {rival.share:.0%} of the class, and strong students "
            "leaned to it more than to the key. Check the key."
        )
        return Flag("suspect_key", "Suspect key", message, rival.choice)
    return Flag("suspect_key", "Suspect key", f"{doubt} Check the key.") if doubt else None


def _doubt(item: ItemAnalysis, students: int, typical: float) -> str:
    """What the scores alone say against the key, if anything."""
    own = item.discrimination
    if own is None or item.p_value is None or own >= WEAK:
        return ""
    if _errors_apart(0, own, students) > _SURE:
        return "Strong students did clearly worse on it than weak ones."
    if item.p_value < MOSTLY_WRONG and _errors_apart(typical, own, students) > _SURE:
        return "Few students got it right, and strong students did hardly better than weak ones, if at all."
    return ""


def _rival(item: ItemAnalysis, students: int, doubted: bool) -> Draw | None:
    """The choice marked wrong that behaves most like a right one. Unless `doubted`, it must be clear."""
    right = [draw for draw in item.choices if draw.correct]
    if not right:
        return None
    key = min(right, key=lambda draw: draw.correlation or 0)
    own = key.correlation or 0

    def is_clear(draw: Draw) -> bool:
        theirs, needed = draw.correlation or 0, _LIKELY if draw.share > key.share else _SURE
        return _errors_apart(theirs, 0, students) > needed and _errors_apart(theirs, own, students) > _SURE

    rivals = [
        draw
        for draw in item.choices
        if not draw.correct and (draw.correlation or 0) > max(own, WEAK) and (doubted or is_clear(draw))
    ]
    return max(rivals, key=lambda draw: draw.correlation or 0, default=None)


def _discrimination(item: ItemAnalysis, students: int) -> Flag | None:
    own = item.discrimination
    # A question that nearly everyone gets right cannot correlate with anything.
    if own is None or own >= WEAK or (item.p_value or 0) >= VERY_EASY:
        return None
    if _errors_apart(0, own, students) > _LIKELY:
        message = "Strong students did worse on it than weak ones. Check its wording and its key."
        return Flag("negative_discrimination", "Favours weak students", message)
    if _errors_apart(SOUND, own, students) > _SURE:
        message = "Doing well on it has little to do with doing well on the rest. It may be unclear."
        return Flag("weak_discrimination", "Tells students apart poorly", message)
    return None


def _extreme(p_value: float) -> Flag | None:
    earned = f"The class earned {p_value:.0%} of its points"
    if p_value >= VERY_EASY:
        return Flag("very_easy", "Very easy", f"{earned}, so it says little about who knows more.")
    if p_value <= VERY_HARD:
        return Flag("very_hard", "Very hard", f"{earned}. Check that it was taught and is clearly put.")
    return None
