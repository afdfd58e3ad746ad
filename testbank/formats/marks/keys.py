"""Marks that come with no paper: the questions are pieced together from the file and an optional key."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from testbank.errors import Invalid
from testbank.formats.files.tables import plain_name, quoted
from testbank.formats.marks.cells import is_blank, looks_like_mark, number_in, places_in, tidy, truth_in
from testbank.formats.marks.headings import question_number, stated_points
from testbank.formats.marks.scoring import score
from testbank.formats.marks.sittings import FormMarks, Printed, Sitting
from testbank.formats.marks.table import MarkTable, find_table, open_sheets

MAX_POINTS = 10_000
_ROLES = {"item": "item", "question": "item", "key": "key", "answer": "key", "points": "points"}


@dataclass(frozen=True)
class KeyLine:
    where: str
    item: str
    answer: str
    points: float | None


@dataclass(frozen=True)
class KeyedMarks:
    names: list[str]
    questions: list[Printed]
    marks: FormMarks
    notes: list[str]


def read_key(data: bytes, name: str) -> list[KeyLine]:
    """A table headed item, and key or points or both."""
    sheet = open_sheets(data, name)[0][0]
    for at, header in enumerate(sheet.rows):
        roles = [_ROLES.get(plain_name(cell), "") for cell in header.cells]
        if "item" not in roles or not {"key", "points"}.intersection(roles):
            continue
        lines = []
        for row in sheet.rows[at + 1 :]:
            where, cells = f"{sheet.where}, row {row.number}", dict(zip(roles, row.cells, strict=True))
            answer, typed = cells.get("key", ""), cells.get("points", "")
            if answer and truth_in(answer) is None and not places_in(answer):
                raise Invalid(f"{where}: The key must be letters, True or False, not {quoted(answer)}.")
            lines.append(KeyLine(where, cells["item"], answer, read_points(typed, where) if typed else None))
        return lines
    raise Invalid(f"{name}: The key needs a header of item and key, and may add points.")


def read_points(typed: str, where: str) -> float:
    points = number_in(typed)
    if points is None or not 0 <= points <= MAX_POINTS:
        raise Invalid(f"{where}: Points must be a number from 0 to {MAX_POINTS:,}, not {quoted(typed)}.")
    return points


def read_keyed_marks(
    data: bytes, name: str, key: Sequence[KeyLine] = (), points: Sequence[float] = ()
) -> KeyedMarks:
    """`points` holds one number for all the questions, or one for each."""
    table = find_table(data, name)
    if not table.questions:
        raise Invalid(f"{table.where}: No column of marks was found. Head the questions Q1, Q2 and so on.")
    for kind, column in table.editions.items():
        if len({tidy(row.cells[column]) for row in table.rows}) > 1:
            raise Invalid(
                f"{table.where}: The students sat different {kind}s, so a column may not be one question. "
                f"Upload the file on the paper's page, or remove the {kind} column if the order is the same."
            )
    names = [table.header.cells[column] or f"q{place}" for place, column in enumerate(table.questions, 1)]
    if len(points) not in (0, 1, len(names)):
        raise Invalid(f"{table.where} has {len(names)} questions, but points are given for {len(points)}.")
    lines = _by_item(key, names)
    questions, guessed = [], False
    for item, column in enumerate(table.questions):
        line = lines.get(item, KeyLine("", "", "", None))
        cells = {row.cells[column] for row in table.rows}
        given = (points[item % len(points)] if points else None, line.points, stated_points(names[item]))
        worth = next((each for each in given if each is not None), None)
        if worth is None:
            worth = max([1.0, *(mark for cell in cells if 0 < (mark := number_in(cell) or 0) <= MAX_POINTS)])
            guessed = guessed or worth > 1
        if not line.answer:
            _refuse_letters(table, column)
        questions.append(_question(Printed(item, "numerical", worth), line.answer, cells))
    marks = score(table, table.questions, [Sitting(1, "", questions)])
    if guessed:
        marks.notes.append("Where no points were given, a question is taken to be worth its highest mark.")
    return KeyedMarks(names, questions, marks.forms[1], marks.notes)


def _by_item(key: Sequence[KeyLine], names: Sequence[str]) -> dict[int, KeyLine]:
    by_name = {plain_name(name): item for item, name in enumerate(names)}
    by_number = {number: item for item, name in enumerate(names) if (number := question_number(name))}
    lines = {}
    for line in key:
        item = by_name.get(plain_name(line.item), by_number.get(question_number(line.item) or 0))
        if item is None:
            raise Invalid(f"{line.where}: The marks have no column for {quoted(line.item)}.")
        if item in lines:
            raise Invalid(f"{line.where}: {quoted(line.item)} is in the key twice.")
        lines[item] = line
    return lines


def _refuse_letters(table: MarkTable, column: int) -> None:
    cells = {row.cells[column] for row in table.rows}
    if letters := {cell for cell in cells if looks_like_mark(cell) and number_in(cell) is None}:
        row = next(row for row in table.rows if row.cells[column] in letters)
        raise Invalid(
            f"{table.place(row, column)}: Letters need this question's key. Give it with --key FILE."
        )


def _question(question: Printed, answer: str, cells: set[str]) -> Printed:
    if not answer:
        return question
    answers = [cell for cell in (answer, *cells) if not is_blank(cell) and number_in(cell) is None]
    truths = [cell for cell in answers if truth_in(cell) is not None and tidy(cell) not in ("A", "B")]
    # A lone F is the sixth choice if other letters come with it.
    is_truth = any(tidy(cell) != "F" for cell in truths) or len(truths) == len(answers)
    if is_truth and (truth := truth_in(answer)) is not None:
        return replace(question, type="true_false", key={truth})
    key = set(places_in(answer))
    last = max([1, *key, *(place for cell in answers if looks_like_mark(cell) for place in places_in(cell))])
    kind = "multiple_answer" if len(key) > 1 else "multiple_choice"
    return replace(question, type=kind, order=range(last + 1), key=key)
