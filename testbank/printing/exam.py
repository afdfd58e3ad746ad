"""An exam as plain data."""

import datetime
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from testbank.content import BLOOM_LEVELS, Content
from testbank.errors import Invalid
from testbank.printing.layout import Layout


@dataclass(frozen=True)
class Order:
    """The printed order of one question's options. A field left empty takes the default order.

    By default, choices to pick from stand as written. Matches, steps and a gap's options are shuffled in a
    way that depends only on the question's words.

    Attributes:
        choices: For each letter from A on, an index into the question's choices. For a matching
            question, it is an index into the distinct right sides: those of the pairs, then the spares.
        gaps: For each gap of a cloze question, the indexes of its options in printed order.
    """

    choices: tuple[int, ...] = ()
    gaps: tuple[tuple[int, ...], ...] = ()


@dataclass(frozen=True)
class Section:
    """A titled part of an exam. It runs from the `Item` that opens it up to the next section.

    Attributes:
        title: Its heading, in plain text.
        instructions: Markdown that the paper prints under the heading.
    """

    title: str
    instructions: str = ""


@dataclass(frozen=True)
class Correction:
    """A change to how a question is scored, made after the exam. Only the key shows it.

    Attributes:
        drop: Whether the question no longer counts.
        full_credit: Whether everyone gets its points.
        accept: Otherwise, the choices that replace its key, as authored, from 0. True is 0 and False is 1.
    """

    drop: bool = False
    full_credit: bool = False
    accept: tuple[int, ...] = ()


@dataclass(frozen=True)
class Item:
    """A question in its place on an exam. Its id and labels never reach a student's copy.

    Attributes:
        content: What is asked, and its key.
        points: What it is worth on this exam: zero or more.
        id: The question's id in the bank, which the key shows.
        topic: The name of its main topic.
        bloom: Its Bloom level, from 1 to 6.
        order: The order of its options, or None for the default order.
        opens: The section that begins with it, if one does.
        unit: The name of its main topic's unit, by which the specification table groups topics.
        topic_position: Its main topic's place in the teaching order, which orders those groups.
        shows_hint: False leaves out a hint such as "Choose all that apply", where its section says so.
        own_points: What it was worth before the exam was scaled to a total, if it was.
        correction: How it was regraded, if it was. `content` and `points` stay as the students had them.
    """

    content: Content
    points: float
    id: str = ""
    topic: str = ""
    bloom: int | None = None
    order: Order | None = None
    opens: Section | None = None
    unit: str = ""
    topic_position: int = 0
    shows_hint: bool = True
    own_points: float | None = None
    correction: Correction | None = None

    @property
    def room_points(self) -> float:
        """The points that its room to write goes by. Scaling an exam makes no answer longer."""
        return self.points if self.own_points is None else self.own_points

    @property
    def note(self) -> str:
        """The topic, Bloom level and id, as an English key prints them under the answer."""
        return self.format_note(Layout())

    def format_note(self, layout: Layout) -> str:
        """Return the `note` in a layout's language."""
        level = layout.word(f"bloom_{self.bloom}") if self.bloom in BLOOM_LEVELS else ""
        return " · ".join(filter(None, (self.topic, level, self.id)))


@dataclass(frozen=True)
class Exam:
    """One form of a paper in one shuffled version, ready to print.

    Attributes:
        title: The exam's name, in plain text.
        course: The course's name, in plain text.
        items: The questions, in printed order.
        date: The day on which it is sat, or None to print none.
        minutes: The time allowed, or None to print none.
        images: The bytes of the logo and of each `![alt](images/NAME)`, by name.
        layout: How it looks.
        form: Its number among parallel forms, from 1, or None to print none.
        version: Its letter among shuffled versions, or "" to print none.
        alternative: Its number among a paper's alternatives, if it is one, for the answer sheet's codes.
        token: What names its paper in those codes: ten of A to Z and 2 to 7. Empty outside a site.
    """

    title: str
    course: str
    items: Sequence[Item]
    date: datetime.date | None = None
    minutes: float | None = None
    images: Mapping[str, bytes] = field(default_factory=dict)
    layout: Layout = field(default_factory=Layout)
    form: int | None = None
    version: str = ""
    alternative: int | None = None
    token: str = ""

    @property
    def edition(self) -> str:
        """The form and version as every page prints them: "Form 2 · Version B". Empty if it has neither."""
        parts = (("form", self.form), ("version", self.version))
        word = self.layout.word
        return " · ".join(
            word(f"{name}_label").format(word=word(name), value=value) for name, value in parts if value
        )

    @property
    def key_title(self) -> str:
        """The title of the key: "Midterm: answer key"."""
        word = self.layout.word
        is_corrected = any(item.correction for item in self.items)
        titled, bare = (
            ("corrected_key_title", "corrected_key") if is_corrected else ("key_title", "answer_key")
        )
        return word(titled).format(title=self.title) if self.title else word(bare)

    @property
    def instructions(self) -> list[str]:
        """The instructions of the paper and then of its sections, without blanks or repeats."""
        written = [self.layout.instructions, *(item.opens.instructions for item in self.items if item.opens)]
        return list(dict.fromkeys(filter(str.strip, written)))

    def deduct_dropped(self) -> "Exam":
        """Return the exam as its key counts it, with each dropped question worth nothing."""
        items = [
            replace(one, points=0) if one.correction and one.correction.drop else one for one in self.items
        ]
        return replace(self, items=items)

    def check_points(self) -> None:
        """Check that every question's points can be printed.

        Raises:
            Invalid: A question's points are negative, infinite or not a number.
        """
        for number, item in enumerate(self.items, 1):
            if not 0 <= item.points < math.inf:
                raise Invalid(f"Question {number} cannot be worth {item.points:g} points.")
