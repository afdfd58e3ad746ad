"""What reading a page gives."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum

from testbank.sheet_layout import SheetCode, SheetLayout

PIXELS_PER_MM = 5  # of a straightened page
ID_DOUBT = "id"

# Returns the layout of the sheet that has this code, or else the reason why the page is foreign.
FindLayout = Callable[[SheetCode], SheetLayout | str]


class Outcome(StrEnum):
    """What became of a page."""

    READ = "read"
    BLANK = "blank"
    FOREIGN = "foreign"
    UNREADABLE = "unreadable"


class Unreadable(Exception):
    """A page cannot be read safely. The message says why, and holds nothing about a student."""


@dataclass(frozen=True)
class PageReading:
    """One page of a file. Only a page that was read has answers, a student, points and doubts.

    A doubtful row still has its likeliest reading. The image of a page that was read covers the layout's
    width and height at `PIXELS_PER_MM`; that of another is small and as it came, or empty if it is damaged.
    """

    number: int  # in its file, from 1
    outcome: Outcome
    reason: str = ""  # why it was not read
    code: SheetCode | None = None
    answers: dict[str, str] = field(default_factory=dict)  # every answer row of this page: "B", "AC" or ""
    student: str = ""  # "?" stands for a digit that is missing or marked twice
    points: dict[str, float] = field(default_factory=dict)  # only those that the marker filled in
    doubts: list[str] = field(default_factory=list)  # the names of rows, and `ID_DOUBT`
    image: bytes = field(default=b"", repr=False)  # a JPEG
    digest: str = ""  # of the pixels: the same when a page is uploaded again, but not when it is rescanned
