"""Prints a sheet of circles to fill in, for the questions that are answered with letters."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from testbank.errors import Invalid
from testbank.printing.answer_formats import AnswerFormat, get_answer_format
from testbank.printing.exam import Exam
from testbank.printing.pdf import templates
from testbank.printing.pdf.heading import prepare_line
from testbank.printing.pdf.sheet import typeset_sheet
from testbank.printing.question import Circles, count_circles, format_letter


def can_have_answer_sheet(exam: Exam) -> bool:
    """Tell whether any question is answered by filling in circles, so that there can be an answer sheet."""
    return any(count_circles(item.content) for item in exam.items)


def answer_sheet_pdf(exam: Exam) -> bytes:
    """Print the answer sheet as a PDF. Raise `Invalid` if no question has circles to fill in.

    It is for students, so it shows only how many choices each question has.
    """
    if not can_have_answer_sheet(exam):
        raise Invalid(
            "This paper has no question to answer by filling in a circle, so it has no answer sheet. "
            "It needs a multiple choice, multiple answer, true or false, matching or ordering question."
        )
    parts = map(prepare_line, (exam.title, exam.layout.word("answer_sheet")))
    title = exam.layout.word("colon").join(filter(None, parts))
    data = {"sheet_title": title, "questions": list(_make_entries(exam))}
    return typeset_sheet(exam, templates.ANSWER_SHEET, data, "answer sheet")


def _make_entries(exam: Exam) -> Iterator[dict[str, Any]]:
    """Yield the data for each question. A run of questions that are answered on the paper shares a row.

    Every number appears, so that no student loses their place.
    """
    numbered = [(number, item, count_circles(item.content)) for number, item in enumerate(exam.items, 1)]
    for is_written, group in groupby(numbered, key=lambda entry: entry[2] is None):
        run = list(group)
        if is_written:
            label = f"{run[0][0]}–{run[-1][0]}" if len(run) > 1 else str(run[0][0])
            yield _make_entry(label, Circles(1, 0), AnswerFormat())
        for number, item, circles in run:
            if circles:
                yield _make_entry(str(number), circles, get_answer_format(item.content.type))


def _make_entry(label: str, circles: Circles, answer_format: AnswerFormat) -> dict[str, Any]:
    return {
        "label": label,
        "rows": circles.rows,
        "letters": [format_letter(index) for index in range(circles.per_row)],
        "has_parts": circles.has_parts,
        "true_or_false": answer_format.true_or_false,
        "picks_several": answer_format.picks_several,
        "order_blanks": answer_format.order_blanks,
    }
