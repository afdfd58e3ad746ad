"""Splits an Aiken file into chunks of one question each.

Empty lines mean little in real files, so what follows a line decides its role.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from testbank.formats.common.rating_words import read_difficulty_line
from testbank.question_types import QuestionType

# Extended Aiken names the type on a line above the question.
TYPE_KEYWORDS = {
    "multichoice": QuestionType.MULTIPLE_CHOICE,
    "truefalse": QuestionType.TRUE_FALSE,
    "shortanswer": QuestionType.SHORT_ANSWER,
    "numerical": QuestionType.NUMERICAL,
    "essay": QuestionType.ESSAY,
    "cloze": QuestionType.CLOZE,
    "order": QuestionType.ORDERING,
    "matching": QuestionType.MATCHING,
}
_KEYWORDS = {*TYPE_KEYWORDS, "description", "category"}
NUMBER = re.compile(r"(?:Q(?:uestion)? ?\d{1,6} ?[.):]|\d{1,6}[.)](?=\s|[^\W\d_]{2}))\s*+", re.IGNORECASE)
CODE_FENCES = {"<pre>": "</pre>", "```": "```"}
# Moodle needs no space after a capital's label. “A.D. 43” is still not a choice.
_CHOICE = re.compile(r"(\(?)([A-Z](?=\)|\.(?![A-Z]\.))|[a-z](?=[.)]\s))([.)])\s*+(.*)")
_ANSWER = re.compile(r"((?:correct )?answers?) *+[:：]\s*+(.*)", re.IGNORECASE)
_FEEDBACK = re.compile(r"(?:(?:feedback|explanation|rationale|solution) ?:|gfeed\.)\s*+(.*)", re.IGNORECASE)


class AikenLine(NamedTuple):
    """A line of the file, with its number."""

    number: int
    text: str


@dataclass
class AikenChoice:
    """A lettered choice, with the lines that continue it."""

    label: str
    style: str  # how its label is written: "A)", "(a)"
    lines: list[str]
    first: AikenLine


@dataclass
class AikenChunk:
    """The lines of one question, category or stray paragraph, sorted by role."""

    line: int
    keyword: str = ""  # the line above it that names its type, if any
    stem: list[list[AikenLine]] = field(default_factory=list)  # its paragraphs
    options: list[AikenChoice] = field(default_factory=list)
    answer: str | None = None
    answer_word: str = ""
    difficulty: str = ""
    feedback: list[str] = field(default_factory=list)


def split_chunks(text: str) -> Iterator[AikenChunk]:
    """Yield the file's chunks in order."""
    cutter = _Splitter()
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        cutter.take(AikenLine(number, line.rstrip()), lines[number].strip() if number < len(lines) else "")
        yield from cutter.finished
        cutter.finished.clear()
    cutter.start(0)
    yield from cutter.finished


def find_fence_closer(line: str) -> str:
    """Return what closes the block of code that this line opens, or "" if it opens none."""
    bare = line.strip()
    return CODE_FENCES.get("```" if re.fullmatch(r"```\w*", bare) else bare, "")


