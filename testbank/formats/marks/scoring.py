"""Checks a table of marks against the paper, and maps it back from the shuffled versions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from string import ascii_uppercase

import numpy as np
from numpy.typing import NDArray
from openpyxl.utils import get_column_letter

from testbank.errors import Invalid
from testbank.formats.files.delimited import Row
from testbank.formats.marks.cells import is_blank, normalise_cell, read_cell
from testbank.formats.marks.columns import ColumnRoles
from testbank.formats.marks.fitting import (
    RowsByVersion,
    add_unmarked_columns,
    drop_unused_columns,
    fit_zipgrade,
)
from testbank.formats.marks.headings import parse_question_number
from testbank.formats.marks.parts import PartError, add_up_parts, fold_part_columns
from testbank.formats.marks.printed import PrintedQuestion, PrintedVersion
from testbank.formats.marks.table import MarkTable, find_table

SHOWN = 10

Problems = list[tuple[int, int, str]]  # row number, column, message


@dataclass(frozen=True)
class FormMarks:
    """One form's marks, as `analysis.analyse` takes them.

    Items are in the form's order, and choices in the authored one. An item is in `chosen` and `keys` only if
    it was answered in letters throughout.
    """

    scores: NDArray[np.float64]  # students × items
    points: list[float]
    chosen: dict[int, NDArray[np.bool_]]  # item → students × choices
    keys: dict[int, set[int]]


@dataclass(frozen=True)
class Marks:
    """The marks of each form that somebody sat. Nothing here names a student."""

    forms: dict[int, FormMarks]  # by `Sitting.form`
    notes: list[str] = field(default_factory=list)  # what was left out or assumed, for the user

    @property
    def students(self) -> int:
        """How many students sat any form."""
        return sum(len(form.scores) for form in self.forms.values())


def read_marks(
    data: bytes, name: str, sittings: Sequence[PrintedVersion], chosen: ColumnRoles | None = None
) -> Marks:
    """Return the marks in a CSV file or workbook that has a row for each student.

    `sittings` holds each version of each form. The nth question column is the nth question as that student's
    own version printed it, and columns for its parts are added up. A mistake raises `Invalid` with the first
    few rows and columns at fault. `chosen` overrules what the headings say of the columns.
    """
    table = find_table(data, name, chosen)
    return score_table(table, prepare_table(table, sittings), sittings)


def prepare_table(
    table: MarkTable, sittings: Sequence[PrintedVersion], written_later: bool = False
) -> list[int]:
    """Fit a table to the paper, and return its column for each printed question.

    With `written_later`, a question that is not answered by letters needs no column.
    """
    if table.zipgrade_header:
        drop_unused_columns(table, sittings)
    fold_part_columns(table, sittings)
    if written_later:
        add_unmarked_columns(table, sittings)
    return _find_question_columns(table, sittings)


def _find_question_columns(table: MarkTable, sittings: Sequence[PrintedVersion]) -> list[int]:
    """Return the table's column for each question, in the printed order."""
    lengths = {len(sitting.questions) for sitting in sittings}
    numbers = {column: parse_question_number(table.header.cells[column]) for column in table.questions}
    numbered = sorted((number, column) for column, number in numbers.items() if number is not None)
    if len(numbered) in lengths and all(number == due for due, (number, _) in enumerate(numbered, 1)):
        for column in (column for column, number in numbers.items() if number is None):
            table.notes.append(f"Column {get_column_letter(column + 1)} was left out: it is no question's.")
        return [column for _, column in numbered]
    if len(numbers) in lengths and all(own in (None, due) for due, own in enumerate(numbers.values(), 1)):
        return table.questions
    length, header = max(lengths), table.header
    where = f"{table.where}, row {max(header.number, 1)}"
    problems, seen = [], set()
    if len(numbers) not in lengths:
        span = " to ".join(
            get_column_letter(column + 1) for column in sorted({*[*numbers][:1], *[*numbers][-1:]})
        )
        problems.append(
            f"{where}: The paper has {length} question{'s' * (length != 1)}, but the file has marks in "
            f"{len(numbers)} column{'s' * (len(numbers) != 1)}{f' ({span})' if span else ''}. "
            f"Head them Q1 to Q{length}, as the template does."
        )
    for number, column in numbered:
        if number in seen:
            problems.append(f"{table.locate(header, column)}: Question {number} has a column already.")
        elif not 1 <= number <= length:
            problems.append(f"{table.locate(header, column)}: The paper has no question with this number.")
        seen.add(number)
    if seen and (missing := [f"Q{number}" for number in range(1, length + 1) if number not in seen]):
        problems.append(f"{where}: No column is headed {', '.join(missing[:SHOWN])}.")
    raise Invalid(problems[:SHOWN])


