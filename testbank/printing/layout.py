"""How a paper looks, apart from its questions."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from testbank.printing.answer_formats import get_answer_format

PAGE_SIZES = {"a4": "A4", "letter": "Letter"}
ANSWER_ROOM = {"by_points": "By points", "generous": "Generous", "none": "None"}
GENEROUS = 1.75  # times the usual room
# Every fixed word on a student's copy, so that an instructor can reword or translate it.
WORDS = {
    "name": "Name",
    "student_id": "Student ID",
    "date": "Date",
    "time_allowed": "Time allowed",
    "total": "Total",
    "point": "point",
    "points": "points",
    "hour": "hour",
    "hours": "hours",
    "minute": "minute",
    "minutes": "minutes",
    "form": "Form",
    "version": "Version",
    "page": "Page",
    "of": "of",
    "question": "Question",
    "score": "Score",
    "answer": "Answer",
    "order": "Order",
    "true": "True",
    "false": "False",
    "circle_one": "Circle one",
    "choose_from": "Choose from",
    "choose_all": "Choose all that apply.",
    "match": "Write the letter of its match beside each item.",
    "put_in_order": "Write the letters in the correct order.",
    "answer_sheet": "Answer sheet",
    "fill_in": "Fill in the circle for each answer.",
    "on_the_paper": "Answer on the paper",
    "end": "End of paper",
}


def format_number(amount: float) -> str:
    """Write a number with at most two decimals and no trailing zeros: 1,200.5."""
    return f"{amount:,.2f}".rstrip("0").rstrip(".")


@dataclass(frozen=True)
class Layout:
    """How a paper looks, apart from its questions.

    Attributes:
        page_size: "a4" or "letter".
        large_print: Whether the type is 18 pt in place of 11 pt.
        answer_room: How much room there is to write: "by_points", "generous" or "none".
        marks_table: Whether to print a table in which the marker writes each question's score.
        institution: Plain text to print above the title.
        logo: The name of one of the exam's `images`, or "" for no logo.
        instructions: Markdown to print above the first question.
        date_text: Plain text to print in place of the date, which is otherwise in English.
        words: Replacements for the fixed words, by their names in `WORDS`: {"name": "Nom"}.
        language: The code of the language of the fixed words and the date, such as "fr".
    """

    page_size: str = "a4"
    large_print: bool = False
    answer_room: str = "by_points"
    marks_table: bool = False
    institution: str = ""
    logo: str = ""
    instructions: str = ""
    date_text: str = ""
    words: Mapping[str, str] = field(default_factory=dict)
    language: str = "en"

    def word(self, name: str) -> str:
        """Return a fixed word as this layout words it.

        Args:
            name: A key of `WORDS`, such as "student_id".

        Raises:
            KeyError: There is no such word.
        """
        return self.words.get(name) or WORDS[name]

    def count(self, amount: float, unit: str) -> str:
        """Return an amount with its unit, in the singular or the plural: "2.5 points".

        Args:
            amount: The number, which is rounded to two decimals.
            unit: "point", "hour" or "minute".

        Raises:
            KeyError: There is no such unit.
        """
        number = format_number(amount)
        return f"{number} {self.word(unit if number == '1' else f'{unit}s')}"

    def facts(
        self, date: datetime.date | None, minutes: float | None, points: float
    ) -> list[tuple[str, str]]:
        """List the facts that stand under the title.

        Args:
            date: The day of the exam, if known. `date_text` takes its place.
            minutes: The time allowed, if known. It is rounded up to a whole minute.
            points: The exam's total.

        Returns:
            A label and a value for each fact that is known: ("Total", "40 points").
        """
        facts = []
        if day := self.date_text or (date and f"{date.day} {date:%B %Y}"):
            facts.append((self.word("date"), day))
        if minutes:
            parts = zip(divmod(math.ceil(minutes), 60), ("hour", "minute"), strict=True)
            facts.append((self.word("time_allowed"), " ".join(self.count(n, unit) for n, unit in parts if n)))
        return [*facts, (self.word("total"), self.count(points, "point"))]

    def lines_to_answer(self, kind: str, points: float) -> int:
        """Return the room to leave under a question, in lines of handwriting.

        Args:
            kind: The question's `QuestionType`, or its name.
            points: What the question is worth.
        """
        if self.answer_room == "none":
            return 0
        lines = get_answer_format(kind).count_lines(points)
        return math.ceil(lines * GENEROUS) if self.answer_room == "generous" else lines
