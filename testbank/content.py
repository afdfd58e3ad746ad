"""A question as plain data: what file formats read and write, and what printing sets.

Every text is Markdown with LaTeX maths.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from string import ascii_lowercase
from typing import Any

from testbank.question_types import QuestionType

TYPES = {type.value: type.label for type in QuestionType}
PICKED_FROM = tuple(type.value for type in QuestionType if type.picks_choices)
BLOOM_LEVELS = {1: "Remember", 2: "Understand", 3: "Apply", 4: "Analyse", 5: "Evaluate", 6: "Create"}
RATINGS = ("easy", "medium", "hard")
ESTIMABLE = ("topics", "bloom", "steps", "minutes")  # the labels that an import can estimate
MAX_PARTS = len(ascii_lowercase)
MAX_CHARACTERS = 50_000
IMAGE_LINK = re.compile(r"\]\(images/([\w.-]+)\)")
GAP_MARK = re.compile(r"\[\[(\d{1,3})\]\]")
_WORD = re.compile(r"[\u2e80-\u9fff]{1,2}|[^\W\u2e80-\u9fff]+")  # Chinese has about two characters to a word
_WORDS_A_MINUTE = 180
_ZERO_COUNTS = ("points", "lines", "minutes")  # the fields in which 0 differs from unset


@dataclass(frozen=True)
class Choice:
    """An option to pick, a step to order, or one pair of a matching question.

    Attributes:
        text: What the student sees. In a matching question, the left side of the pair.
        correct: Whether picking it is right. For multiple choice and multiple answer.
        match: The right side of a matching pair. With no `text`, it is a spare that matches nothing.
        feedback: What the key says about this choice.
        fixed: Whether it keeps its place when the choices to pick from are shuffled.
    """

    text: str
    correct: bool = False
    match: str = ""
    feedback: str = ""
    fixed: bool = False


@dataclass(frozen=True)
class Gap:
    """The blank that `[[n]]` marks in a cloze question's text.

    Attributes:
        answers: Every answer that is accepted.
        options: What the student chooses from. Empty when the answer is written in.
        tolerance: How far off a numerical answer may be, as typed.
    """

    answers: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    tolerance: str = ""


@dataclass(frozen=True)
class Part:
    """One of a written question's parts (a), (b), (c). Parts are never shuffled.

    Attributes:
        text: What this part asks.
        points: Its share of the question's points. With None, the parts without any share alike.
        answer: Its key.
        lines: The lines left to write on, from 0 to 100. With None, they follow its points.
    """

    text: str
    points: float | None = None
    answer: str = ""
    lines: int | None = None


@dataclass(frozen=True)
class Passage:
    """A text, table or figure that is printed once, above all of its questions on a paper.

    Attributes:
        text: The passage itself.
        id: Its id in the file or the bank. Empty if it has none.
        title: A name for lists, in plain text. It is not printed.
        minutes: The time to read it. With None, that is estimated from its length.
    """

    text: str
    id: str = ""
    title: str = ""
    minutes: float | None = None

    @property
    def identity(self) -> str:
        """What its questions are grouped by: its id, or else a hash of its text."""
        return self.id or f"p-{hashlib.sha256(self.text.encode(errors='replace')).hexdigest()[:10]}"

    @property
    def reading_minutes(self) -> float:
        """Its `minutes`, or else an estimate in quarters of a minute."""
        if self.minutes is not None:
            return self.minutes
        words = len(_WORD.findall(IMAGE_LINK.sub("", self.text)))
        return round(4 * (words / _WORDS_A_MINUTE + len(IMAGE_LINK.findall(self.text)) / 2)) / 4


@dataclass(frozen=True)
class Content:
    """What a student is asked, and its key.

    Making one checks nothing: call `problems` for that.

    Attributes:
        text: The question itself. In a cloze question, `[[1]]`, `[[2]]` and so on mark the gaps.
        type: A `QuestionType`, or its name, such as "essay", which is converted to one.
        choices: The options to pick from, with `correct` on the right ones; the pairs of a matching
            question; or the steps of an ordering question, in the right order.
        answer: The key of a short answer, numerical or essay question, or "True" or "False". A number
            is kept as typed, so that 0.50 keeps its zero.
        solution: The worked solution or notes for the marker. Only the key shows it.
        alternatives: Other answers that are accepted beside `answer`.
        tolerance: How far off a numerical answer may be, as typed.
        gaps: The gaps of a cloze question, in the order of their numbers.
        parts: The parts of a written question. Its `text` is then what they share, and may be empty.
        passage: What it is printed under, if anything.
        shuffle: Whether its choices may be shuffled. With None, that is judged from their wording.
    """

    text: str
    type: QuestionType = QuestionType.SHORT_ANSWER
    choices: tuple[Choice, ...] = ()
    answer: str = ""
    solution: str = ""
    alternatives: tuple[str, ...] = ()
    tolerance: str = ""
    gaps: tuple[Gap, ...] = ()
    parts: tuple[Part, ...] = ()
    passage: Passage | None = None
    shuffle: bool | None = None

    def __post_init__(self) -> None:
        # An unknown name is kept, so that `problems` can report it.
        if not isinstance(self.type, QuestionType) and self.type in TYPES:
            object.__setattr__(self, "type", QuestionType(self.type))

    @property
    def has_answer(self) -> bool:
        """Whether a key can say anything about this question."""
        return bool(
            self.answer
            or self.solution
            or self.type in (QuestionType.MATCHING, QuestionType.ORDERING)
            or any(choice.correct for choice in self.choices)
            or any(gap.answers for gap in self.gaps)
            or any(part.answer for part in self.parts)
        )

    @property
    def fingerprint(self) -> str:
        """A SHA-256 hash in hex, which is equal for questions that are the same to the letter."""
        return hashlib.sha256(json.dumps(self.to_dict(), sort_keys=True).encode()).hexdigest()

    @property
    def image_names(self) -> set[str]:
        """The NAME of each `![alt](images/NAME)` in the question and its key."""
        return {name for text in self.texts() for name in IMAGE_LINK.findall(text)}

    def texts(self) -> Iterator[str]:
        """Yield every piece of text in the question and its key, even the empty ones.

        The first three are always `text`, `answer` and `solution`.
        """
        yield from (self.text, self.answer, self.solution, self.tolerance, *self.alternatives)
        for choice in self.choices:
            yield from (choice.text, choice.match, choice.feedback)
        for gap in self.gaps:
            yield from (*gap.answers, *gap.options, gap.tolerance)
        for part in self.parts:
            yield from (part.text, part.answer)
        if self.passage:
            yield self.passage.text

    def problems(self) -> dict[str, str]:
        """Check whether this can be stored. A missing key is allowed.

        Returns:
            A message for each field at fault, by the field's name. Empty when all is well.
        """
        found = {}
        if not self.text.strip() and not self.parts:
            found["text"] = "The question has no text."
        elif (size := sum(map(len, self.texts()))) > MAX_CHARACTERS:
            found["text"] = f"The question has {size:,} characters; the limit is {MAX_CHARACTERS:,}."
        elif any("\0" in text for text in self.texts()):
            found["text"] = "The question holds a NUL character, which is not text."
        if self.type not in TYPES:
            found["type"] = f"“{self.type}” is not a question type. Use one of: {', '.join(TYPES)}."
        elif problem := self._choices_problem():
            found["choices"] = problem
        if self.type is QuestionType.TRUE_FALSE and self.answer not in ("", "True", "False"):
            found["answer"] = f"The answer must be True or False, not “{self.answer}”."
        if self.type is QuestionType.CLOZE and (problem := self._gaps_problem()):
            found.setdefault("text", problem)
        if "type" not in found and (problem := self._parts_problem()):
            found["parts"] = problem
        if self.passage and not self.passage.text.strip():
            found["passage"] = "The passage has no text."
        return found

    def _parts_problem(self) -> str:
        if self.parts and not self.type.is_written:
            return f"A question of type {self.type.label.lower()} has no parts."
        if len(self.parts) > MAX_PARTS:
            return f"The question has {len(self.parts)} parts; the limit is {MAX_PARTS}."
        for letter, part in zip(ascii_lowercase, self.parts, strict=False):
            if not part.text.strip():
                return f"Part ({letter}) has no text."
            if part.points is not None and not 0 <= part.points <= 10_000:
                return f"The points of part ({letter}) must be from 0 to 10,000, not {part.points:g}."
            if part.lines is not None and not 0 <= part.lines <= 100:
                return f"The lines of part ({letter}) must be from 0 to 100, not {part.lines}."
        return ""

    def _choices_problem(self) -> str:
        kind = self.type.label.lower()
        if not self.type.has_choices:
            return f"A question of type {kind} has no choices." if self.choices else ""
        if self.type is QuestionType.MATCHING:
            if any(not choice.match for choice in self.choices):
                return "Every item of a matching question needs something to match."
            return "" if any(choice.text for choice in self.choices) else "A matching question needs pairs."
        if len(self.choices) < 2:
            return f"A question of type {kind} needs at least two choices."
        if self.type is QuestionType.MULTIPLE_CHOICE and sum(choice.correct for choice in self.choices) > 1:
            return "Several choices are marked right. Mark one, or make the type multiple answer."
        return ""

    def _gaps_problem(self) -> str:
        marked = {int(number) for number in GAP_MARK.findall(self.text)}
        if not self.gaps:
            return "A fill-in question needs at least one gap, marked [[1]] in its text."
        missing = [number for number in range(1, len(self.gaps) + 1) if number not in marked]
        return f"Gap {missing[0]} is not marked in the text. Put [[{missing[0]}]] there." if missing else ""

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as data that is ready for JSON.

        Empty fields are left out, so that a field added later changes no fingerprint.
        """
        data = asdict(self, dict_factory=_without_empty) | {"type": str(self.type)}
        return data if self.shuffle is None else data | {"shuffle": self.shuffle}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Content":
        """Make a question's content from stored data.

        Args:
            data: What `to_dict` returned. A field that is absent takes its default.

        Returns:
            The content, unchecked.

        Raises:
            TypeError: The data, or one of its choices, has a field that does not exist.
        """
        nested = {
            "choices": tuple(Choice(**{"text": "", **choice}) for choice in data.get("choices", ())),
            "alternatives": tuple(data.get("alternatives", ())),
            "gaps": tuple(
                Gap(tuple(gap.get("answers", ())), tuple(gap.get("options", ())), gap.get("tolerance", ""))
                for gap in data.get("gaps", ())
            ),
            "parts": tuple(Part(**{"text": "", **part}) for part in data.get("parts", ())),
            "passage": Passage(**{"text": "", **data["passage"]}) if data.get("passage") else None,
        }
        return cls(**{"text": "", **data, **nested})


