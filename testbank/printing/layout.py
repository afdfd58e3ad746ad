"""How a paper looks, apart from its questions."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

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


def in_figures(amount: float) -> str:
    return f"{amount:,.2f}".rstrip("0").rstrip(".")


@dataclass(frozen=True)
class Layout:
    page_size: str = "a4"
    large_print: bool = False
    answer_room: str = "by_points"
    marks_table: bool = False
    institution: str = ""
    logo: str = ""  # the name of an image
    instructions: str = ""  # Markdown
    date_text: str = ""  # printed in place of the date in English
    words: Mapping[str, str] = field(default_factory=dict)  # those that differ from WORDS

    def word(self, name: str) -> str:
        return self.words.get(name) or WORDS[name]

    def count(self, amount: float, unit: str) -> str:
        """`unit` is "point", "hour" or "minute"."""
        number = in_figures(amount)
        return f"{number} {self.word(unit if number == '1' else f'{unit}s')}"

    def facts(
        self, date: datetime.date | None, minutes: float | None, points: float
    ) -> list[tuple[str, str]]:
        """The labelled facts under the title."""
        facts = []
        if day := self.date_text or (date and f"{date.day} {date:%B %Y}"):
            facts.append((self.word("date"), day))
        if minutes:
            parts = zip(divmod(math.ceil(minutes), 60), ("hour", "minute"), strict=True)
            facts.append((self.word("time_allowed"), " ".join(self.count(n, unit) for n, unit in parts if n)))
        return [*facts, (self.word("total"), self.count(points, "point"))]

    def lines_to_answer(self, kind: str, points: float) -> int:
        """Room to write, in lines of handwriting."""
        if self.answer_room == "none":
            return 0
        if kind == "essay":
            lines = min(3 + math.ceil(1.5 * points), 24)
        elif kind in ("short_answer", "numerical"):
            lines = min(1 + math.ceil(points), 14)
        else:  # A true-or-false question worth several points asks for a reason.
            lines = min(math.ceil(points), 8) if kind == "true_false" and points > 2 else 0
        return math.ceil(lines * GENEROUS) if self.answer_room == "generous" else lines
