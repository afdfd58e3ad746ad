"""An exam as plain data."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from testbank.content import Content


@dataclass(frozen=True)
class Item:
    """A question in its place on a paper. The note is printed in the key only."""

    content: Content
    points: float
    note: str = ""


@dataclass(frozen=True)
class Exam:
    """What is printed. `images` holds the file for each `![alt](images/NAME)`, by NAME."""

    title: str
    course: str
    items: Sequence[Item]
    date: datetime.date | None = None
    minutes: float | None = None
    images: Mapping[str, bytes] = field(default_factory=dict)
