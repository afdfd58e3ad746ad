"""A sheet of circles to fill in, for the questions that are answered with letters."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from testbank.content import PICKED_FROM, Content
from testbank.errors import Invalid
from testbank.printing.exam import Exam
from testbank.printing.pdf.form_pages import sheet_pdf
from testbank.printing.pdf.heading import one_line
from testbank.printing.question import letter

MOST_TO_ARRANGE = 12  # matching or ordering more than this is easier to write than to fill in


def has_choices(exam: Exam) -> bool:
    """Whether the exam can have an answer sheet."""
    return any(_circles(item.content) for item in exam.items)


def answer_sheet_pdf(exam: Exam) -> bytes:
    """A student's copy: it knows how many choices each question has, and nothing else of them."""
    if not has_choices(exam):
        raise Invalid(
            "This paper has no question to answer by filling in a circle, so it has no answer sheet. "
            "It needs a multiple choice, multiple answer, true or false, matching or ordering question."
        )
    title = ": ".join(filter(None, map(one_line, (exam.title, exam.layout.word("answer_sheet")))))
    data = {"sheet_title": title, "questions": list(_entries(exam))}
    return sheet_pdf(exam, "answer_sheet.typ", data, "answer sheet")


def _circles(content: Content) -> tuple[int, int] | None:
    """How many rows a question takes, and how many circles in each; None if it is answered on the paper."""
    choices = content.choices
    if content.type == "true_false":
        return 1, 2
    if content.type in PICKED_FROM and choices:
        return 1, len(choices)
    if content.type == "matching":
        rows, circles = sum(bool(pair.text) for pair in choices), len({pair.match for pair in choices})
    elif content.type == "ordering":
        rows = circles = len(choices)
    else:
        return None
    return (rows, circles) if rows and max(rows, circles) <= MOST_TO_ARRANGE else None


def _entries(exam: Exam) -> Iterator[dict[str, Any]]:
    """Every number appears, so that no student loses their place. A run of written answers shares a row."""
    numbered = [(number, item.content, _circles(item.content)) for number, item in enumerate(exam.items, 1)]
    for is_written, group in groupby(numbered, key=lambda entry: entry[2] is None):
        run = list(group)
        if is_written:
            label = f"{run[0][0]}–{run[-1][0]}" if len(run) > 1 else str(run[0][0])
            yield {"label": label, "type": "written", "rows": 1, "letters": []}
        for number, content, shape in run:
            if shape:
                letters = [letter(index) for index in range(shape[1])]
                yield {"label": str(number), "type": content.type, "rows": shape[0], "letters": letters}
