"""Reads the bank files: topics.csv, questions.csv and, if there is one, passages.csv.

The caller must check that the topics they name exist and form no cycle.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from testbank.content import Entry, Passage, TopicEntry
from testbank.errors import Invalid
from testbank.formats.bank_files.label_cells import read_ids
from testbank.formats.bank_files.passage_cells import (
    PASSAGE_COLUMNS,
    describe_unused_passages,
    read_passage_row,
)
from testbank.formats.bank_files.rows import CONTENT_COLUMNS, DETAILS, read_row
from testbank.formats.bank_files.unit_cells import find_unit_column, read_unit
from testbank.formats.common.rating_words import is_difficulty_heading
from testbank.formats.common.ratings import rate_entries
from testbank.formats.files.cells import CONTROL, normalise_name, quote_text
from testbank.formats.files.decoding import decode_text
from testbank.formats.files.formula_guard import unguard_formula
from testbank.formats.files.limits import MAX_FILE_MB, MAX_QUESTIONS, MAX_TOPICS, MB
from testbank.formats.files.tables import Table, read_table

MAX_BYTES = MAX_FILE_MB * MB
MAX_NAME_LENGTH = 200
TOPIC_COLUMNS = ("id", "name", "prerequisites")
QUESTION_COLUMNS = ("id", *CONTENT_COLUMNS, "topics", "bloom", "steps", "points", "minutes", "source")
# An export has these only where some row needs them.
EXTRA_TOPIC_COLUMNS = ("unit",)
LITERAL_COLUMNS = ("passage", "parts", "shuffle")  # known only by these very headings: "Part" is a section
EXTRA_QUESTION_COLUMNS = (DETAILS, "rating", "name", "estimated", *LITERAL_COLUMNS)
PASSAGES_FILE = "passages.csv"
_HEADINGS = {*TOPIC_COLUMNS, *QUESTION_COLUMNS}

_Parsed = TypeVar("_Parsed", Entry, Passage, TopicEntry)


def read_topics(data: bytes, name: str = "topics.csv") -> list[TopicEntry]:
    """Return the topics in a file, in teaching order. `Invalid` lists every bad row."""
    table = _open_table(data, name, MAX_TOPICS)
    columns = _name_columns(table)
    if "text" in columns and "name" not in columns and "prerequisites" not in columns:
        raise Invalid(
            f"{name}: This file holds questions, not topics. Are the two files the wrong way round?"
        )
    if "id" not in columns and "name" not in columns:
        raise Invalid(_describe_missing_column(table, name, "“id” or “name”", TOPIC_COLUMNS))
    unit_heading = ""
    if (place := find_unit_column(table.header.cells)) is not None:
        columns = ["unit" if at == place else "" if one == "unit" else one for at, one in enumerate(columns)]
        unit_heading = table.header.cells[place]
    # Topics carry no warnings, and a misspelt heading would drop the whole graph without a word.
    if "prerequisites" not in columns and _list_unread_columns(
        table, columns, (*TOPIC_COLUMNS, *EXTRA_TOPIC_COLUMNS)
    ):
        raise Invalid(
            f"{_describe_missing_column(table, name, '“prerequisites”', TOPIC_COLUMNS)} It may be left empty."
        )
    return _read_rows(table, name, columns, TOPIC_COLUMNS, partial(_read_topic, unit_heading))


def read_questions(
    data: bytes, name: str = "questions.csv", passages: Mapping[str, Passage] | None = None
) -> list[Entry]:
    """Return the questions in a file, which may name these passages by id. `Invalid` lists every bad row."""
    table = _open_table(data, name, MAX_QUESTIONS)
    columns = _name_columns(table)
    if "text" not in columns:
        if "prerequisites" in columns or set(columns) - {"unit"} == {"id", "name"}:
            raise Invalid(
                f"{name}: This file holds topics, not questions. Are the two files the wrong way round?"
            )
        raise Invalid(_describe_missing_column(table, name, "“text”", QUESTION_COLUMNS))
    columns = _name_extra_columns(columns)
    read_columns = (*QUESTION_COLUMNS, DETAILS, *LITERAL_COLUMNS)
    entries = _read_rows(table, name, columns, read_columns, partial(read_row, passages=passages))
    notes = describe_unused_passages(passages or {}, entries)
    if unread := _list_unread_columns(table, columns, (*QUESTION_COLUMNS, *EXTRA_QUESTION_COLUMNS)):
        known = ", ".join((*QUESTION_COLUMNS, "rating", "name", *LITERAL_COLUMNS))
        notes.append(f"Columns that were not read: {', '.join(unread)}. Use: {known}.")
    if "rating" in columns:
        cells = (row.cells[columns.index("rating")] for row in table.rows)
        notes += rate_entries(entries, {place: cell for place, cell in enumerate(cells) if cell})
    if entries and notes:
        entries[0] = replace(entries[0], warnings=(*notes, *entries[0].warnings))
    return entries


def read_passages(data: bytes, name: str = PASSAGES_FILE) -> list[Passage]:
    """Return the passages in a file. `Invalid` lists every bad row."""
    passages, problems = read_passage_table(_open_table(data, name, MAX_QUESTIONS), name)
    if problems:
        raise Invalid(problems)
    return list(passages.values())


def read_passage_table(table: Table, name: str, is_csv: bool = True) -> tuple[dict[str, Passage], list[str]]:
    """Return the sound passages of a table by id, and what is wrong with its other rows."""
    columns = match_columns(table.header.cells, PASSAGE_COLUMNS)
    if missing := next((column for column in ("id", "text") if column not in columns), ""):
        return {}, [_describe_missing_column(table, name, f"“{missing}”", PASSAGE_COLUMNS)]
    passages, problems = _sift_rows(
        table, name, columns, PASSAGE_COLUMNS, lambda cells, _: read_passage_row(cells), is_csv
    )
    return {passage.id: passage for passage in passages}, problems


def read_folder(folder: Path) -> tuple[list[TopicEntry], list[Entry]]:
    """Return the topics and questions of a bank folder. `Invalid` lists what is wrong with its files."""
    problems: list[str] = []

    def load(name: str, reader: Callable[[bytes, str], list[_Parsed]]) -> list[_Parsed]:
        try:
            return reader(_read_bytes(folder, name), name)
        except Invalid as error:
            problems.extend(error.lines)
            return []

    try:
        if not folder.is_dir():
            fault = "is a file, not a folder" if folder.exists() else "does not exist"
            raise Invalid(f"{folder} {fault}. Give the folder that holds topics.csv and questions.csv.")
        topics = load("topics.csv", read_topics)
        of_topics = len(problems)
        has_passages = _find_file(folder, PASSAGES_FILE).is_file()
        passages = {one.id: one for one in load(PASSAGES_FILE, read_passages)} if has_passages else {}
        # Without their passages, sound questions would be listed as faulty too.
        if len(problems) > of_topics:
            raise Invalid(problems)
        bank = topics, load("questions.csv", partial(read_questions, passages=passages))
    except OSError as error:
        raise Invalid(f"{error.filename or folder} cannot be read: {error.strerror}.") from None
    if problems:
        raise Invalid(problems)
    return bank


def match_columns(headings: Sequence[str], known: Collection[str]) -> list[str]:
    """Return each heading as a column's name. "topic" is taken for "topics", and "answers" for "answer"."""
    names = list(map(normalise_name, headings))
    unused = set(known).difference(names)
    return [next(iter({f"{name}s", name.removesuffix("s")} & unused), name) for name in names]


