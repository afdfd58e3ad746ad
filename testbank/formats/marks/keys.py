"""Reads marks that come with no paper, piecing the questions together from the file and any key."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from testbank.errors import Invalid
from testbank.formats.files.cells import normalise_name, quote_text
from testbank.formats.marks.cells import (
    is_blank,
    looks_like_mark,
    normalise_cell,
    parse_letters,
    parse_number,
    parse_truth,
)
from testbank.formats.marks.headings import parse_points, parse_question_number
from testbank.formats.marks.printed import PrintedQuestion, PrintedVersion
from testbank.formats.marks.scoring import FormMarks, score_table
from testbank.formats.marks.table import MarkTable, find_table, open_sheets
from testbank.question_types import QuestionType

MAX_POINTS = 10_000
_ROLES = {"item": "item", "question": "item", "key": "key", "answer": "key", "points": "points"}


@dataclass(frozen=True)
class KeyLine:
    """One question's row in a key file."""

    where: str
    item: str
    answer: str
    points: float | None


@dataclass(frozen=True)
class KeyedMarks:
    """Marks, with the headings of their columns and the questions that were inferred for them."""

    names: list[str]
    questions: list[PrintedQuestion]
    marks: FormMarks
    notes: list[str]


def read_key(data: bytes, name: str) -> list[KeyLine]:
    """Return the rows of a key file: a table headed item, and key or points or both."""
    sheet = open_sheets(data, name)[0][0]
    for at, header in enumerate(sheet.rows):
        roles = [_ROLES.get(normalise_name(cell), "") for cell in header.cells]
        if "item" not in roles or not {"key", "points"}.intersection(roles):
            continue
        lines = []
        for row in sheet.rows[at + 1 :]:
            where, cells = f"{sheet.where}, row {row.number}", dict(zip(roles, row.cells, strict=True))
            answer, typed = cells.get("key", ""), cells.get("points", "")
            if answer and parse_truth(answer) is None and not parse_letters(answer):
                raise Invalid(f"{where}: The key must be letters, True or False, not {quote_text(answer)}.")
            lines.append(KeyLine(where, cells["item"], answer, read_points(typed, where) if typed else None))
        return lines
    raise Invalid(f"{name}: The key needs a header of item and key, and may add points.")


def read_points(typed: str, where: str) -> float:
    """Return the points that were typed, or raise `Invalid` about the place `where`."""
    points = parse_number(typed)
    if points is None or not 0 <= points <= MAX_POINTS:
        raise Invalid(f"{where}: Points must be a number from 0 to {MAX_POINTS:,}, not {quote_text(typed)}.")
    return points


def read_keyed_marks(
    data: bytes, name: str, key: Sequence[KeyLine] = (), points: Sequence[float] = ()
) -> KeyedMarks:
    """Score a file of marks against a key. `points` holds one number for all questions, or one each."""
    table = find_table(data, name)
    if not table.questions:
        raise Invalid(f"{table.where}: No column of marks was found. Head the questions Q1, Q2 and so on.")
    for kind, column in table.form_and_version.items():
        if len({normalise_cell(row.cells[column]) for row in table.rows}) > 1:
            raise Invalid(
                f"{table.where}: The students sat different {kind}s, so a column may not be one question. "
                f"Upload the file on the paper's page, or remove the {kind} column if the order is the same."
            )
    names = [table.header.cells[column] or f"q{place}" for place, column in enumerate(table.questions, 1)]
    if len(points) not in (0, 1, len(names)):
        raise Invalid(f"{table.where} has {len(names)} questions, but points are given for {len(points)}.")
    lines = _match_key_lines(key, names)
    questions, guessed = [], False
    for item, column in enumerate(table.questions):
        line = lines.get(item, KeyLine("", "", "", None))
        cells = {row.cells[column] for row in table.rows}
        given = (points[item % len(points)] if points else None, line.points, parse_points(names[item]))
        worth = next((each for each in given if each is not None), None)
        if worth is None:
            worth = max(
                [1.0, *(mark for cell in cells if 0 < (mark := parse_number(cell) or 0) <= MAX_POINTS)]
            )
            guessed = guessed or worth > 1
        if not line.answer:
            _refuse_letters(table, column)
        questions.append(_apply_key(PrintedQuestion(item, QuestionType.NUMERICAL, worth), line.answer, cells))
    marks = score_table(table, table.questions, [PrintedVersion(1, "", questions)])
    if guessed:
        marks.notes.append("Where no points were given, a question is taken to be worth its highest mark.")
    return KeyedMarks(names, questions, marks.forms[1], marks.notes)


def _match_key_lines(key: Sequence[KeyLine], names: Sequence[str]) -> dict[int, KeyLine]:
    by_name = {normalise_name(name): item for item, name in enumerate(names)}
    by_number = {number: item for item, name in enumerate(names) if (number := parse_question_number(name))}
    lines = {}
    for line in key:
        item = by_name.get(normalise_name(line.item), by_number.get(parse_question_number(line.item) or 0))
        if item is None:
            raise Invalid(f"{line.where}: The marks have no column for {quote_text(line.item)}.")
        if item in lines:
            raise Invalid(f"{line.where}: {quote_text(line.item)} is in the key twice.")
        lines[item] = line
    return lines


def _refuse_letters(table: MarkTable, column: int) -> None:
    cells = {row.cells[column] for row in table.rows}
    if letters := {cell for cell in cells if looks_like_mark(cell) and parse_number(cell) is None}:
        row = next(row for row in table.rows if row.cells[column] in letters)
        raise Invalid(
            f"{table.locate(row, column)}: Letters need this question's key. Give it with --key FILE."
        )


def _apply_key(question: PrintedQuestion, answer: str, cells: set[str]) -> PrintedQuestion:
    if not answer:
        return question
    answers = [cell for cell in (answer, *cells) if not is_blank(cell) and parse_number(cell) is None]
    truths = [
        cell for cell in answers if parse_truth(cell) is not None and normalise_cell(cell) not in ("A", "B")
    ]
    # A lone F is the sixth choice if other letters come with it.
    is_truth = any(normalise_cell(cell) != "F" for cell in truths) or len(truths) == len(answers)
    if is_truth and (truth := parse_truth(answer)) is not None:
        return replace(question, type=QuestionType.TRUE_FALSE, key={truth})
    key = set(parse_letters(answer))
    last = max(
        [1, *key, *(place for cell in answers if looks_like_mark(cell) for place in parse_letters(cell))]
    )
    question_type = QuestionType.MULTIPLE_ANSWER if len(key) > 1 else QuestionType.MULTIPLE_CHOICE
    return replace(question, type=question_type, order=range(last + 1), key=key)