@dataclass(frozen=True)
class Labels:
    """What the engine knows about a question. A label that is not set is None or empty.

    Attributes:
        topics: The ids of its topics. The first is the main topic.
        bloom: Its Bloom level, a key of `BLOOM_LEVELS`.
        steps: The number of moves in its worked solution, from 1 to 1,000.
        points: What it is worth, from 0 to 10,000.
        minutes: How long it takes to answer, from 0 to 10,000.
        source: Where it came from, in at most 1,000 characters.
        rating: How hard the instructor finds it: one of `RATINGS`.
        estimated: The names of those labels that are guesses which nobody has confirmed.
    """

    topics: tuple[str, ...] = ()
    bloom: int | None = None
    steps: int | None = None
    points: float | None = None
    minutes: float | None = None
    source: str = ""
    rating: str = ""
    estimated: tuple[str, ...] = ()

    @property
    def complete(self) -> bool:
        """Whether it has a topic, a Bloom level and steps."""
        return bool(self.topics and self.bloom and self.steps)

    def problems(self) -> dict[str, str]:
        """Check whether these labels can be stored. Missing labels are allowed.

        Returns:
            A message for each field at fault, by the field's name. Empty when all is well.
        """
        found = {}
        if self.bloom is not None and self.bloom not in BLOOM_LEVELS:
            found["bloom"] = f"The Bloom level must be from 1 to 6, not {self.bloom}."
        if self.steps is not None and not 1 <= self.steps <= 1000:
            found["steps"] = f"Steps must be from 1 to 1,000, not {self.steps}."
        for name, value in (("points", self.points), ("minutes", self.minutes)):
            if value is not None and not 0 <= value <= 10_000:
                found[name] = f"{name.title()} must be from 0 to 10,000, not {value:g}."
        if len(self.source) > 1000 or "\0" in self.source:
            found["source"] = "The source must be text of at most 1,000 characters."
        if self.rating not in ("", *RATINGS):
            found["rating"] = f"The rating must be easy, medium or hard, not “{self.rating[:20]}”."
        return found

    def to_dict(self) -> dict[str, Any]:
        """Return the labels, ready for JSON. `rating` and `estimated` are there only if set."""
        data = {**asdict(self), "topics": list(self.topics), "estimated": list(self.estimated)}
        return {name: value for name, value in data.items() if value or name not in ("rating", "estimated")}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Labels":
        """Make labels from stored data.

        Args:
            data: What `to_dict` returned. A field that is absent takes its default.

        Returns:
            The labels, unchecked.

        Raises:
            TypeError: The data has a field that does not exist.
        """
        return cls(**data | {name: tuple(data.get(name, ())) for name in ("topics", "estimated")})


