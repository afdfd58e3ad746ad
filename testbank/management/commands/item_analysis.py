"""The `item_analysis` command: each question's statistics from a file of marks."""

import json
from pathlib import Path
from string import ascii_uppercase
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from testbank.analysis import MIN_STUDENTS, Analysis, analyse_marks
from testbank.formats.marks import PrintedQuestion
from testbank.formats.marks.keys import KeyedMarks, read_key, read_keyed_marks, read_points
from testbank.management.files import read_named_file
from testbank.question_types import QuestionType


class Command(BaseCommand):
    help = "Work out each question's statistics from a file of marks. Needs no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file", metavar="SCORES.csv", type=Path, help="a row for each student, a column for each question"
        )
        parser.add_argument("--json", action="store_true", help="print every figure as JSON")
        parser.add_argument(
            "--key", metavar="FILE", type=Path, help="for marking letters: a table headed item,key"
        )
        parser.add_argument(
            "--points",
            metavar="N,…",
            help="what the questions are worth: one number for all, or one for each "
            "(default: the key's points column, a heading such as “Q1 (out of 5)”, or else the question's "
            "highest mark, and at least 1)",
        )

    def handle(self, *args: Any, file: Path, key: Path | None, points: str | None, **options: Any) -> None:
        worth = [read_points(typed, "--points") for typed in points.split(",")] if points else []
        keyed = read_keyed_marks(
            *read_named_file(file), read_key(*read_named_file(key)) if key else (), worth
        )
        marks = keyed.marks
        analysis = analyse_marks(marks.scores, marks.points, marks.chosen, marks.keys)
        if options["json"]:
            figures = analysis.to_dict()
            items = [{"item": name, **item} for name, item in zip(keyed.names, figures["items"], strict=True)]
            self.stdout.write(json.dumps({**figures, "items": items, "notes": keyed.notes}, indent=2))
        else:
            self.stdout.write("\n".join(_format_report(analysis, keyed)))


def _format_report(analysis: Analysis, keyed: KeyedMarks) -> list[str]:
    names = [" ".join(name.split())[:30] for name in keyed.names]
    width = max(map(len, ["Question", *names]))
    lines = [
        f"Students: {analysis.students:,}",
        f"Mean: {analysis.mean:.2f} of {analysis.points:g} points",
        f"Standard deviation: {_format_figure(analysis.spread, 2)}",
        f"Cronbach's alpha: {_format_figure(analysis.alpha)}",
        "",
        f"{'Question':<{width}}  Points      p-value  Discrimination",
    ]
    advice = []
    for name, question, item in zip(names, keyed.questions, analysis.items, strict=True):
        p_value, discrimination = _format_figure(item.p_value), _format_figure(item.discrimination)
        figures = f"{item.points:>6g}  {p_value:>11}  {discrimination:>14}"
        lines.append(f"{name:<{width}}  {figures}  {'; '.join(flag.title for flag in item.flags)}".rstrip())
        for flag in item.flags:
            better = "" if flag.choice is None else f" {_name_choice(question, flag.choice)} looks better."
            advice.append(f"{name}: {flag.message}{better}")
    if analysis.too_few:
        advice.append(
            f"Too few students to tell: questions are flagged only from {MIN_STUDENTS} students up."
        )
    closing = [*advice, *(f"Note: {note}" for note in keyed.notes)]
    return [*lines, "", *closing] if closing else lines


def _name_choice(question: PrintedQuestion, choice: int) -> str:
    return ("True", "False")[choice] if question.type == QuestionType.TRUE_FALSE else ascii_uppercase[choice]


def _format_figure(figure: float | None, places: int = 3) -> str:
    return "not defined" if figure is None else f"{figure:z.{places}f}"