def score_table(table: MarkTable, columns: Sequence[int], sittings: Sequence[PrintedVersion]) -> Marks:
    """Return the table's marks, by form. `columns` holds its column for each printed question."""
    return check_table(table, columns, sittings)[0]


def check_table(
    table: MarkTable, columns: Sequence[int], sittings: Sequence[PrintedVersion]
) -> tuple[Marks, RowsByVersion]:
    """Do as `score_table` does, and also return the rows of each version, whose cells are then all sound."""
    if not table.rows:
        raise Invalid(f"{table.where}: The file has no marks. Add a row for each student under the header.")
    problems: Problems = []
    by_form: dict[int, RowsByVersion] = defaultdict(list)
    sat = _group_by_version(table, sittings, problems)
    if table.zipgrade_header:
        sat = fit_zipgrade(table, columns, sat)
    for sitting, rows in sat:
        if len(sitting.questions) > len(columns):
            raise Invalid(
                f"{table.where}, row {rows[0].number}: Form {sitting.form} has {len(sitting.questions)} "
                f"questions, but the file has columns for {len(columns)}."
            )
        _check_widths(table, columns, len(sitting.questions), rows, problems)
        by_form[sitting.form].append((sitting, rows))
    forms = {form: _score_form(table, columns, by_form[form], problems) for form in sorted(by_form)}
    if problems:
        lines = [message for *_, message in sorted(problems)[:SHOWN]]
        raise Invalid([*lines, "… and more further down."] if len(problems) > SHOWN else lines)
    if any(form.scores.max() == 1 < max(form.points) for form in forms.values()):
        table.notes.append(
            "No mark is above 1, though some questions are worth more. "
            "If 1 means “right”, give the points or the letters instead."
        )
    return Marks(forms, table.notes), sat


def _group_by_version(
    table: MarkTable, sittings: Sequence[PrintedVersion], problems: Problems
) -> RowsByVersion:
    by_name = {(str(sitting.form), sitting.version): sitting for sitting in sittings}
    forms, versions = (sorted(set(names)) for names in zip(*by_name, strict=True))
    varying = {kind: names for kind, names in (("form", forms), ("version", versions)) if len(names) > 1}
    columns = table.form_and_version
    if len(varying) == len(columns) == 1:  # people use either word for either thing
        columns = dict(zip(varying, columns.values(), strict=True))
    if missing := [kind for kind in varying if kind not in columns]:
        raise Invalid(
            f"{table.where}, row {max(table.header.number, 1)}: The paper has several {kind}s. Add a column "
            f"headed {kind.title()} that says which each student sat: {', '.join(varying[kind])}."
            for kind in missing
        )
    groups: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in table.rows:
        sat = {"form": forms[0], "version": versions[0]}
        for kind, names in varying.items():
            sat[kind] = _match_form_or_version(row.cells[columns[kind]], names)
            if not sat[kind]:
                message = f"{table.locate(row, columns[kind])}: The {kind} must be one of {', '.join(names)}."
                problems.append((row.number, columns[kind], message))
        if all(sat[kind] for kind in varying):
            groups[sat["form"], sat["version"]].append(row)
    return [(by_name[name], rows) for name, rows in groups.items()]