@dataclass(frozen=True)
class Entry:
    """A question on its way into or out of a bank.

    Attributes:
        content: What is asked, and its key.
        labels: Its topics, Bloom level and other labels.
        id: Its id in the file or the bank. Empty if it has none.
        where: Its place in the file, for messages: "questions.csv, row 12".
        warnings: What was guessed or lost in reading it.
        title: Its name in the system that it came from.
        category: Its folders in that system, outermost first.
        excerpt: The blocks of the document or the cells of the row that it was read from, in Markdown.
    """

    content: Content
    labels: Labels = Labels()
    id: str = ""
    where: str = ""
    warnings: tuple[str, ...] = ()
    title: str = ""
    category: tuple[str, ...] = ()
    excerpt: tuple[str, ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True)
class TopicEntry:
    """A topic on its way into or out of a bank.

    Attributes:
        id: What questions and other topics refer to it by.
        name: Its name, as people read it.
        prerequisites: The ids of the topics that must be learnt before it.
        where: Its place in the file, for messages: "topics.csv, row 3".
        unit: The name of its chapter or week. Empty if it has none.
    """

    id: str
    name: str
    prerequisites: tuple[str, ...] = ()
    where: str = ""
    unit: str = ""

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "TopicEntry":
        """Make a topic from its stored fields. One that is absent takes its default."""
        return cls(**data | {"prerequisites": tuple(data.get("prerequisites", ()))})


def _without_empty(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    kept = ((name, value) for name, value in pairs if value or (value == 0 and name in _ZERO_COUNTS))
    return {name: list(value) if isinstance(value, tuple) else value for name, value in kept}
