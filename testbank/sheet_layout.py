"""Where everything is on a printed answer sheet: what printing reports, and what scanning reads.

Lengths are in millimetres, from the top left of the page. Pages count from 1.
"""

import re
from base64 import b32decode, b32encode
from dataclasses import dataclass
from enum import StrEnum

TOKEN_LENGTH, CHECK_LENGTH = 10, 4  # in characters of base 32
ID_LENGTHS = range(1, 17)
DEFAULT_ID_LENGTH = 10
# A code is 20 characters, which fill the smallest QR code. Its first names this arrangement of the sheet:
# one with its circles elsewhere needs another, since printed sheets are read by a fresh layout.
_CODE = re.compile(f"T([A-Z2-7]{{{TOKEN_LENGTH}}})([A-Z2-7]{{{CHECK_LENGTH}}})([A-Z2-7]{{5}})")
_WIDTHS = (4, 5, 7, 2, 5, 1, 1)  # the bits of form, version, page, corner, id length, large print and Letter
MAX_PAGES = 127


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


@dataclass(frozen=True)
class SheetCode:
    """What the QR code in one corner of one page says. None of it tells anything of the key."""

    token: str  # the paper's
    form: int  # from 1
    version: str  # its letter
    page: int
    corner: int  # from 0, as an index into `SheetLayout.corners`
    check: str = "A" * CHECK_LENGTH  # a digest of the questions as they were printed
    id_length: int = DEFAULT_ID_LENGTH
    large_print: bool = False
    page_size: str = "a4"

    def encode(self) -> str:
        """Return the code's text. Raise `ValueError` if a field does not fit in it."""
        numbers = (self.form, ord(self.version) - ord("A"), self.page, self.corner, self.id_length)
        packed = 0
        for value, width in zip(
            (*numbers, self.large_print, self.page_size == "letter"), _WIDTHS, strict=True
        ):
            packed = packed << width | value % (1 << width)
        text = f"T{self.token}{self.check}{b32encode((packed << 15).to_bytes(5)).decode()[:5]}"
        if self.decode(text) != self:
            raise ValueError("A field does not fit in the sheet's code.")
        return text

    @classmethod
    def decode(cls, text: str) -> "SheetCode | None":
        """Return what a code's text says, or None if it is not an answer sheet's."""
        if not (found := _CODE.fullmatch(text)):
            return None
        packed, values = int.from_bytes(b32decode(found[3] + "AAA")) >> 15, []
        for width in reversed(_WIDTHS):
            packed, value = divmod(packed, 1 << width)
            values.append(value)
        is_letter, is_large, id_length, corner, page, version, form = values
        if not (form and page and version < 26 and id_length in ID_LENGTHS):
            return None
        letter, size = chr(ord("A") + version), "letter" if is_letter else "a4"
        return cls(found[1], form, letter, page, corner, found[2], id_length, bool(is_large), size)
