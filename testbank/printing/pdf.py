"""The paper and its key as PDF files."""

import logging
import math
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from testbank.errors import Invalid
from testbank.printing.compiler import CannotSet, compile_pdf
from testbank.printing.exam import Exam, Item
from testbank.printing.markup import clean, image_name
from testbank.printing.pdf_text import TextSetter, breakable
from testbank.printing.question import Question, arrange_as_plain_text, arrange_exam, letter

logger = logging.getLogger(__name__)

Data = dict[str, Any]
Describe = Callable[[Question, Item, TextSetter], Data]


def paper_pdf(exam: Exam) -> bytes:
    """The student's copy. No answer, solution or note reaches the typesetter."""
    return _print(exam, "paper.typ", _for_student)


def key_pdf(exam: Exam) -> bytes:
    """The answers and solutions, numbered and lettered as on the paper."""
    return _print(exam, "key.typ", _for_marker)


def _for_student(question: Question, item: Item, text: TextSetter) -> Data:
    return {
        "type": question.type,
        "stem": text.blocks([question.stem, *question.gap_options]),
        "hint": question.hint,
        "prompts": [text.blocks([prompt]) for prompt in question.prompts],
        "choices": [[letter(index), text.blocks([choice])] for index, choice in enumerate(question.choices)],
        "lines": _lines_to_answer(question.type, item.points),
    }


def _for_marker(question: Question, item: Item, text: TextSetter) -> Data:
    return {
        "answer": text.blocks(question.answer) if question.answer else None,
        "solution": text.blocks(question.solution) if question.solution else None,
        "note": _words(item.note),
    }


def _lines_to_answer(kind: str, points: float) -> int:
    """Room to write, in lines of handwriting."""
    if kind == "essay":
        return min(3 + math.ceil(1.5 * points), 24)
    if kind in ("short_answer", "numerical"):
        return min(1 + math.ceil(points), 14)
    # A true-or-false question worth several points asks for a reason.
    return min(math.ceil(points), 8) if kind == "true_false" and points > 2 else 0


def _print(exam: Exam, template: str, describe: Describe) -> bytes:
    for number, item in enumerate(exam.items, 1):
        if not 0 <= item.points < math.inf:
            raise Invalid(f"Question {number} cannot be worth {item.points:g} points.")
    with tempfile.TemporaryDirectory(prefix="testbank-") as folder:
        return _Printer(exam, Path(folder), template, describe).pdf()


class _Printer:
    def __init__(self, exam: Exam, folder: Path, template: str, describe: Describe) -> None:
        self.exam, self.folder, self.template, self.describe = exam, folder, template, describe
        self.heading = _heading(exam)
        self.questions = arrange_exam(exam)
        self.text = TextSetter(self._write_images())

    def pdf(self) -> bytes:
        entries = [self._entry(index, question, self.text) for index, question in enumerate(self.questions)]
        try:
            return self._compile(entries)
        except CannotSet:
            pass
        try:
            self._compile([])
            for index in list(self._failing(entries, range(len(entries)))):
                entries[index] = self._simplified(index)
            return self._compile(entries)
        except CannotSet as error:
            raise Invalid(f"The paper cannot be printed: {error}.") from error

    def _write_images(self) -> dict[str, str]:
        """Files are numbered, since a user's name for one could be a path. Typst detects their format."""
        files: dict[str, str] = {}
        for q in self.questions:
            for tree in (q.stem, *q.prompts, *q.choices, *q.gap_options, *q.answer, *q.solution):
                for name in map(image_name, tree.iter("img")):
                    if name and name not in files:
                        files[name] = f"image-{len(files)}"
                        (self.folder / files[name]).write_bytes(self.exam.images[name])
        return files

    def _entry(self, index: int, question: Question, text: TextSetter) -> Data:
        item = self.exam.items[index]
        for warning in question.warnings:
            logger.warning("Question %d: %s", index + 1, warning)
        return {
            "number": index + 1,
            "points": _count(item.points, "point"),
            **self.describe(question, item, text),
        }

    def _compile(self, entries: list[Data]) -> bytes:
        return compile_pdf(self.folder, self.template, {**self.heading, "questions": entries})

    def _failing(self, entries: list[Data], suspects: range) -> Iterator[int]:
        """Find by halving which of the suspects, known to fail together, are to blame."""
        if len(suspects) <= 1:
            yield from suspects
            return
        middle = len(suspects) // 2
        for half in (suspects[:middle], suspects[middle:]):
            try:
                self._compile(entries[half.start : half.stop])
            except CannotSet:
                yield from self._failing(entries, half)

    def _simplified(self, index: int) -> Data:
        """The question without its images or, failing that, as plain text."""
        for question in (self.questions[index], arrange_as_plain_text(self.exam, index)):
            entry = self._entry(index, question, TextSetter({}))
            try:
                self._compile([entry])
            except CannotSet as error:
                reason = error
            else:
                logger.warning("Question %d could not be set in full and was simplified.", index + 1)
                return entry
        raise Invalid(f"Question {index + 1} cannot be printed: {reason}.")


def _heading(exam: Exam) -> Data:
    facts = []
    if exam.date:
        facts.append(["Date", f"{exam.date.day} {exam.date:%B %Y}"])
    if exam.minutes:
        facts.append(["Time allowed", _duration(exam.minutes)])
    facts.append(["Total", _count(sum(item.points for item in exam.items), "point")])
    return {"title": _words(exam.title), "course": _words(exam.course), "facts": facts}


def _words(text: str) -> str:
    return breakable(" ".join(clean(text).split()))


def _duration(minutes: float) -> str:
    hours, rest = divmod(math.ceil(minutes), 60)
    return " ".join(_count(amount, unit) for amount, unit in ((hours, "hour"), (rest, "minute")) if amount)


def _count(amount: float, unit: str) -> str:
    number = f"{amount:,.2f}".rstrip("0").rstrip(".")
    return f"{number} {unit}" if number == "1" else f"{number} {unit}s"
