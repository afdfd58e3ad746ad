"""Where everything is on a printed answer sheet: what printing reports, and what scanning reads.

Lengths are in millimetres, from the top left of the page. Pages count from 1.
"""

from dataclasses import dataclass
from enum import StrEnum


class RowKind(StrEnum):
    """What a row of circles asks for."""

    ONE = "one"  # one answer
    SEVERAL = "several"  # any number of answers
    DIGIT = "digit"  # one digit of the student's id
    POINTS = "points"  # one place of a marker's points. The rows of one name add up.


@dataclass(frozen=True)
class Circle:
    """A circle to fill in. Its value is a letter, "T" or "F", a digit, or points such as "10" or "0.5"."""

    x: float
    y: float
    radius: float
    value: str


@dataclass(frozen=True)
class Row:
    """Circles that are read together.

    Its name is the printed number ("3"), that of a pair, step or gap ("5.2"), that of a part ("4a"), or the
    place of a digit in the id ("1").
    """

    name: str
    kind: RowKind
    page: int
    circles: tuple[Circle, ...]


@dataclass(frozen=True)
class SheetLayout:
    """One form's sheet in one shuffled version. Every page has the student's id."""

    width: float
    height: float
    pages: int
    corners: tuple[tuple[float, float], ...]  # the centres of the codes, clockwise from the top left
    code_size: float  # the side of a code, without its quiet zone
    rows: tuple[Row, ...]
