"""What a marker can type on a sheet: its cells, and the text that each takes."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from testbank.actions.grading.grades import ID_DOUBT
from testbank.actions.grading.key_lookup import load_keys
from testbank.actions.grading.scoring import QuestionKey, round_points
from testbank.actions.papers.exams import build_exam
from testbank.errors import Invalid
from testbank.models import Paper, Sheet
from testbank.printing.sheet_rows import list_rows
from testbank.sheet_layout import RowKind

BLANK = "-"


@dataclass(frozen=True)
class Cell:
    """One row of letters, or the points for one question or part, under its name in one version."""

    name: str
    letters: tuple[str, ...] = ()  # none if it takes points
    several: bool = False
    maximum: float = 0
    place: tuple[int, str] = (0, "")  # of points: the question and part, the same in every version

    def parse_letters(self, text: str) -> str:
        """Return typed letters in the order of the row. Two on a row that takes one are a wrong answer."""
        typed = set(re.sub(r"[\s,]", "", text).upper()) - {BLANK}
        if not typed <= set(self.letters):
            allowed = ", ".join(self.letters)
            raise Invalid({self.name: f"Question {self.name} takes {allowed}, not “{text[:20]}”."})
        return "".join(letter for letter in self.letters if letter in typed)

    def parse_points(self, text: str) -> float | None:
        """Return typed points, or None for no text, which means not marked yet."""
        if not (number := text.strip().replace(",", ".")):
            return None
        if not re.fullmatch(r"[0-9]+\.?[0-9]*|\.[0-9]+", number) or not self.allows(float(number)):
            most = format_points(self.maximum)
            raise Invalid({self.name: f"Question {self.name} takes 0 to {most} points, not “{text[:20]}”."})
        return float(number)

    def allows(self, points: float) -> bool:
        """Tell whether the points are within the maximum, which may be rounded: 0.67 for two thirds."""
        return points <= max(self.maximum, round_points(self.maximum))


def format_points(points: float) -> str:
    """Write points as they are typed: 2, or 2.5."""
    return f"{round_points(points):.2f}".rstrip("0").removesuffix(".")


def get_text(sheet: Sheet, name: str) -> str:
    """Return what one cell of a sheet holds, or its id, as it would be typed."""
    if name == ID_DOUBT:
        return sheet.student
    return format_points(sheet.marks[name]) if name in sheet.marks else sheet.answers.get(name, "")


def list_points_cells(keys: Iterable[QuestionKey], given: Collection[str] = ()) -> list[Cell]:
    """Return the cells for points: those of written questions, and any other whose name is `given`."""
    cells = []
    for key in keys:
        worths = dict(key.parts)
        if key.number in given or not (key.rows or key.parts):
            worths = {key.number: key.points} | worths
        cells += [
            Cell(name, maximum=worth, place=(key.position, name.removeprefix(key.number)))
            for name, worth in worths.items()
            if worth or name in given
        ]
    return cells


class Cells:
    """The cells of a paper's sheets. Each version's are worked out once."""

    def __init__(self, paper: Paper) -> None:
        self.paper, self.keys = paper, load_keys(paper)
        self._letter_cells: dict[tuple[int, str], list[Cell]] = {}

    def list_letter_cells(self, form: int, version: str) -> list[Cell]:
        """Return the rows that the student fills in, in printed order."""
        if (form, version) not in self.keys:
            raise Invalid({"version": "This paper has no such form and version."})
        if (form, version) not in self._letter_cells:
            self._letter_cells[form, version] = [
                Cell(row.name, tuple(row.values), row.kind is RowKind.SEVERAL)
                for row in list_rows(build_exam(self.paper, form, version))
                if row.kind in (RowKind.ONE, RowKind.SEVERAL)
            ]
        return self._letter_cells[form, version]

    def index_cells(self, sheet: Sheet) -> dict[str, Cell]:
        """Return a sheet's cells by name. Where points were given by hand, they stand in place of letters."""
        version = sheet.version or "A"
        letters = self.list_letter_cells(sheet.form, version)
        given = {*sheet.marks, *sheet.doubts} - ({cell.name for cell in letters} - {*sheet.marks})
        return {
            cell.name: cell for cell in (*letters, *list_points_cells(self.keys[sheet.form, version], given))
        }


def parse_answer_string(cells: Sequence[Cell], text: str) -> dict[str, str]:
    """Return the answers in a string such as "BD-A (AC)T", where "-" is a blank and "(AC)" one row."""
    typed = [several or one for several, one in re.findall(r"\(([^()]*)\)|([^\s,])", text)]
    if len(typed) != len(cells):
        message = (
            f"There are {len(cells)} answers to type, and this has {len(typed)}. Type {BLANK} for a blank."
        )
        raise Invalid({"letters": message})
    try:
        return {cell.name: cell.parse_letters(letters) for cell, letters in zip(cells, typed, strict=True)}
    except Invalid as refusal:
        raise Invalid({"letters": refusal.sentences}) from None
