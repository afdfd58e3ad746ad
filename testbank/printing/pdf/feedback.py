"""Prints a page of feedback for each student: how they did by topic, and what to revise."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from testbank.errors import Invalid
from testbank.printing.exam import Exam
from testbank.printing.layout import Layout
from testbank.printing.pdf import templates
from testbank.printing.pdf.heading import make_heading_data, prepare_line
from testbank.printing.typst.compiler import TypstFailed, compile_pdf

PAGES_AT_ONCE = 25  # Typst holds several megabytes for each page of tables


@dataclass(frozen=True)
class TopicScore:
    """What a student earned on one topic or unit, before any penalty."""

    name: str
    earned: float
    out_of: float
    class_share: float | None  # None if the class is so small that it would give away others' marks
    is_unit: bool = False

    @property
    def share(self) -> float:
        """The share of its points that the student earned."""
        return self.earned / self.out_of


@dataclass(frozen=True)
class LostQuestion:
    """A question on which a student lost points, by the number and letters of their own version."""

    number: str
    topic: str
    points: float  # negative with a penalty
    out_of: float
    answer: str  # empty if it was marked by hand
    key: str  # empty unless the instructor shows it


@dataclass(frozen=True)
class Feedback:
    """One student's page."""

    name: str
    id: str
    edition: str  # the form and version that they sat
    points: float
    out_of: float
    topics: Sequence[TopicScore]  # in teaching order, each unit before its topics
    lost: Sequence[LostQuestion]
    revise: Sequence[str]  # topics, the most pressing first


def feedback_pdf(exam: Exam, students: Sequence[Feedback]) -> bytes:
    """Print exactly one page for each student. `exam` gives the heading, the language and the page's size."""
    layout = replace(exam.layout, large_print=False)
    title = layout.word("colon").join(filter(None, (exam.title, layout.word("feedback"))))
    with tempfile.TemporaryDirectory(prefix="testbank-") as name:
        folder, files = Path(name), []
        shared = make_heading_data(replace(exam, layout=layout), folder) | {
            "sheet_title": prepare_line(title)
        }
        try:
            for start in range(0, len(students), PAGES_AT_ONCE):
                some = [_describe_student(layout, one) for one in students[start : start + PAGES_AT_ONCE]]
                pdf = compile_pdf(folder, templates.FEEDBACK, shared | {"students": some})
                if len(some) == len(students):
                    return pdf
                (folder / f"{start}.pdf").write_bytes(pdf)
                files.append([f"{start}.pdf", len(some)])
            return compile_pdf(folder, templates.JOINED_PAGES, shared | {"files": files})
        except TypstFailed as error:
            raise Invalid(f"The feedback cannot be printed: {error}.") from error


def _describe_student(layout: Layout, student: Feedback) -> dict[str, Any]:
    def write_points(points: float, out_of: float) -> str:
        return f"{layout.format_number(points).replace('-', '−')} / {layout.format_number(out_of)}"

    def write_share(share: float | None) -> str:
        return "" if share is None else layout.word("percentage").format(number=round(share * 100))

    return {
        "name": prepare_line(student.name),
        "id": prepare_line(student.id),
        "edition": prepare_line(student.edition),
        "points": write_points(student.points, student.out_of),
        "topics": [
            {
                "name": prepare_line(topic.name),
                "is_unit": topic.is_unit,
                "points": write_points(topic.earned, topic.out_of),
                "share": topic.share,
                "percent": write_share(topic.share),
                "class_percent": write_share(topic.class_share),
            }
            for topic in student.topics
        ],
        "lost": [
            {
                "number": one.number,
                "topic": prepare_line(one.topic),
                "points": write_points(one.points, one.out_of),
                "answer": prepare_line(one.answer),
                "key": prepare_line(one.key),
            }
            for one in student.lost
        ],
        "revise": list(map(prepare_line, student.revise)),
    }
