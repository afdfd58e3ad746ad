"""Reads one cell of a file of marks: points, letters or nothing.

A slipped row can put a name or an id in any column, so a message quotes only what can be neither.
"""

import re
import unicodedata
from string import ascii_uppercase

from testbank.formats.files.cells import read_number
from testbank.formats.files.formula_guard import unguard_formula
from testbank.formats.marks.printed import PrintedQuestion
from testbank.question_types import QuestionType

BLANKS = frozenset(("", "-", "–", "—", ".", "NA", "N/A", "#N/A", "NAN", "NULL", "BLANK", "OMIT", "OMITTED"))
ABSENCES = frozenset(("ABSENT", "ABS", "EXCUSED", "DNS"))
_TRUTHS = (
    {"TRUE", "T", "A", "WAHR", "VRAI", "VERDADERO", "VERDADEIRO", "VERO", "WAAR"},
    {"FALSE", "F", "B", "FALSCH", "FAUX", "FALSO", "ONWAAR"},
)
_BETWEEN_LETTERS = re.compile(r"\bAND\b|[\s,;/|&+.()\[\]]")
_ROUNDING = 0.005  # two thirds of a point may be written 0.67


def normalise_cell(cell: str) -> str:
    """Return the cell in capitals, without padding, invisible characters or a leading apostrophe."""
    text = unicodedata.normalize("NFKC", unguard_formula(cell)).upper()
    return "".join(sign for sign in text if unicodedata.category(sign) != "Cf").strip().lstrip("'")


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or says that there is no answer."""
    return normalise_cell(cell) in BLANKS


def parse_number(cell: str) -> float | None:
    """Return the cell's number, or None if it is not one."""
    try:
        # No mark reaches a thousand, so 1,500 is one and a half.
        return read_number(normalise_cell(cell).replace(",", "."))
    except ValueError:
        return None


def parse_truth(cell: str) -> int | None:
    """Return 0 for True and 1 for False, their printed places, or None for anything else."""
    return next((place for place, words in enumerate(_TRUTHS) if normalise_cell(cell) in words), None)


def parse_letters(cell: str) -> list[int]:
    """Return the printed places that "B" or "a, c" names, or none if the cell is anything else."""
    letters = _BETWEEN_LETTERS.sub("", normalise_cell(cell))
    if not set(letters) <= set(ascii_uppercase) or len(set(letters)) < len(letters):
        return []
    return [ascii_uppercase.index(letter) for letter in letters]


def looks_like_mark(cell: str) -> bool:
    """Whether the cell could be a mark for some question. This tells answers from names."""
    if parse_number(cell) is not None or parse_truth(cell) is not None:
        return True
    places = parse_letters(cell)
    return len(places) == 1 or (bool(places) and places == sorted(places) and places[-1] < 8)


def read_cell(
    cell: str, question: PrintedQuestion, *, allow_several: bool = False
) -> tuple[float, frozenset[int] | None]:
    """Return the points earned, and the authored choices taken (None for a cell of points).

    With `allow_several`, several letters where one was asked for earn nothing and are not refused.
    The ValueError is worded for the user.
    """
    if is_blank(cell):
        return 0.0, frozenset()
    if (number := parse_number(cell)) is not None:
        if not 0 <= number <= question.points + _ROUNDING:
            shown = f"{number:g}" if abs(number) <= 100 else "The number"
            raise ValueError(f"{shown} is not a possible mark. It must be from 0 to {question.points:g}.")
        return min(number, question.points), None
    taken = frozenset(question.choices[place] for place in read_places(cell, question, allow_several))
    if not question.key:
        raise ValueError("The question has no key, so letters cannot be marked. Give the points.")
    if question.type is QuestionType.MULTIPLE_ANSWER:
        return question.points if taken == frozenset(question.key) else 0.0, taken
    # A corrected key may accept several choices, of which any one is right.
    return question.points if len(taken) == 1 and taken <= frozenset(question.key) else 0.0, taken


def read_places(cell: str, question: PrintedQuestion, allow_several: bool = False) -> list[int]:
    """Return the printed places of the choices that a cell names. The ValueError is worded for the user."""
    points = f"points from 0 to {question.points:g}"
    if not question.choices:
        raise ValueError(f"This question takes {points}, and the cell is not a number.")
    if question.type is QuestionType.TRUE_FALSE:
        if allow_several and normalise_cell(cell) in ("AB", "TF"):
            return [0, 1]
        if (truth := parse_truth(cell)) is None:
            raise ValueError(f"This question takes True, False or {points}.")
        return [truth]
    places, letters = parse_letters(cell), ascii_uppercase[: len(question.choices)]
    if not places or max(places) >= len(letters):
        cause = f"There is no choice {ascii_uppercase[places[0]]}. " if len(places) == 1 else ""
        raise ValueError(f"{cause}This question takes A to {letters[-1]}, or {points}.")
    if len(places) > 1 and question.type is QuestionType.MULTIPLE_CHOICE and not allow_several:
        raise ValueError("This question takes one letter. If the student chose several, empty the cell.")
    return places
