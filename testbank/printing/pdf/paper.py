"""Prints the paper and its key as PDF files."""

from dataclasses import replace

from testbank.content import Choice, Content, Gap, Part, Passage
from testbank.part_points import share_points
from testbank.printing.exam import Exam, Item
from testbank.printing.parts import list_marks_boxes
from testbank.printing.pdf import templates
from testbank.printing.pdf.heading import prepare_line
from testbank.printing.pdf.text import TextWriter, estimate_ems, estimate_most_lines, measure_longest_word
from testbank.printing.pdf.typesetting import Data, Template, open_typesetter
from testbank.printing.question import PrintedQuestion, format_circled_answer, format_letter
from testbank.printing.typst.compiler import compile_pages, compile_pdf


def paper_pdf(exam: Exam) -> bytes:
    """Print the student's copy as a PDF. No answer, solution or label reaches the typesetter.

    A bad formula or image gets a stand-in and a warning in the log. `problems` lists these beforehand.

    Args:
        exam: The exam to print.

    Returns:
        The bytes of the PDF file.

    Raises:
        Invalid: A question's points are negative or not finite, or Typst refuses the exam even with
            stand-ins.
    """
    with open_typesetter(_remove_key(exam)) as typesetter:
        return typesetter.typeset_document(PAPER, compile_pdf)


def paper_pages(exam: Exam) -> list[bytes]:
    """Print the student's copy as images, for a preview.

    Args:
        exam: The exam to print.

    Returns:
        A PNG image of each page of `paper_pdf`, about 910 pixels wide.

    Raises:
        Invalid: As for `paper_pdf`.
    """
    with open_typesetter(_remove_key(exam)) as typesetter:
        return typesetter.typeset_document(PAPER, compile_pages)


def key_pdf(exam: Exam) -> bytes:
    """Print the answers and solutions as a PDF, numbered and lettered as on the paper.

    Args:
        exam: The exam whose key to print.

    Returns:
        The bytes of the PDF file.

    Raises:
        Invalid: As for `paper_pdf`.
    """
    with open_typesetter(exam.deduct_dropped()) as typesetter:
        return typesetter.typeset_document(KEY, compile_pdf)


def _remove_key(exam: Exam) -> Exam:
    """Return the exam without its answers, solutions and labels.

    This also saves pandoc from reading the solutions, which are often most of the text.
    """
    items = []
    for item in exam.items:
        choices = tuple(
            Choice(each.text, match=each.match, fixed=each.fixed) for each in item.content.choices
        )
        gaps = tuple(Gap(options=gap.options) for gap in item.content.gaps)
        parts = tuple(Part(part.text, part.points, lines=part.lines) for part in item.content.parts)
        passage = item.content.passage and Passage(item.content.passage.text, item.content.passage.id)
        content = Content(
            item.content.text, item.content.type, choices, gaps=gaps, parts=parts, passage=passage
        )
        items.append(replace(item, content=content, id="", topic="", bloom=None, unit="", correction=None))
    return replace(exam, items=items)


def _make_front_data(exam: Exam) -> Data:
    layout, points = exam.layout, [item.points for item in exam.items]
    amounts = {
        *points,
        *(share for item in exam.items for share in share_points(item.content.parts, item.points)),
    }
    return {
        "points_ems": max((estimate_ems(_format_points(exam, amount)) for amount in amounts), default=0),
        "marks": list_marks_boxes(exam) if layout.marks_table else [],
        "marks_rows": [prepare_line(name) for name in layout.list_marks_rows()],
        "total": layout.format_number(sum(points)),
        "key_title": replace(exam, title=prepare_line(exam.title)).key_title,
        "spacious": layout.answer_room != "none",
    }


def _make_paper_entry(exam: Exam, item: Item, question: PrintedQuestion, text: TextWriter) -> Data:
    answer_format = question.answer_format
    is_plain = not (question.prompts or question.parts or answer_format.order_blanks)
    trees = [question.stem, *question.gap_options, *question.choices]
    return {
        "most_lines": estimate_most_lines(trees) if is_plain else None,
        "true_or_false": answer_format.true_or_false,
        "order_blanks": answer_format.order_blanks,
        "ruled": answer_format.ruled,
        "answer_blank": answer_format.answer_blank,
        "points": _format_points(exam, item.points),
        "stem": text.write_blocks([question.stem, *question.gap_options]),
        "hint": prepare_line(question.hint),
        "prompts": [text.write_blocks([prompt]) for prompt in question.prompts],
        "choices": [
            [format_letter(index), text.write_blocks([choice])]
            for index, choice in enumerate(question.choices)
        ],
        "longest_word": measure_longest_word([*question.prompts, *question.choices])
        if question.prompts
        else 0,
        "lines": question.lines,
        "parts": [
            {
                "label": part.label,
                "text": text.write_blocks([part.text]),
                "points": _format_points(exam, part.points or 0),
                "lines": part.lines,
            }
            for part in question.parts
        ],
    }


def _make_key_entry(exam: Exam, item: Item, question: PrintedQuestion, text: TextWriter) -> Data:
    letters = prepare_line(format_circled_answer(item, exam.layout))
    answer = text.write_blocks(question.answer) if question.answer else None
    is_truth = letters and question.answer_format.true_or_false and not item.correction
    return {
        "points": _format_points(exam, item.points),
        "most_lines": estimate_most_lines([*question.answer, *question.solution]),
        "letters": letters,
        "answer": ["strong", letters] if is_truth else answer,
        "solution": text.write_blocks(question.solution) if question.solution else None,
        "note": prepare_line(item.format_note(exam.layout)),
    }


def _format_points(exam: Exam, amount: float) -> str:
    return prepare_line(exam.layout.bracket_points(amount))


PAPER = Template(templates.PAPER, _make_front_data, _make_paper_entry, shows_instructions=True)
KEY = Template(templates.KEY, _make_front_data, _make_key_entry, shows_instructions=False)