def _find_file(folder: Path, name: str) -> Path:
    path = folder / name
    if path.exists():
        return path
    return next((other for other in sorted(folder.iterdir()) if other.name.lower() == name), path)


def _read_bytes(folder: Path, name: str) -> bytes:
    path = _find_file(folder, name)
    if not path.is_file():
        raise Invalid(f"There is no file {name} in {folder}.")
    with path.open("rb") as file:
        return file.read(MAX_BYTES + 1)


def _open_table(data: bytes, name: str, max_rows: int) -> Table:
    if len(data) > MAX_BYTES:
        raise Invalid(f"{name}: The file is larger than {MAX_FILE_MB} MB, which is the limit.")
    return read_table(decode_text(data, name), name, _HEADINGS, max_rows)


def _name_columns(table: Table) -> list[str]:
    return match_columns(table.header.cells, _HEADINGS)


def _name_extra_columns(columns: list[str]) -> list[str]:
    """Take "difficulty" for "rating" and "title" for "name". Of two such columns, only one is read."""
    meanings = [
        "rating" if is_difficulty_heading(one) else {"title": "name"}.get(one, one) for one in columns
    ]
    named = list(columns)
    for extra in ("rating", "name", "estimated"):
        if extra in meanings:
            chosen = (columns if extra in columns else meanings).index(extra)
            named = [extra if at == chosen else "" if one == extra else one for at, one in enumerate(named)]
    return named


