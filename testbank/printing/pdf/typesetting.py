"""Typesets an exam with a Typst template, and puts a stand-in for whatever Typst refuses."""

import logging
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from testbank.errors import Invalid
from testbank.printing.exam import Exam, Item
from testbank.printing.markup.trees import get_image_name, get_prose, reads_right_to_left
from testbank.printing.passages import PlacedPassage, place_passages
from testbank.printing.pdf.heading import make_heading_data, prepare_line
from testbank.printing.pdf.pictures import scale_picture
from testbank.printing.pdf.print_check import find_damaged_images, find_failures
from testbank.printing.pdf.text import TextWriter
from testbank.printing.question import (
    PrintedQuestion,
    append_shared_texts,
    arrange_as_plain_text,
    arrange_exam,
    list_shared_texts,
)
from testbank.printing.typst.compiler import TypstFailed, compile_pdf

log = logging.getLogger(__name__)

Data = dict[str, Any]
T = TypeVar("T")


@dataclass(frozen=True)
class Problem:
    """Something that will not print as its author meant.

    Attributes:
        number: The question's number on the paper, from 1. None for the heading, the instructions or
            the exam as a whole. A passage's problem has the number of its first question.
        message: What is wrong, in plain text.
    """

    number: int | None
    message: str


@dataclass(frozen=True)
class Template:
    """One kind of document, and how its data is made.

    Attributes:
        file: Its Typst file.
        front: Makes the data that belongs to no one question.
        entry: Makes the data for one question.
        shows_instructions: Whether it prints the instructions of the paper and its sections.
    """

    file: Path
    front: Callable[[Exam], Data]
    entry: Callable[[Exam, Item, PrintedQuestion, TextWriter], Data]
    shows_instructions: bool


@contextmanager
def open_typesetter(exam: Exam) -> Iterator["Typesetter"]:
    """Check the exam's points, and give a `Typesetter` a temporary folder to work in."""
    exam.check_points()
    with tempfile.TemporaryDirectory(prefix="testbank-") as folder:
        yield Typesetter(exam, Path(folder))


