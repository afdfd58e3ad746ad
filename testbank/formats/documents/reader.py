"""Builds a document's questions from its outline, and accounts for the rest."""

from collections.abc import Sequence
from dataclasses import replace

from testbank.content import Entry, Labels, Passage
from testbank.errors import Invalid
from testbank.formats.common.rich_text import Converter
from testbank.formats.documents.blocks import Block, Document
from testbank.formats.documents.draft import QuestionDraft
from testbank.formats.documents.excerpts import ExcerptConverter, read_excerpt, write_excerpt
from testbank.formats.documents.markers import number_of
from testbank.formats.documents.outline import Outline
from testbank.formats.documents.question_blocks import QuestionBlocks
from testbank.formats.documents.question_parser import QuestionParts, find_emphasised
from testbank.formats.documents.questions import read_content
from testbank.formats.documents.to_markdown import LineConverter
from testbank.formats.reading import LeftOut, Reading, Skipped


def read_document(document: Document) -> Reading:
    """Return the questions of a document in any format."""
    lines, unit = document.blocks, document.place_name
    reading, outline = Reading(document.format), Outline(lines)
    signs_feedback = any(line.text.startswith("+ ") and not line.code and not line.indent for line in lines)
    parsed: list[tuple[QuestionBlocks, QuestionParts | Invalid]] = []
    for block in outline.blocks:
        try:
            parsed.append((block, QuestionParts(block, signs_feedback)))
        except Invalid as error:
            parsed.append((block, error))
    keyed_by_looks = document.is_styled and any(
        find_emphasised(parts.items)[0] for _, parts in parsed if isinstance(parts, QuestionParts)
    )
    places = []
    for block, parts in parsed:
        where = f"{unit} {block.place}" + (f" (question {block.number.value})" if block.number else "")
        converter = LineConverter(Converter(reading, document.find_image))
        excerpt = write_excerpt(block.lines, converter)
        try:
            if isinstance(parts, Invalid):
                raise parts
            entry = _build_entry(QuestionDraft(block, parts, converter, keyed_by_looks))
        except Invalid as error:
            reading.skipped.append(Skipped(where, str(error), excerpt))
            continue
        reading.add(replace(entry, where=where, excerpt=excerpt), (), parts.fields.get("difficulty", ""))
        places.append(block.place)
    converter = LineConverter(Converter(reading, document.find_image))
    for note in outline.notes:
        before = sum(place < note[0].place for place in places)
        where = f"{unit} {note[0].place}"
        reading.left_out.append(LeftOut(where, "Other text", write_excerpt(note, converter), before))
    reading.notes += document.notes
    return reading


def read_question(excerpt: Sequence[str]) -> Entry:
    """Return the one question that some lines of excerpts make. Their pictures' links are kept.

    Raises:
        Invalid: The lines make no sound question.
    """
    lines: list[Block] = read_excerpt(excerpt)
    if not lines:
        raise Invalid("The question has no text.")
    if number := number_of(lines[0]):
        lines[0] = lines[0].cut(number.end)
    block = QuestionBlocks(0, number, lines)
    entry = _build_entry(QuestionDraft(block, QuestionParts(block, False), ExcerptConverter(), False))
    if problems := entry.content.problems() | entry.labels.problems():
        raise Invalid(" ".join(problems.values()))
    return replace(entry, excerpt=tuple(excerpt))


def _build_entry(draft: QuestionDraft) -> Entry:
    content, block, fields = read_content(draft), draft.block, draft.parts.fields
    if passage := draft.converter.text(block.passage):
        content = replace(content, passage=Passage(passage))
    points, category = fields.get("points"), fields.get("category")
    given = [warning for line in (*block.lines, *block.passage) for warning in line.warnings]
    return Entry(
        content,
        Labels(points=float(points.replace(",", ".")) if points else None),
        warnings=tuple(dict.fromkeys([*draft.warnings, *given, *draft.converter.warnings])),
        title=fields.get("title", ""),
        category=(category,) if category else block.category,
    )
