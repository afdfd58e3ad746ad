"""The marker's copy."""

from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from testbank.printing.exam import Exam, Item
from testbank.printing.question import Question, arrange_exam, to_circle
from testbank.printing.word.ooxml import Block, Paragraph, height, keep_together, line
from testbank.printing.word.sheet import Sheet, section_heading


def key_docx(exam: Exam) -> bytes:
    """The answers and solutions, numbered and lettered as on the paper."""
    sheet = Sheet(exam, exam.key_title)
    blocks: list[Block] = [Paragraph("Rule")]
    for item, question in zip(exam.items, arrange_exam(exam), strict=True):
        entry = list(_answered(sheet, item, question))
        keep_together(entry if height(entry) <= sheet.page.lines / 4 else entry[-2:] if item.note else [])
        blocks += [*section_heading(item), *entry]
    return sheet.docx(blocks)


def _answered(sheet: Sheet, item: Item, question: Question) -> Iterator[Block]:
    place, answer = sheet.place_of(question), question.answer
    if question.type == "true_false" and (truth := to_circle(item, sheet.exam.layout)):
        answer = [_words("strong", truth)]
    yield from sheet.numbered(
        item, answer or question.solution or [_words("em", "No answer in the bank")], place
    )
    if answer:
        yield from sheet.writer.blocks(question.solution, replace(place, style="Solution"))
    if item.note:
        yield line("KeyNote", item.note)


def _words(tag: str, text: str) -> Element:
    element = Element(tag)
    element.text = text
    return element