class Typesetter:
    """Typesets one exam, and collects its `problems`.

    Its `texts` are the questions and then the shared texts, since all are parsed and repaired alike.
    """

    def __init__(self, exam: Exam, folder: Path) -> None:
        self.exam, self.folder = exam, folder
        self.problems: list[Problem] = []
        self.heading = make_heading_data(exam, folder)
        self._places = {text: index for index, text in enumerate(list_shared_texts(exam), len(exam.items))}
        self._passages = place_passages(exam)
        self._whole = append_shared_texts(exam)
        self.texts = arrange_exam(self._whole)
        self._ratios: dict[str, tuple[float, float]] = {}  # of the pictures that were scaled down, by file
        self._files = self._write_images()
        if exam.layout.logo and not self.heading["logo"]:
            self._record_problem(Problem(None, "The logo is missing or damaged, and is left out."))
        for index, text in enumerate(self.texts):
            for warning in text.warnings:
                self.report_problem(index, warning)

    def typeset_document(self, template: Template, compile: Callable[[Path, Path, Data], T]) -> T:
        """Typeset a template, and return what `compile` makes of it.

        If Typst refuses, drop damaged images, print the texts at fault as typed, and try again. Raise
        `Invalid` if that fails too.
        """
        everything = range(len(self.texts))
        try:
            return compile(self.folder, template.file, self._make_data(template, everything))
        except TypstFailed:
            pass
        try:
            self._drop_damaged_images()
            self._try_texts(template, [])
            for index in list(find_failures(everything, lambda some: self._try_texts(template, some))):
                self._fall_back_to_plain_text(template, index)
            return compile(self.folder, template.file, self._make_data(template, everything))
        except TypstFailed as error:
            raise Invalid(f"The paper cannot be printed: {error}.") from error

    def report_problem(self, index: int, message: str) -> None:
        """Record a problem with the text at `index`."""
        if index < len(self.exam.items):
            self._record_problem(Problem(index + 1, message))
        elif passage := self._find_passage(index):
            self._record_problem(Problem(passage.first, f"In the passage: {message}"))
        else:
            self._record_problem(Problem(None, f"In the instructions: {message}"))

    def _find_passage(self, index: int) -> PlacedPassage | None:
        """Return the first printing of the text at `index`, if it is a passage."""
        return next((one for one in self._passages.values() if self._places[one.text] == index), None)

    def _record_problem(self, problem: Problem) -> None:
        if problem not in self.problems:
            self.problems.append(problem)
            # Not the message, which quotes the paper or its key.
            place = f"Question {problem.number}" if problem.number else "The heading or instructions"
            log.warning("%s will not print as written", place)

    def _list_images(self, index: int) -> list[str]:
        images = (image for tree in self.texts[index].trees for image in tree.iter("img"))
        return [name for name in map(get_image_name, images) if name]

    def _write_images(self) -> dict[str, str]:
        """Write the images into the folder, and return each one's file by its name.

        Files are numbered, since a user's name for one could be a path. Typst detects their format.
        """
        names = dict.fromkeys(name for index in range(len(self.texts)) for name in self._list_images(index))
        files = {name: f"image-{number}" for number, name in enumerate(names)}
        for name, file in files.items():
            data = self.exam.images[name]
            if scaled := scale_picture(data, self.exam.layout.large_print):
                data, self._ratios[file] = scaled.data, scaled.ratios
            (self.folder / file).write_bytes(data)
        return files

    def _drop_damaged_images(self) -> None:
        names = {file: name for name, file in self._files.items()}
        for name in [names[file] for file in find_damaged_images(self.folder, list(names))]:
            del self._files[name]
            for index in range(len(self.texts)):
                if name in self._list_images(index):
                    self.report_problem(
                        index, f"The image images/{name} is damaged, and a note takes its place."
                    )

    def _fall_back_to_plain_text(self, template: Template, index: int) -> None:
        self.texts[index] = arrange_as_plain_text(self._whole, index)
        try:
            self._try_texts(template, [index])
        except TypstFailed as error:
            what = f"Question {index + 1}" if index < len(self.exam.items) else "The instructions"
            if passage := self._find_passage(index):
                what = f"The passage above question {passage.first}"
            raise Invalid(f"{what} cannot be printed: {error}.") from error
        for warning in self.texts[index].warnings:
            self.report_problem(index, warning)

    def _try_texts(self, template: Template, indexes: Sequence[int]) -> None:
        compile_pdf(self.folder, template.file, self._make_data(template, indexes, alone=True))

    def _make_data(self, template: Template, indexes: Sequence[int], *, alone: bool = False) -> Data:
        """Make a template's data for the texts at `indexes`.

        With `alone`, for a trial, only those texts are included, and shared ones among them stand first.
        """
        exam, sections = self.exam, _describe_sections(self.exam)
        writer = TextWriter(self._files, rtl=self.heading["rtl"])

        def write_instructions(*places: int | None) -> Data | None:
            stems = [self.texts[place].stem for place in places if place is not None]
            if not (stems and (template.shows_instructions or alone)):
                return None
            text = writer.match_direction(get_prose(stems[0]))
            return {"text": text.write_blocks(stems), "rtl": text.rtl}

        entries = []
        for index in (index for index in indexes if index < len(exam.items)):
            item, question, section = exam.items[index], self.texts[index], sections.get(index)
            if section and item.opens and not alone:
                section["instructions"] = write_instructions(self._places.get(item.opens.instructions))
            text = writer.match_direction(question.prose)
            entry = template.entry(exam, item, question, text)
            entry["passage"] = None if alone else self._write_passage(index, writer)
            entries.append({"number": index + 1, "section": section, "rtl": text.rtl, **entry})
        chosen = [index for index in indexes if index >= len(exam.items)]
        front = (
            write_instructions(*chosen)
            if alone
            else write_instructions(self._places.get(exam.layout.instructions))
        )
        body = {"instructions": front, "questions": entries, "picture_ratios": self._ratios}
        return {**self.heading, **template.front(exam), **body}

    def _write_passage(self, index: int, writer: TextWriter) -> Data | None:
        """Make the data of the passage that stands above the question at `index`, if one does."""
        if not (passage := self._passages.get(index)):
            return None
        tree = self.texts[self._places[passage.text]].stem
        text = writer.match_direction(get_prose(tree))
        return {
            "lead": prepare_line("".join(map(str, passage.split_lead(self.exam.layout)))),
            "blocks": [text.write_blocks([block]) for block in list(tree) or [tree]],
            "rtl": text.rtl,
        }


def _describe_sections(exam: Exam) -> dict[int, Data]:
    """Return each section's title and points, by the index of its first question."""
    starts = [(index, item.opens) for index, item in enumerate(exam.items) if item.opens]
    ends = [*(index for index, _ in starts[1:]), len(exam.items)]
    return {
        start: {
            "title": prepare_line(section.title),
            "points": prepare_line(exam.layout.count(sum(i.points for i in exam.items[start:end]), "point")),
            "rtl": reads_right_to_left(section.title),
            "instructions": None,
        }
        for (start, section), end in zip(starts, ends, strict=False)
    }