def _match_form_or_version(cell: str, names: Sequence[str]) -> str:
    """Return the one of `names` that "b", "Version B" or "2" means, if any."""
    text = normalise_cell(cell).removeprefix("VERSION").removeprefix("FORM").strip().removesuffix(".0")
    for number, letter in enumerate(ascii_uppercase, 1):
        if text in (spellings := (letter, str(number))):
            return next((name for name in names if name in spellings), "")
    return ""


def _check_widths(
    table: MarkTable, columns: Sequence[int], length: int, rows: list[Row], problems: Problems
) -> None:
    spread = [[column, *table.parts.get(column, {}).values()] for column in columns]
    needed = max(map(max, spread[:length])) + 1
    for row in rows:
        if (written := table.written.get(row.number, needed)) < needed:
            message = (
                f"The row ends after {written} of its {needed} cells. "
                "Give every question a cell, even an empty one."
            )
            problems.append((row.number, written, f"{table.locate(row, written)}: {message}"))
        for column in {column for own in spread[length:] for column in own}:
            if not is_blank(row.cells[column]):
                message = f"This student's form has only {length} questions."
                problems.append((row.number, column, f"{table.locate(row, column)}: {message}"))


def _add_up_row(
    table: MarkTable, row: Row, column: int, question: PrintedQuestion, number: int, problems: Problems
) -> str:
    try:
        return add_up_parts(table, row, column, question, number)
    except PartError as error:
        message = f"{table.locate(row, error.column)} (question {number}): {error}"
        problems.append((row.number, error.column, message))
        return ""


def _score_form(
    table: MarkTable, columns: Sequence[int], sat: RowsByVersion, problems: Problems
) -> FormMarks:
    numbers = np.sort([row.number for _, rows in sat for row in rows])
    questions = sorted(sat[0][0].questions, key=lambda question: question.item)
    scores = np.zeros((len(numbers), len(questions)))
    chosen = {
        each.item: np.zeros((len(numbers), len(each.choices)), bool) for each in questions if each.choices
    }
    lettered, in_points = set(), set()
    for sitting, rows in sat:
        students = np.searchsorted(numbers, [row.number for row in rows])
        cells_by_column = list(zip(*(row.cells for row in rows), strict=True))
        for place, (question, column) in enumerate(zip(sitting.questions, columns, strict=False), 1):
            cells: Sequence[str] = cells_by_column[column]
            if column in table.parts:
                cells = [_add_up_row(table, row, column, question, place, problems) for row in rows]
            # A column holds few distinct cells, so each is read once.
            codes = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
            earned, picks = np.zeros(len(codes)), np.zeros((len(codes), len(question.choices)), bool)
            refusals = {}
            for cell, code in codes.items():
                try:
                    earned[code], taken = read_cell(cell, question, allow_several=bool(table.zipgrade_header))
                except ValueError as error:
                    refusals[cell] = error
                    continue
                if taken is None:
                    in_points.add(question.item)
                elif taken:
                    lettered.add(question.item)
                    picks[code, list(taken)] = True
            if refusals:
                for row in [row for row in rows if row.cells[column] in refusals][: SHOWN + 1]:
                    message = f"{table.locate(row, column)} (question {place}): {refusals[row.cells[column]]}"
                    problems.append((row.number, column, message))
            coded = np.fromiter(map(codes.__getitem__, cells), np.intp, len(cells))
            if question.full_credit or question.dropped:
                earned[:] = 0 if question.dropped else question.points
            scores[students, question.item] = earned[coded]
            if question.item in chosen:
                chosen[question.item][students] = picks[coded]
    if mixed := len(lettered & in_points):
        table.notes.append(
            f"{mixed} question{' has' if mixed == 1 else 's have'} letters for some students and points for "
            "others. Every mark counts, but the choices are shown only where all are letters."
        )
    kept = sorted(lettered - in_points - {one.item for one in questions if one.full_credit or one.dropped})
    return FormMarks(
        scores,
        [0.0 if question.dropped else question.points for question in questions],
        {item: chosen[item] for item in kept},
        {item: set(questions[item].key) for item in kept},
    )
