"""How a paper looks, apart from its questions."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from testbank.printing.answer_formats import get_answer_format
from testbank.printing.languages import ENGLISH, get_language
from testbank.sheet_layout import DEFAULT_ID_LENGTH

PAGE_SIZES = {"a4": "A4", "letter": "Letter"}
ANSWER_ROOM = {"by_points": "By points", "generous": "Generous", "none": "None"}
GENEROUS = 1.75  # times the usual room
WORDS = ENGLISH.words  # the fixed words that an author may reword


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
        date_text: Plain text to print in place of the date.
        words: Replacements for the fixed words, by their names in `WORDS`: {"points": "marks"}.
        language: The code of the language of the fixed words and the date, such as "fr". An unknown one
            raises `Invalid` when anything is printed.
        id_length: How many digits of a student's id the answer sheet has room for, from 1 to 16.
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
    id_length: int = DEFAULT_ID_LENGTH

    def word(self, name: str) -> str:
        """Return a fixed word as this layout words it.

        Args:
            name: A word or phrase of a language's file, such as "student_id".

        Raises:
            KeyError: There is no such word.
        """
        language = get_language(self.language)
        return self.words.get(name) or language.words.get(name) or language.phrases[name]

    def list_words(self) -> dict[str, str]:
        """Return every word and phrase as this layout words it, by name."""
        return {name: self.word(name) for name in (*ENGLISH.words, *ENGLISH.phrases)}

    def label(self, name: str) -> str:
        """Return a fixed word with its colon and any space after that: "Name: "."""
        return self.word(name) + self.word("colon")

    def format_number(self, amount: float, decimals: int | None = None) -> str:
        """Write a number: 1,200.5 or 1.200,5. Without `decimals`, it has up to two and no trailing zeros."""
        plain = f"{amount:,.2f}".rstrip("0").rstrip(".") if decimals is None else f"{amount:,.{decimals}f}"
        return plain.translate({ord(","): self.word("thousands_mark"), ord("."): self.word("decimal_mark")})

    def count(self, amount: float, unit: str) -> str:
        """Return an amount with its unit, in the singular or the plural: "2.5 points".

        Args:
            amount: The number, which is rounded to two decimals.
            unit: "point", "hour" or "minute".

        Raises:
            KeyError: There is no such unit.
        """
        rounded = round(amount, 2)
        is_singular = rounded < 2 if self.word("singular") == "below two" else rounded == 1
        noun = self.word(unit if is_singular else f"{unit}s")
        return self.word("amount").format(number=self.format_number(amount), unit=noun)

    def bracket_points(self, amount: float) -> str:
        """Return a question's points as they stand beside it: "[2 points]"."""
        return self.word("open_bracket") + self.count(amount, "point") + self.word("close_bracket")

    def list_marks_rows(self) -> tuple[str, str, str]:
        """List the names of the marks table's rows: the question, its points and the score."""
        points = self.word("points_row").format(points=self.word("points"))
        return self.word("question"), points[:1].upper() + points[1:], self.word("score")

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
        if day := self.date_text or (date and self._format_date(date)):
            facts.append((self.word("date"), day))
        if minutes:
            facts.append((self.word("time_allowed"), self._format_duration(math.ceil(minutes))))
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

    def _format_date(self, date: datetime.date) -> str:
        day = self.word("first_day") if date.day == 1 else date.day
        month = self.word("months").split()[date.month - 1]
        return self.word("long_date").format(day=day, month=month, year=date.year)

    def _format_duration(self, length: int) -> str:
        whole, rest = divmod(length, 60)
        hours, minutes = self.count(whole, "hour"), self.count(rest, "minute")
        if whole and rest:
            return self.word("hours_and_minutes").format(hours=hours, minutes=minutes)
        return hours if whole else minutes