class _Splitter:
    """Takes the lines one at a time, and collects the chunks that they finish."""

    def __init__(self) -> None:
        self.finished: list[AikenChunk] = []
        self.chunk = AikenChunk(0)
        self.loose: list[list[AikenLine]] = []  # paragraphs whose role the next marked line will show
        self.attached = False  # whether the first of them follows a marked line directly
        self.parted = True
        self.closer = ""

    def take(self, line: AikenLine, following: str) -> None:
        bare, chunk = line.text.strip(), self.chunk
        answer = _ANSWER.match(bare)
        if self.closer and not (answer and answer[1] == "ANSWER"):
            self.closer = "" if bare == self.closer else self.closer
            self._hold(line)
            return
        self.closer = ""
        if not bare:
            self.parted = True
            return
        between = self.parted or (chunk.answer is not None and not self.loose)
        if bare in _KEYWORDS and between and following and not _CHOICE.match(following):
            self.start(line.number, bare)
        elif answer and not self._is_prompt(answer, following):
            self._take_answer(line, answer)
        elif self._has_body() and not (self.parted or self.loose) and (stated := read_difficulty_line(bare)):
            chunk.difficulty = stated
        elif (feedback := _FEEDBACK.match(bare)) and self._takes_feedback():
            self._attach_loose()
            chunk.feedback.append(feedback[1])
        elif not ((choice := _CHOICE.match(bare)) and self._take_choice(line, choice)):
            self.closer = find_fence_closer(bare)
            self._hold(line)
        self.parted = False

    def start(self, number: int, keyword: str = "") -> None:
        """End the current chunk, and any text that stands after it, and begin another."""
        if self._has_body():
            self._start_from_loose(keep_last=self.chunk.answer is not None and not self.chunk.feedback)
        self._attach_loose()
        self._finish(AikenChunk(number, keyword))

    def _has_body(self) -> bool:
        return bool(self.chunk.options or self.chunk.feedback) or self.chunk.answer is not None

    def _hold(self, line: AikenLine) -> None:
        if not self.loose:
            self.attached = not self.parted
        if self.parted or not self.loose:
            self.loose.append([])
        self.loose[-1].append(line)

    def _attach_loose(self) -> None:
        """Give the loose text to the current question."""
        chunk = self.chunk
        if chunk.feedback or chunk.options:
            lines = chunk.feedback or chunk.options[-1].lines
            lines += [line.text for paragraph in self.loose for line in paragraph]
        else:
            chunk.stem += self.loose
        self.loose = []

    def _start_from_loose(self, keep_last: bool = True) -> None:
        """Begin the next question with the loose text, but for a paragraph that continues this one."""
        runs_on = self.attached and len(self.loose) > keep_last
        runs_on = runs_on and (self.chunk.answer is None or bool(self.chunk.feedback))
        self.loose, rest = self.loose[:runs_on], self.loose[runs_on:]
        self._attach_loose()
        self._finish(AikenChunk(0, stem=rest))

    def _finish(self, following: AikenChunk) -> None:
        chunk = self.chunk
        if chunk.stem and not chunk.keyword:
            chunk.line = chunk.stem[0][0].number
        if chunk.keyword or chunk.stem or self._has_body():
            self.finished.append(chunk)
        self.chunk = following

    def _is_prompt(self, answer: re.Match[str], following: str) -> bool:
        """Whether this is a bare “Answers:” that introduces the choices."""
        return not answer[2] and not self.chunk.options and bool(_CHOICE.match(following))

    def _takes_feedback(self) -> bool:
        if self.chunk.answer is not None and self.loose and not self.chunk.feedback:
            return False
        return bool(self.chunk.keyword) or (self._has_body() and (len(self.loose) <= self.attached))

    def _take_answer(self, line: AikenLine, answer: re.Match[str]) -> None:
        if self.chunk.answer is not None or (self.chunk.options and len(self.loose) > self.attached):
            self._start_from_loose()
        self._attach_loose()
        self.chunk.line = self.chunk.line or line.number
        self.chunk.answer_word, self.chunk.answer = answer[1], answer[2]

    def _take_choice(self, line: AikenLine, choice: re.Match[str]) -> bool:
        """Add a choice. Return False if the line is only text, as in “E. coli is…”."""
        bracket, letter, mark, text = choice.groups()
        style = bracket + ("A" if letter.isupper() else "a") + mark
        chunk = self.chunk
        listing = bool(chunk.options) and chunk.answer is None and not chunk.feedback
        if letter not in "Aa":
            if not listing:
                return False
            last = chunk.options[-1]
            in_turn = ord(letter.upper()) == ord(last.label) + 1
            if not in_turn and (style != last.style or self.loose or self.parted):
                return False
        elif chunk.keyword not in ("", "multichoice", "truefalse") and not self._has_body():
            if len(self.loose) < 2:
                return False
            last_paragraph = self.loose.pop()
            self._attach_loose()
            self._finish(AikenChunk(0, stem=[last_paragraph]))
        elif listing and len(self.loose) <= self.attached and self._were_statements(style):
            # What looked like choices was part of the question.
            lines = [
                AikenLine(each.first.number, text) for each in chunk.options for text in _restore_lines(each)
            ]
            chunk.stem = chunk.stem or [[]]
            chunk.stem[-1] += lines + [line for paragraph in self.loose for line in paragraph]
            chunk.options, self.loose = [], []
        elif self._has_body() and (self.loose or not listing or self.parted):
            self._start_from_loose()
        self._attach_loose()
        self.chunk.line = self.chunk.line or line.number
        self.chunk.options.append(AikenChoice(letter.upper(), style, [text], line))
        return True

    def _were_statements(self, style: str) -> bool:
        options = self.chunk.options
        return style != options[0].style or (len(options) == 1 and not self.chunk.stem and not self.loose)


def _restore_lines(option: AikenChoice) -> list[str]:
    return [option.first.text, *option.lines[1:]]
