"""Cuts an Aiken file into questions. Empty lines mean little, so what follows a line decides its role."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

# Extended Aiken names the type on a line above the question.
KINDS = {
    "multichoice": "multiple_choice",
    "truefalse": "true_false",
    "shortanswer": "short_answer",
    "numerical": "numerical",
    "essay": "essay",
    "cloze": "cloze",
    "order": "ordering",
    "matching": "matching",
    "description": "description",
    "category": "category",
}
NUMBER = re.compile(r"(?:Q(?:uestion)? ?\d{1,6} ?[.):]|\d{1,6}[.)](?=\s|[^\W\d_]{2}))\s*+", re.IGNORECASE)
CODE_FENCES = {"<pre>": "</pre>", "```": "```"}
# Moodle needs no space after a capital's label. “A.D. 43” is still not a choice.
_CHOICE = re.compile(r"(\(?)([A-Z](?=\)|\.(?![A-Z]\.))|[a-z](?=[.)]\s))([.)])\s*+(.*)")
_ANSWER = re.compile(r"((?:correct )?answers?) *+[:：]\s*+(.*)", re.IGNORECASE)
_FEEDBACK = re.compile(r"(?:(?:feedback|explanation|rationale|solution) ?:|gfeed\.)\s*+(.*)", re.IGNORECASE)


class Line(NamedTuple):
    number: int
    text: str


@dataclass
class Option:
    label: str
    style: str  # how its label is written: "A)", "(a)"
    lines: list[str]
    first: Line


@dataclass
class Item:
    line: int
    kind: str = ""
    stem: list[list[Line]] = field(default_factory=list)  # its paragraphs
    options: list[Option] = field(default_factory=list)
    answer: str | None = None
    answer_word: str = ""
    feedback: list[str] = field(default_factory=list)


def items(text: str) -> Iterator[Item]:
    cutter = _Cutter()
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        cutter.take(Line(number, line.rstrip()), lines[number].strip() if number < len(lines) else "")
        yield from cutter.finished
        cutter.finished.clear()
    cutter.start(0)
    yield from cutter.finished


def fence(line: str) -> str:
    """What closes the block of code that this line opens, if it opens one."""
    bare = line.strip()
    return CODE_FENCES.get("```" if re.fullmatch(r"```\w*", bare) else bare, "")


class _Cutter:
    def __init__(self) -> None:
        self.finished: list[Item] = []
        self.item = Item(0)
        self.loose: list[list[Line]] = []  # paragraphs whose role the next marked line will show
        self.attached = False  # whether the first of them follows a marked line directly
        self.parted = True
        self.closer = ""

    def take(self, line: Line, following: str) -> None:
        bare, item = line.text.strip(), self.item
        answer = _ANSWER.match(bare)
        if self.closer and not (answer and answer[1] == "ANSWER"):
            self.closer = "" if bare == self.closer else self.closer
            self._hold(line)
            return
        self.closer = ""
        if not bare:
            self.parted = True
            return
        between = self.parted or (item.answer is not None and not self.loose)
        if bare in KINDS and between and following and not _CHOICE.match(following):
            self.start(line.number, KINDS[bare])
        elif answer and not self._is_prompt(answer, following):
            self._answer(line, answer)
        elif (feedback := _FEEDBACK.match(bare)) and self._takes_feedback():
            self._settle()
            item.feedback.append(feedback[1])
        elif not ((choice := _CHOICE.match(bare)) and self._choice(line, choice)):
            self.closer = fence(bare)
            self._hold(line)
        self.parted = False

    def start(self, number: int, kind: str = "") -> None:
        """End the question, and any text that stands after it."""
        if self._has_body():
            self._turn(keep_last=self.item.answer is not None and not self.item.feedback)
        self._settle()
        self._finish(Item(number, kind))

    def _has_body(self) -> bool:
        return bool(self.item.options or self.item.feedback) or self.item.answer is not None

    def _hold(self, line: Line) -> None:
        if not self.loose:
            self.attached = not self.parted
        if self.parted or not self.loose:
            self.loose.append([])
        self.loose[-1].append(line)

    def _settle(self) -> None:
        """The loose text belongs to this question."""
        item = self.item
        if item.feedback or item.options:
            lines = item.feedback or item.options[-1].lines
            lines += [line.text for paragraph in self.loose for line in paragraph]
        else:
            item.stem += self.loose
        self.loose = []

    def _turn(self, keep_last: bool = True) -> None:
        """The loose text begins the next question, but for a paragraph that runs on from this one."""
        runs_on = self.attached and len(self.loose) > keep_last
        runs_on = runs_on and (self.item.answer is None or bool(self.item.feedback))
        self.loose, rest = self.loose[:runs_on], self.loose[runs_on:]
        self._settle()
        self._finish(Item(0, stem=rest))

    def _finish(self, following: Item) -> None:
        item = self.item
        if item.stem and not item.kind:
            item.line = item.stem[0][0].number
        if item.kind or item.stem or self._has_body():
            self.finished.append(item)
        self.item = following

    def _is_prompt(self, answer: re.Match[str], following: str) -> bool:
        """A bare “Answers:” may introduce the choices."""
        return not answer[2] and not self.item.options and bool(_CHOICE.match(following))

    def _takes_feedback(self) -> bool:
        if self.item.answer is not None and self.loose and not self.item.feedback:
            return False
        return bool(self.item.kind) or (self._has_body() and (len(self.loose) <= self.attached))

    def _answer(self, line: Line, answer: re.Match[str]) -> None:
        if self.item.answer is not None or (self.item.options and len(self.loose) > self.attached):
            self._turn()
        self._settle()
        self.item.line = self.item.line or line.number
        self.item.answer_word, self.item.answer = answer[1], answer[2]

    def _choice(self, line: Line, choice: re.Match[str]) -> bool:
        """False if it is only text, as in “E. coli is…”."""
        bracket, letter, mark, text = choice.groups()
        style = bracket + ("A" if letter.isupper() else "a") + mark
        item = self.item
        listing = bool(item.options) and item.answer is None and not item.feedback
        if letter not in "Aa":
            if not listing:
                return False
            last = item.options[-1]
            in_turn = ord(letter.upper()) == ord(last.label) + 1
            if not in_turn and (style != last.style or self.loose or self.parted):
                return False
        elif item.kind not in ("", "multiple_choice", "true_false") and not self._has_body():
            if len(self.loose) < 2:
                return False
            last_paragraph = self.loose.pop()
            self._settle()
            self._finish(Item(0, stem=[last_paragraph]))
        elif listing and len(self.loose) <= self.attached and self._were_statements(style):
            # What looked like choices was part of the question.
            lines = [Line(each.first.number, text) for each in item.options for text in _typed(each)]
            item.stem = item.stem or [[]]
            item.stem[-1] += lines + [line for paragraph in self.loose for line in paragraph]
            item.options, self.loose = [], []
        elif self._has_body() and (self.loose or not listing or self.parted):
            self._turn()
        self._settle()
        self.item.line = self.item.line or line.number
        self.item.options.append(Option(letter.upper(), style, [text], line))
        return True

    def _were_statements(self, style: str) -> bool:
        options = self.item.options
        return style != options[0].style or (len(options) == 1 and not self.item.stem and not self.loose)


def _typed(option: Option) -> list[str]:
    return [option.first.text, *option.lines[1:]]
