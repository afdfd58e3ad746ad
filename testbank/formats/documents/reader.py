"""Reads numbered questions from text, or from the lines of a Word document."""

import re
from collections.abc import Callable, Sequence

from testbank.content import Entry, Labels
from testbank.errors import Invalid
from testbank.formats.common.rich_text import Converter
from testbank.formats.documents.blocks import OBJECT, Block, Document
from testbank.formats.documents.draft import QuestionDraft
from testbank.formats.documents.outline import Outline
from testbank.formats.documents.question_blocks import QuestionBlocks
from testbank.formats.documents.question_parser import QuestionParts, find_emphasised
from testbank.formats.documents.questions import read_content
from testbank.formats.documents.strip_markup import exam_lines
from testbank.formats.documents.to_markdown import LineConverter
from testbank.formats.files.source import Source
from testbank.formats.reading import Reading

FindImage = Callable[[str], bytes | None]
_OTHER_TEXT = re.compile(r'\s*+(?:<!doctype html|<html|\{\s*+"|\[\s*+\{)', re.IGNORECASE)
_SAMPLE = 100_000


def recognise(source: Source) -> float:
    """Return how surely the file is numbered text. It is never as sure as a format with its own syntax."""
    if not source.is_plain_text or _OTHER_TEXT.match(source.text):
        return 0
    blocks = Outline(exam_lines(source.text[:_SAMPLE])).blocks
    if any(block.number and (block.has_options or block.answered or block.keyed_choices) for block in blocks):
        return 0.6
    return 0.2 if blocks else 0


def read(source: Source) -> Reading:
    """Return the questions of a text file."""
    lines = exam_lines(source.text)
    return read_lines(lines, f"{source.name}, line", source.find_image)


def read_document(document: Document) -> Reading:
    """Return the questions of a document in any format."""
    reading = read_lines(document.blocks, document.place_name, document.find_image, document.is_styled)
    reading.format = document.format
    reading.notes += document.notes
    return reading


def read_lines(lines: Sequence[Block], unit: str, find_image: FindImage, in_word: bool = False) -> Reading:
    """Return the questions in an exam's lines. `unit` comes before a line's place in messages."""
    reading, outline = Reading("numbered-text"), Outline(lines)
    signs_feedback = any(line.text.startswith("+ ") and not line.code and not line.indent for line in lines)
    parsed: list[tuple[QuestionBlocks, QuestionParts | Invalid]] = []
    for block in outline.blocks:
        try:
            parsed.append((block, QuestionParts(block, signs_feedback)))
        except Invalid as error:
            parsed.append((block, error))
    keyed_by_looks = in_word and any(
        find_emphasised(parts.items)[0] for _, parts in parsed if isinstance(parts, QuestionParts)
    )
    for block, parts in parsed:
        where = f"{unit} {block.place}" + (f" (question {block.number.value})" if block.number else "")
        converter = Converter(reading, find_image)
        try:
            if isinstance(parts, Invalid):
                raise parts
            draft = QuestionDraft(block, parts, LineConverter(converter), keyed_by_looks)
            content = read_content(draft)
        except Invalid as error:
            reading.skip(where, str(error))
            continue
        points, category = parts.fields.get("points"), parts.fields.get("category")
        entry = Entry(
            content,
            Labels(points=float(points.replace(",", ".")) if points else None),
            where=where,
            title=parts.fields.get("title", ""),
            category=(category,) if category else block.category,
        )
        reading.add(entry, [*draft.warnings, *converter.warnings], parts.fields.get("difficulty", ""))
    reading.notes += [f"{unit} {note[0].place} is not a question: {_words(note)}" for note in outline.notes]
    reading.notes += [
        f"{unit} {answer[0].place}: The key's answer for {number} fits no one question, so it was not used: "
        + _words(answer)
        for number, answer in outline.stray_answers
    ]
    if keyless := sum(not entry.content.has_answer for entry in reading.entries if entry.content.choices):
        reading.notes.append(
            f"Questions with choices but no right one marked: {keyless:,}. They come in without a key. "
            "To give one, put * before the right choice's letter, or “Answer: B” below the choices."
        )
    return reading


def _words(lines: Sequence[Block]) -> str:
    return " ".join(line.text for line in lines).replace(OBJECT, "[picture, equation or table]")
