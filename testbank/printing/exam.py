"""An exam as plain data."""

import datetime
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from testbank.content import BLOOM_LEVELS, Content
from testbank.errors import Invalid
from testbank.printing.layout import Layout


@dataclass(frozen=True)
class Order:
    """The printed order of a question's options, as indexes into them.

    For a matching question, `choices` counts the distinct right sides: those of pairs, then the spare ones.
    """

    choices: tuple[int, ...] = ()
    gaps: tuple[tuple[int, ...], ...] = ()


@dataclass(frozen=True)
class Section:
    title: str
    instructions: str = ""  # Markdown


@dataclass(frozen=True)
class Item:
    """A question in its place on a paper. Its id and labels never reach a student's copy."""

    content: Content
    points: float
    id: str = ""
    topic: str = ""  # the name of its main topic
    bloom: int | None = None
    order: Order | None = None
    opens: Section | None = None  # the section that begins with it

    @property
    def note(self) -> str:
        """What the key says about it beside its answer."""
        return " · ".join(filter(None, (self.topic, BLOOM_LEVELS.get(self.bloom or 0), self.id)))


@dataclass(frozen=True)
class Exam:
    """One form of a paper, in one shuffled version. `images` holds each `![alt](images/NAME)`, by NAME."""

    title: str
    course: str
    items: Sequence[Item]
    date: datetime.date | None = None
    minutes: float | None = None  # the time allowed
    images: Mapping[str, bytes] = field(default_factory=dict)  # the logo too
    layout: Layout = field(default_factory=Layout)
    form: int | None = None  # from 1, among parallel forms
    version: str = ""  # its letter, among shuffled versions

    @property
    def edition(self) -> str:
        """What tells it from its fellows on every page: "Form 2 · Version B"."""
        parts = (("form", self.form), ("version", self.version))
        return " · ".join(f"{self.layout.word(name)} {value}" for name, value in parts if value)

    @property
    def key_title(self) -> str:
        return f"{self.title}: answer key" if self.title else "Answer key"

    @property
    def instructions(self) -> list[str]:
        """The paper's and its sections', each once."""
        written = [self.layout.instructions, *(item.opens.instructions for item in self.items if item.opens)]
        return list(dict.fromkeys(filter(str.strip, written)))

    def check_points(self) -> None:
        for number, item in enumerate(self.items, 1):
            if not 0 <= item.points < math.inf:
                raise Invalid(f"Question {number} cannot be worth {item.points:g} points.")
