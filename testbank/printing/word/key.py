"""The marker's copy."""

from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from testbank.printing.exam import Exam, Item
from testbank.printing.question import Question, arrange_exam, to_circle
from testbank.printing.word.ooxml import Block, Paragraph, Table, height, keep_together, line, runs
from testbank.printing.word.sheet import BOLD, Sheet, section_heading


def key_docx(exam: Exam) -> bytes:
    """The answers and solutions, numbered and lettered as on the paper."""
    sheet = Sheet(exam, exam.key_title)
    blocks: list[Block] = [*_at_a_glance(sheet), Paragraph("Rule")]
    for item, question in zip(exam.items, arrange_exam(exam), strict=True):
        entry = list(_answered(sheet, item, question))
        keep_together(entry if height(entry) <= sheet.page.lines / 4 else entry[-2:] if item.note else [])
        blocks += [*section_heading(item), *entry]
    return sheet.docx(blocks)


def _at_a_glance(sheet: Sheet) -> list[Block]:
    """The letters of the choice questions, to mark a pile of papers by."""
    exam, room = sheet.exam, sheet.page.text_width
    answers = [
        (f"{number}. ", circled)
        for number, item in enumerate(exam.items, 1)
        if (circled := to_circle(item, exam.layout))
    ]
    if not answers:
        return []
    widths = sorted(sheet.cell_width([number + circled]) for number, circled in answers)
    usual = widths[int(0.8 * (len(widths) - 1))]  # the few that are wider wrap
    count = next((count for count in (10, 5, 4, 2) if count * usual <= room), 1)
    width, count = room // count, min(count, len(answers))
    cells: list[list[Block]] = [
        [Paragraph("TableText", [*runs(number), *runs(circled, BOLD)])] for number, circled in answers
    ]
    cells += [[Paragraph("TableText")]] * (-len(cells) % count)
    rows = [cells[start : start + count] for start in range(0, len(cells), count)]
    return [
        Paragraph("Instructions", runs("Answers at a glance", BOLD), keep=True),
        Paragraph("TableGap", keep=True),
        Table("TableGrid", [width] * count, rows),
    ]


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