def _list_unread_columns(table: Table, columns: list[str], known: tuple[str, ...]) -> list[str]:
    return [
        quote_text(heading) if heading else f"column {place + 1} (no heading)"
        for place, (heading, column) in enumerate(zip(table.header.cells, columns, strict=True))
        if column not in known and any(row.cells[place] for row in table.rows)
    ]


def _describe_missing_column(table: Table, name: str, wanted: str, known: tuple[str, ...]) -> str:
    found = quote_text(", ".join(table.header.cells))
    return (
        f"{name}, row {table.header.number}: There is no {wanted} column in {found}. "
        f"The header row names the columns: {', '.join(known)}."
    )


def _read_rows(
    table: Table,
    name: str,
    columns: list[str],
    known: tuple[str, ...],
    reader: Callable[[dict[str, str], str], _Parsed],
) -> list[_Parsed]:
    items, problems = _sift_rows(table, name, columns, known, reader)
    if problems:
        raise Invalid(problems)
    return items


def _sift_rows(
    table: Table,
    name: str,
    columns: list[str],
    known: tuple[str, ...],
    reader: Callable[[dict[str, str], str], _Parsed],
    is_csv: bool = True,
) -> tuple[list[_Parsed], list[str]]:
    """Return what the sound rows hold, and what is wrong with the others."""
    if repeated := [column for column in known if columns.count(column) > 1]:
        where = f"{name}, row {table.header.number}"
        return [], [f"{where}, {column}: Two columns have this heading." for column in repeated]
    items: list[_Parsed] = []
    problems = []
    first_rows: dict[str, int] = {}
    for row in table.rows:
        where = f"{name}, row {row.number}"
        if row.problem:
            problems.append(f"{where}: {row.problem}")
            continue
        texts = map(unguard_formula, row.cells) if is_csv else row.cells
        cells = dict.fromkeys(known, "") | dict(zip(columns, texts, strict=True))
        if known == TOPIC_COLUMNS:
            cells["id"] = cells["id"] or CONTROL.sub(" ", cells["name"])
        faults = [f"{where}, id: {text}" for text in _find_id_problems(cells["id"], row.number, first_rows)]
        problems += faults
        try:
            item = reader(cells, where)
        except Invalid as error:
            problems += [f"{where}, {line}" for line in error.lines]
        else:
            items += [] if faults else [item]
    return items, problems


def _find_id_problems(key: str, number: int, first_rows: dict[str, int]) -> Iterator[str]:
    if len(key) > MAX_NAME_LENGTH:
        yield f"The id has {len(key):,} characters; the limit is {MAX_NAME_LENGTH}."
    elif ";" in key:
        yield f"{quote_text(key)} holds a semicolon, which separates ids in a list."
    elif CONTROL.search(key):
        yield f"{quote_text(key)} holds a line break, a tab or another control character."
    elif key and first_rows.setdefault(key, number) != number:
        yield f"{quote_text(key)} is already the id of row {first_rows[key]}."


def _read_topic(unit_heading: str, cells: dict[str, str], where: str) -> TopicEntry:
    if not cells["id"]:
        raise Invalid({"id": "The topic has neither an id nor a name."})
    name = CONTROL.sub(" ", cells["name"])
    if len(name) > MAX_NAME_LENGTH:
        raise Invalid({"name": f"The name has {len(name):,} characters; the limit is {MAX_NAME_LENGTH}."})
    unit = read_unit(cells.get("unit", ""), unit_heading)
    return TopicEntry(cells["id"], name or cells["id"], read_ids(cells["prerequisites"]), where, unit)
