"""Sets an exam with a Typst template, and gets round whatever in it cannot be set."""

import logging
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar
from xml.etree.ElementTree import Element

from testbank.content import Content
from testbank.errors import Invalid
from testbank.printing.exam import Exam, Item
from testbank.printing.markup.trees import image_name, prose, reads_right_to_left
from testbank.printing.pdf.compiler import CannotSet, compile_pdf
from testbank.printing.pdf.heading import heading_data, one_line
from testbank.printing.pdf.print_check import damaged_images, failing
from testbank.printing.pdf.text import TextSetter
from testbank.printing.question import Question, arrange_as_plain_text, arrange_exam

log = logging.getLogger(__name__)

Data = dict[str, Any]
T = TypeVar("T")


@dataclass(frozen=True)
class Problem:
    """`number` is the question's on the paper, or None for the heading and the instructions."""

    number: int | None
    message: str


@dataclass(frozen=True)
class Template:
    """A document: its file in typst/, its data apart from the questions, and its data for one question."""

    file: str
    front: Callable[[Exam], Data]
    entry: Callable[[Exam, Item, Question, TextSetter], Data]
    shows_instructions: bool


def trees_of(question: Question) -> list[Element]:
    asked = [question.stem, *question.prompts, *question.choices, *question.gap_options]
    return [*asked, *question.answer, *question.solution]


@contextmanager
def typesetter(exam: Exam) -> Iterator["Typesetter"]:
    exam.check_points()
    with tempfile.TemporaryDirectory(prefix="testbank-") as folder:
        yield Typesetter(exam, Path(folder))


class Typesetter:
    """Its `texts` are the questions and then the instructions, which are read and rescued in the same way."""

    def __init__(self, exam: Exam, folder: Path) -> None:
        self.exam, self.folder = exam, folder
        self.problems: list[Problem] = []
        self.heading = heading_data(exam, folder)
        instructions = exam.instructions
        self._places = {text: index for index, text in enumerate(instructions, len(exam.items))}
        self._whole = replace(exam, items=[*exam.items, *(Item(Content(text), 0) for text in instructions)])
        self.texts = arrange_exam(self._whole)
        self._files = self._write_images()
        if exam.layout.logo and not self.heading["logo"]:
            self._note(Problem(None, "The logo is missing or damaged, and is left out."))
        for index, text in enumerate(self.texts):
            for warning in text.warnings:
                self.report(index, warning)

    def set(self, template: Template, compile: Callable[[Path, str, Data], T]) -> T:
        everything = range(len(self.texts))
        try:
            return compile(self.folder, template.file, self._data(template, everything))
        except CannotSet:
            pass
        try:
            self._drop_damaged_images()
            self._try(template, [])
            for index in list(failing(everything, lambda some: self._try(template, some))):
                self._simplify(template, index)
            return compile(self.folder, template.file, self._data(template, everything))
        except CannotSet as error:
            raise Invalid(f"The paper cannot be printed: {error}.") from error

    def report(self, index: int, message: str) -> None:
        if index < len(self.exam.items):
            self._note(Problem(index + 1, message))
        else:
            self._note(Problem(None, f"In the instructions: {message}"))

    def _note(self, problem: Problem) -> None:
        if problem not in self.problems:
            self.problems.append(problem)
            log.warning("%s%s", f"Question {problem.number}: " if problem.number else "", problem.message)

    def _images_in(self, index: int) -> list[str]:
        images = (image for tree in trees_of(self.texts[index]) for image in tree.iter("img"))
        return [name for name in map(image_name, images) if name]

    def _write_images(self) -> dict[str, str]:
        """Files are numbered, since a user's name for one could be a path. Typst detects their format."""
        names = dict.fromkeys(name for index in range(len(self.texts)) for name in self._images_in(index))
        files = {name: f"image-{number}" for number, name in enumerate(names)}
        for name, file in files.items():
            (self.folder / file).write_bytes(self.exam.images[name])
        return files

    def _drop_damaged_images(self) -> None:
        names = {file: name for name, file in self._files.items()}
        for name in [names[file] for file in damaged_images(self.folder, list(names))]:
            del self._files[name]
            for index in range(len(self.texts)):
                if name in self._images_in(index):
                    self.report(index, f"The image images/{name} is damaged, and a note takes its place.")

    def _simplify(self, template: Template, index: int) -> None:
        self.texts[index] = arrange_as_plain_text(self._whole, index)
        try:
            self._try(template, [index])
        except CannotSet as error:
            what = f"Question {index + 1}" if index < len(self.exam.items) else "The instructions"
            raise Invalid(f"{what} cannot be printed: {error}.") from error
        for warning in self.texts[index].warnings:
            self.report(index, warning)

    def _try(self, template: Template, indexes: Sequence[int]) -> None:
        compile_pdf(self.folder, template.file, self._data(template, indexes, alone=True))

    def _data(self, template: Template, indexes: Sequence[int], *, alone: bool = False) -> Data:
        """With `alone`, only the texts at `indexes` are set, and instructions among them stand first."""
        exam, sections = self.exam, _sections(self.exam)
        setter = TextSetter(self._files, rtl=self.heading["rtl"])

        def instructions(*places: int | None) -> Data | None:
            stems = [self.texts[place].stem for place in places if place is not None]
            if not (stems and template.shows_instructions):
                return None
            text = setter.running_as(prose(stems[0]))
            return {"text": text.blocks(stems), "rtl": text.rtl}

        entries = []
        for index in (index for index in indexes if index < len(exam.items)):
            item, question, section = exam.items[index], self.texts[index], sections.get(index)
            if section and item.opens and not alone:
                section["instructions"] = instructions(self._places.get(item.opens.instructions))
            text = setter.running_as(prose(question.stem))
            entry = template.entry(exam, item, question, text)
            entries.append({"number": index + 1, "section": section, "rtl": text.rtl, **entry})
        chosen = [index for index in indexes if index >= len(exam.items)]
        front = instructions(*chosen) if alone else instructions(self._places.get(exam.layout.instructions))
        return {**self.heading, **template.front(exam), "instructions": front, "questions": entries}


def _sections(exam: Exam) -> dict[int, Data]:
    """Each section's title and points, by the index of its first question."""
    starts = [(index, item.opens) for index, item in enumerate(exam.items) if item.opens]
    ends = [*(index for index, _ in starts[1:]), len(exam.items)]
    return {
        start: {
            "title": one_line(section.title),
            "points": one_line(exam.layout.count(sum(i.points for i in exam.items[start:end]), "point")),
            "rtl": reads_right_to_left(section.title),
            "instructions": None,
        }
        for (start, section), end in zip(starts, ends, strict=False)
    }
