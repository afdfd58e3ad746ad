"""One cell of a file of marks: points, letters or nothing.

A slipped row can put a name or an id in any column, so a message quotes only what can be neither.
"""

import re
import unicodedata
from string import ascii_uppercase

from testbank.formats.files.formula_guard import unguard
from testbank.formats.files.tables import read_number
from testbank.formats.marks.sittings import Printed

BLANKS = frozenset(("", "-", "–", "—", ".", "NA", "N/A", "#N/A", "NAN", "NULL", "BLANK", "OMIT", "OMITTED"))
ABSENCES = frozenset(("ABSENT", "ABS", "EXCUSED", "DNS"))
_TRUTHS = (
    {"TRUE", "T", "A", "WAHR", "VRAI", "VERDADERO", "VERDADEIRO", "VERO", "WAAR"},
    {"FALSE", "F", "B", "FALSCH", "FAUX", "FALSO", "ONWAAR"},
)
_BETWEEN_LETTERS = re.compile(r"\bAND\b|[\s,;/|&+.()\[\]]")
_ROUNDING = 0.005  # two thirds of a point may be written 0.67


def tidy(cell: str) -> str:
    text = unicodedata.normalize("NFKC", unguard(cell)).upper()
    return "".join(sign for sign in text if unicodedata.category(sign) != "Cf").strip().lstrip("'")


def is_blank(cell: str) -> bool:
    return tidy(cell) in BLANKS


def number_in(cell: str) -> float | None:
    try:
        # No mark reaches a thousand, so 1,500 is one and a half.
        return read_number(tidy(cell).replace(",", "."))
    except ValueError:
        return None


def truth_in(cell: str) -> int | None:
    """0 for True and 1 for False, as they are printed."""
    return next((place for place, words in enumerate(_TRUTHS) if tidy(cell) in words), None)


def places_in(cell: str) -> list[int]:
    """The printed places that "B" or "a, c" names; empty if the cell is anything else."""
    letters = _BETWEEN_LETTERS.sub("", tidy(cell))
    if not set(letters) <= set(ascii_uppercase) or len(set(letters)) < len(letters):
        return []
    return [ascii_uppercase.index(letter) for letter in letters]


def looks_like_mark(cell: str) -> bool:
    """Without knowing the question. It tells a column of answers from a column of names."""
    if number_in(cell) is not None or truth_in(cell) is not None:
        return True
    places = places_in(cell)
    return len(places) == 1 or (bool(places) and places == sorted(places) and places[-1] < 8)


def read_cell(cell: str, question: Printed) -> tuple[float, frozenset[int] | None]:
    """The points earned, and the authored choices taken (None for a cell of points).

    The ValueError is worded for the user.
    """
    if is_blank(cell):
        return 0.0, frozenset()
    if (number := number_in(cell)) is not None:
        if not 0 <= number <= question.points + _ROUNDING:
            shown = f"{number:g}" if abs(number) <= 100 else "The number"
            raise ValueError(f"{shown} is not a possible mark. It must be from 0 to {question.points:g}.")
        return min(number, question.points), None
    taken = frozenset(question.choices[place] for place in _places(cell, question))
    if not question.key:
        raise ValueError("The question has no key, so letters cannot be marked. Give the points.")
    return question.points if taken == frozenset(question.key) else 0.0, taken


def _places(cell: str, question: Printed) -> list[int]:
    points = f"points from 0 to {question.points:g}"
    if not question.choices:
        raise ValueError(f"This question takes {points}, and the cell is not a number.")
    if question.type == "true_false":
        if (truth := truth_in(cell)) is None:
            raise ValueError(f"This question takes True, False or {points}.")
        return [truth]
    places, letters = places_in(cell), ascii_uppercase[: len(question.choices)]
    if not places or max(places) >= len(letters):
        cause = f"There is no choice {ascii_uppercase[places[0]]}. " if len(places) == 1 else ""
        raise ValueError(f"{cause}This question takes A to {letters[-1]}, or {points}.")
    if len(places) > 1 and question.type == "multiple_choice":
        raise ValueError("This question takes one letter. If the student chose several, empty the cell.")
    return places
