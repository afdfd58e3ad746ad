"""Writes the key as a Word file."""

from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from testbank.printing.exam import Exam, Item
from testbank.printing.question import PrintedQuestion, arrange_exam, format_circled_answer
from testbank.printing.word.document import BOLD, ExamDocument, write_section_heading
from testbank.printing.word.ooxml import (
    Block,
    Paragraph,
    Table,
    estimate_height,
    keep_together,
    make_plain_paragraph,
    make_runs,
)


def key_docx(exam: Exam) -> bytes:
    """Write the answers and solutions as a Word file, numbered and lettered as on the paper.

    Args:
        exam: The exam whose key to write.

    Returns:
        The bytes of the .docx file.

    Raises:
        Invalid: A question's points are negative or not finite.
    """
    exam = exam.deduct_dropped()
    document = ExamDocument(exam, exam.key_title)
    blocks: list[Block] = [*_write_answer_grid(document), Paragraph("Rule")]
    for index, (item, question) in enumerate(zip(exam.items, arrange_exam(exam), strict=True)):
        entry = list(_write_answer(document, index + 1, item, question))
        keep_together(
            entry if estimate_height(entry) <= document.page.lines / 4 else entry[-2:] if item.note else []
        )
        blocks += [*write_section_heading(item), *document.write_passage(index), *entry]
    return document.finish_file(blocks)


def _write_answer_grid(document: ExamDocument) -> list[Block]:
    """Write a grid of the answers that students circle, for marking a pile of papers quickly."""
    exam, room = document.exam, document.page.text_width
    answers = [
        (f"{number}. ", circled)
        for number, item in enumerate(exam.items, 1)
        if (circled := format_circled_answer(item, exam.layout))
    ]
    if not answers:
        return []
    widths = sorted(document.estimate_cell_width([number + circled]) for number, circled in answers)
    usual = widths[int(0.8 * (len(widths) - 1))]  # the few that are wider wrap
    if exam.layout.language != "en":  # but other languages' words for true and false are too long to
        usual = widths[-1]
    count = next((count for count in (10, 5, 4, 2) if count * usual <= room), 1)
    width, count = room // count, min(count, len(answers))
    cells: list[list[Block]] = [
        [Paragraph("TableText", [*make_runs(number), *make_runs(circled, BOLD)])]
        for number, circled in answers
    ]
    cells += [[Paragraph("TableText")]] * (-len(cells) % count)
    rows = [cells[start : start + count] for start in range(0, len(cells), count)]
    return [
        Paragraph("Instructions", make_runs(document.word("at_a_glance"), BOLD), keep=True),
        Paragraph("TableGap", keep=True),
        Table("TableGrid", [width] * count, rows),
    ]


def _write_answer(
    document: ExamDocument, number: int, item: Item, question: PrintedQuestion
) -> Iterator[Block]:
    area, answer = document.make_text_area(question), question.answer
    is_truth = question.answer_format.true_or_false and not item.correction
    if is_truth and (truth := format_circled_answer(item, document.exam.layout)):
        answer = [_make_element("strong", truth)]
    yield from document.write_numbered(
        number, answer or question.solution or [_make_element("em", document.word("no_answer"))], area
    )
    if answer:
        yield from document.writer.write_blocks(question.solution, replace(area, style="Solution"))
    if note := item.format_note(document.exam.layout):
        yield make_plain_paragraph("KeyNote", note)


def _make_element(tag: str, text: str) -> Element:
    element = Element(tag)
    element.text = text
    return element
