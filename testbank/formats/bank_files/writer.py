"""Writes a bank as its tables: CSV files in a zip with the images, or the sheets of a workbook."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from io import BytesIO, StringIO

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, NamedStyle
from openpyxl.utils import get_column_letter

from testbank.content import Entry, TopicEntry
from testbank.formats.bank_files.passage_cells import PASSAGE_COLUMNS, name_passages, write_passage_row
from testbank.formats.bank_files.reader import (
    EXTRA_QUESTION_COLUMNS,
    EXTRA_TOPIC_COLUMNS,
    PASSAGES_FILE,
    QUESTION_COLUMNS,
    TOPIC_COLUMNS,
)
from testbank.formats.bank_files.rows import DETAILS, UNWRITABLE, clean_cell, write_row
from testbank.formats.files.formula_guard import guard_formula
from testbank.formats.reading import Skipped, Written, describe_losses
from testbank.zips import pack

MAX_CELL = 32_767
_WIDTHS = {"text": 70, "choices": 36, "answer": 28, "solution": 50, "name": 44, "prerequisites": 50}
_WIDTHS |= {"parts": 60, "title": 36}
_WIDTHS |= dict.fromkeys(("bloom", "steps", "points", "minutes", "rating"), 9)
# A workbook reads _x0041_ as the letter A.
_ESCAPE_LIKE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")

_Table = list[Sequence[str]]


def write_csv(
    entries: Sequence[Entry], topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str
) -> Written:
    """Return a zip of topics.csv, questions.csv, any passages.csv, and the images that they show."""
    entries = _give_passages_ids(entries)
    passages = _build_passage_table(entries)
    shown = [entry.content.image_names for entry in entries]
    files = {
        "topics.csv": _encode_csv(_build_topic_table(topics)),
        "questions.csv": _encode_csv(_build_question_table([write_row(entry) for entry in entries])),
        **({PASSAGES_FILE: _encode_csv(passages)} if passages else {}),
        **{f"images/{name}": images[name] for name in sorted(set().union(*shown)) if name in images},
    }
    missing = sum(any(name not in images for name in names) for names in shown)
    losses = describe_losses({"An image is missing from the bank": missing})
    return Written(pack(files), [], losses + _describe_changed_names(entries, topics))


def write_xlsx(
    entries: Sequence[Entry], topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str
) -> Written:
    """Return a workbook with sheets of questions, topics and any passages. It holds no images."""
    rows, kept, skipped = [], [], []
    for number, entry in enumerate(_give_passages_ids(entries), 1):
        row = write_row(entry)
        held = row | ({"passage": entry.content.passage.text} if entry.content.passage else {})
        if long := next((column for column, cell in held.items() if _measure_cell(cell) > MAX_CELL), None):
            reason = f"Its {long} is longer than the {MAX_CELL:,} characters that a cell holds. CSV holds it."
            skipped.append(Skipped(entry.id or entry.where or f"Question {number}", reason))
        else:
            rows.append(row)
            kept.append(entry)
    topic_table = _build_topic_table(topics)
    losses = describe_losses(
        {
            "Images are left out; the text keeps its links to them": sum(
                bool(entry.content.image_names) for entry in kept
            ),
            f"Control characters are left out of the cells, and kept only in {DETAILS}": sum(
                any(map(UNWRITABLE.search, (*entry.content.texts(), entry.labels.source))) for entry in kept
            ),
        }
    )
    for place, (key, name, prerequisites, *rest) in enumerate(topic_table):
        if _measure_cell(prerequisites) > MAX_CELL:
            topic_table[place] = (key, name, "", *rest)
            losses.append(f"The prerequisites of “{name}” are too many for a cell, and are left out.")
    tables = {
        "questions": _build_question_table(rows),
        "topics": topic_table,
        "passages": _build_passage_table(kept),
    }
    data = _encode_workbook({name: table for name, table in tables.items() if table})
    return Written(data, skipped, losses + _describe_changed_names(kept, topics))


def _give_passages_ids(entries: Sequence[Entry]) -> list[Entry]:
    named = name_passages(entries)
    return [
        replace(entry, content=replace(entry.content, passage=named[passage]))
        if (passage := entry.content.passage) and passage in named
        else entry
        for entry in entries
    ]


def _build_passage_table(entries: Sequence[Entry]) -> _Table:
    """Return the table of the passages that have ids. With none, it is empty."""
    passages = dict.fromkeys(entry.content.passage for entry in entries)
    rows = [
        {column: clean_cell(cell) for column, cell in write_passage_row(passage).items()}
        for passage in passages
        if passage and passage.id
    ]
    return _build_table(rows, PASSAGE_COLUMNS, ()) if rows else []


def _build_question_table(rows: Sequence[Mapping[str, str]]) -> _Table:
    return _build_table(rows, QUESTION_COLUMNS, EXTRA_QUESTION_COLUMNS)


def _build_topic_table(topics: Sequence[TopicEntry]) -> _Table:
    columns = (*TOPIC_COLUMNS, *EXTRA_TOPIC_COLUMNS)
    values = ((topic.id, topic.name, ";".join(topic.prerequisites), topic.unit) for topic in topics)
    rows = [dict(zip(columns, map(clean_cell, row), strict=True)) for row in values]
    return _build_table(rows, TOPIC_COLUMNS, EXTRA_TOPIC_COLUMNS)


def _build_table(rows: Sequence[Mapping[str, str]], always: Sequence[str], extra: Sequence[str]) -> _Table:
    columns = (*always, *(column for column in extra if any(row[column] for row in rows)))
    return [columns, *([row[column] for column in columns] for row in rows)]


def _describe_changed_names(entries: Sequence[Entry], topics: Sequence[TopicEntry]) -> list[str]:
    names = [
        *(entry.id for entry in entries),
        *(name for topic in topics for name in (topic.id, topic.name, topic.unit)),
    ]
    changed = any(clean_cell(name) != name for name in names)
    return ["Invisible characters are left out of ids and topic names."] if changed else []


def _encode_csv(table: _Table) -> bytes:
    text = StringIO()
    # All quoted, so that a spreadsheet that splits at semicolons or tabs does not start a cell mid-text.
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(map(guard_formula, row) for row in table)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a code page


def _escape_cell(cell: str) -> str:
    return _ESCAPE_LIKE.sub("_x005F_", cell)


def _measure_cell(cell: str) -> int:
    """Return the length that counts against `MAX_CELL`: that of the escaped text, in UTF-16 units."""
    return len(_escape_cell(cell).encode("utf-16-le")) // 2


def _encode_workbook(tables: Mapping[str, _Table]) -> bytes:
    book = Workbook(write_only=True)
    top = Alignment(vertical="top", wrap_text=True)
    for style, bold in (("Column name", True), ("Bank text", False)):
        book.add_named_style(NamedStyle(style, Font("Calibri", 11, bold), alignment=top, number_format="@"))
    for name, table in tables.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for place, column in enumerate(table[0], 1):
            sheet.column_dimensions[get_column_letter(place)].width = _WIDTHS.get(column, 22)
        for number, row in enumerate(table):
            cells = [WriteOnlyCell(sheet, _escape_cell(text) or None) for text in row]
            for cell in cells:
                cell.style = "Bank text" if number else "Column name"
                if cell.value:
                    cell.data_type = "s"  # openpyxl takes =A1 for a formula, and #N/A for an error
            sheet.append(cells)
    file = BytesIO()
    book.save(file)
    return file.getvalue()
