"""Finds the marks in a file: its header, its students' rows and its questions' columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from openpyxl.utils import get_column_letter

from testbank.errors import Invalid
from testbank.formats.common.students import find_id_columns, find_name_columns, looks_like_id
from testbank.formats.files.delimited import HEADER_SEARCH_ROWS, Row, split_rows, strip_sep_line
from testbank.formats.files.sheets import Sheet, is_workbook, read_sheets
from testbank.formats.files.source import Source
from testbank.formats.marks import headings, zipgrade
from testbank.formats.marks.cells import ABSENCES, is_blank, looks_like_mark, normalise_cell, parse_number
from testbank.formats.marks.columns import FORM, ID, NAME, VERSION, ColumnRoles, is_question

_SAMPLE_ROWS = 200
_HIGHEST_MARK = 100  # a column with no question's heading that stays above this holds ids


@dataclass
class MarkTable:
    """The students' rows of a file of marks, and what its columns hold.

    Columns count from 0. `questions` holds those that may be questions, from left to right.
    """

    where: str
    header: Row  # number 0, with empty cells, if the file has none
    rows: list[Row]
    questions: list[int] = field(default_factory=list)
    form_and_version: dict[str, int] = field(default_factory=dict)  # "form" or "version" → its column
    parts: dict[int, dict[str, int]] = field(default_factory=dict)  # question's column → letter → column
    written: dict[int, int] = field(default_factory=dict)  # row number → its cells, where a CSV row is short
    notes: list[str] = field(default_factory=list)
    id_column: int | None = None
    name_columns: list[int] = field(default_factory=list)
    zipgrade_header: Row | None = None  # as written, if the file is ZipGrade's
    delimiter: str = ""

    def locate(self, row: Row, column: int) -> str:
        """Return a cell's place, for a message."""
        return f"{self.where}, row {row.number}, column {get_column_letter(column + 1)}"


def open_sheets(data: bytes, name: str) -> tuple[list[Sheet], str]:
    """Return the visible sheets, and the text if it is a CSV file."""
    source = Source(data, name)
    text = ""
    if not is_workbook(source):
        try:
            text = source.text
        except Invalid:  # its message may quote a name
            if b"\0" in data or data.startswith(b"%PDF"):
                raise Invalid(f"{name}: The file is not a spreadsheet. Save it as CSV or .xlsx.") from None
            # Only names are spelt differently by one code page and another, and those decide nothing alone.
            text = source.text = "\n".join(line.decode("latin-1") for line in data.splitlines())
    sheets = read_sheets(source, headings.is_heading)
    if not sheets:
        raise Invalid(f"{name}: The file is empty.")
    return [sheet for sheet in sheets if not sheet.hidden] or sheets, text


def open_table(
    data: bytes, name: str, chosen: ColumnRoles | None = None, header_row: int | None = None
) -> tuple[MarkTable, str]:
    """Return the file's table with its columns sorted out, and the text if it is a CSV file.

    `chosen` overrules the header and the columns that would be found, and `header_row` the header alone.
    """
    sheets, text = open_sheets(data, name)
    headed = [
        one for one in sheets if zipgrade.find_zipgrade_roles(one.rows) or _find_numbered_header(one.rows)
    ]
    sheet, *others = headed or sheets
    roles = chosen or zipgrade.find_zipgrade_roles(sheet.rows)
    if (number := roles.header_row if roles else header_row) is None:
        header = _find_numbered_header(sheet.rows) or _find_other_header(sheet.rows)
    else:
        empty = Row(number, ("",) * len(sheet.rows[0].cells))
        header = next((row for row in sheet.rows if row.number == number), empty)
    # Files joined end to end repeat their header.
    rows = [row for row in sheet.rows if row.number > header.number and row.cells != header.cells]
    table = MarkTable(sheet.where, header, rows, delimiter=sheet.delimiter)
    if broken := next((row for row in rows if row.problem), None):
        raise Invalid(f"{table.where}, row {broken.number}: A quotation mark is not closed, or cells run on.")
    if others:
        table.notes.append(f"Only the sheet “{sheet.name}” was read. Put every student on that sheet.")
    if roles:
        _assign_roles(table, roles)
    else:
        _sort_columns(table)
        _find_identity(table)
    return table, text


def find_table(data: bytes, name: str, chosen: ColumnRoles | None = None) -> MarkTable:
    """Return the file's table of marks, without absent students, summary rows or a total column."""
    table, text = open_table(data, name, chosen)
    if not chosen and not table.zipgrade_header:
        _refuse_surplus(table)
    _keep_students(table)
    _drop_unnamed_total(table)
    if table.questions and text and any(not row.cells[table.questions[-1]] for row in table.rows):
        # `split_rows` counts an empty last cell only if it holds a space.
        spaced = strip_sep_line(text).replace("\n", " \n")
        as_written = split_rows(spaced, table.delimiter)
        table.written = {row.number: len(row.cells) for row in as_written}
    return table


def _list_filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _find_numbered_header(rows: list[Row]) -> Row | None:
    def questions(row: Row) -> int:
        return len(
            {headings.parse_question_number(cell) for cell in row.cells if cell[:1].isalpha()} - {None}
        )

    best = max(rows[:HEADER_SEARCH_ROWS], key=questions)
    is_first = best is rows[0] and all(map(headings.is_heading, _list_filled(best)))
    return best if questions(best) >= (1 if is_first else 2) else None


def _find_other_header(rows: list[Row]) -> Row:
    """Return the last full row above the marks. Shorter rows there are titles."""
    top = rows[:HEADER_SEARCH_ROWS]
    widest = max(len(_list_filled(row)) for row in top)
    full = [row for row in top if 2 * len(_list_filled(row)) > widest]
    header = None
    for row, following in zip(full, [*full[1:], None], strict=True):
        numbers = [number for cell in row.cells if (number := parse_number(cell)) is not None]
        counts_up = len(numbers) > 1 and numbers == list(range(1, len(numbers) + 1))
        if counts_up and not (header and len(_list_filled(header)) >= len(_list_filled(row))):
            return row
        over_numbers = (
            following and not numbers and all(parse_number(cell) is not None for cell in following.cells[1:])
        )
        has_marks = any(map(looks_like_mark, row.cells)) and sum(map(headings.is_heading, row.cells)) < 2
        if has_marks and (header or not over_numbers):
            break
        header = row
    if header:
        return header
    first = next((row for row in top if any(map(looks_like_mark, row.cells))), top[0])
    return Row(first.number - 1, ("",) * len(first.cells))


def _sort_columns(table: MarkTable) -> None:
    titles = table.header.cells
    headed = [column for column, title in enumerate(titles) if title]
    numbers = {headings.parse_question_number(title): column for column, title in enumerate(titles)}
    # What stands before Q1, or before the first heading, says who the student is.
    numbered = [column for number, column in numbers.items() if number is not None]
    start = min(numbered) if 1 in numbers else min(headed, default=0)
    sample = [row for row in table.rows[:_SAMPLE_ROWS] if not any(map(headings.is_summary, row.cells[:3]))]
    for column, title in enumerate(titles):
        if kind := headings.parse_form_or_version(title):
            table.form_and_version.setdefault(kind, column)
        elif headings.parse_question_number(title) is not None:
            table.questions.append(column)
        elif (headed and column > headed[-1]) or column < start or headings.is_ignored(title):
            continue
        elif _holds_marks([row.cells[column] for row in sample]):
            table.questions.append(column)


def _find_identity(table: MarkTable) -> None:
    asked = {*table.questions, *table.form_and_version.values()}
    titles = ["" if column in asked else title for column, title in enumerate(table.header.cells)]
    table.id_column = next(iter(find_id_columns(titles, table.rows)), None)
    table.name_columns = find_name_columns(titles, table.rows)


def _assign_roles(table: MarkTable, chosen: ColumnRoles) -> None:
    """Give the columns these roles, and head those of the questions as the template does."""
    width = len(table.header.cells)
    chosen.check(width)
    if zipgrade.is_zipgrade_header(table.header):
        table.zipgrade_header = table.header
    roles = [*chosen.list_numbered(), *[""] * width][:width]
    table.header = Row(table.header.number, tuple(f"Q{role}" if is_question(role) else "" for role in roles))
    table.questions = [column for column, role in enumerate(roles) if is_question(role)]
    table.form_and_version = {role: column for column, role in enumerate(roles) if role in (FORM, VERSION)}
    table.id_column, table.name_columns = next(iter(chosen.find(ID)), None), chosen.find(NAME)


def _refuse_surplus(table: MarkTable) -> None:
    headed = [column for column, title in enumerate(table.header.cells) if title]
    for column in range(headed[-1] + 1, len(table.header.cells)) if headed else ():
        if rows := [row for row in table.rows if row.cells[column] and looks_like_mark(row.cells[column])]:
            raise Invalid(
                f"{table.locate(row, column)}: The row has more cells than the header. Remove the extra one, "
                "or give the column a heading, such as Total. In CSV, a cell with a comma needs quotation "
                "marks."
                for row in rows[:5]
            )


def _holds_marks(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    return 2 * sum(map(looks_like_mark, filled)) > len(filled) and not _are_ids(filled)


def _are_ids(cells: Sequence[str]) -> bool:
    ids = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 30]
    if 2 * len(ids) <= len(cells):
        return False
    counts_up = len(ids) > 3 and all(second == first + 1 for first, second in pairwise(ids))
    padded = any(len(cell) > 2 and cell.startswith("0") and cell.isdecimal() for cell in cells)
    return counts_up or padded or median(ids) > _HIGHEST_MARK or len(set(ids)) == len(ids) >= 25


def _keep_students(table: MarkTable) -> None:
    """Leave out absent students, and rows that sum up the others."""
    asked = {*table.questions, *table.form_and_version.values()}
    label_columns = [column for column in range(len(table.header.cells)) if column not in asked]

    def label(row: Row) -> str:
        """The row's one piece of text beside its marks, if it has just one."""
        beside = [
            row.cells[column] for column in (*label_columns, *table.form_and_version.values())
        ] or row.cells[:1]
        words = [cell for cell in beside if len(cell) > 1 and any(map(str.isalpha, cell))]
        return words[0] if len(words) == 1 else ""

    def has_marks(row: Row) -> bool:
        cells = (row.cells[column] for column in table.questions)
        return any(not is_blank(cell) and normalise_cell(cell) not in ABSENCES for cell in cells)

    def is_remark(row: Row) -> bool:
        return (
            row.cells[0].count(" ") > 1 and len(_list_filled(row)) == 1 and not looks_like_mark(row.cells[0])
        )

    marked = [row for row in table.rows if has_marks(row) and not is_remark(row)]
    empty = {row.number for row in table.rows} - {row.number for row in marked}
    summaries = {row.number for row in marked if headings.is_summary(label(row))}
    for at, row in enumerate(marked):
        has_id = table.id_column is not None and looks_like_id(row.cells[table.id_column])
        if headings.may_be_summary(label(row)) and not has_id:
            # A student called Max may be the last in the list, but is not below the average.
            heads_list = at == 0 and row.cells[0].casefold() == "key"
            if heads_list or (at and marked[at - 1].number in summaries) or _is_extreme(table, row, marked):
                summaries.add(row.number)
    table.rows = [row for row in marked if row.number not in summaries]
    if len(table.rows) > 2 and not label(table.rows[-1]) and _sums_up(table):
        summaries.add(table.rows.pop().number)
    for numbers, reason in ((empty, "having no marks"), (summaries, "a summary, not a student")):
        if numbers:
            listed = ", ".join(map(str, sorted(numbers)[:10])) + (" and more" if len(numbers) > 10 else "")
            table.notes.append(f"Left out as {reason}: row{'s' * (len(numbers) > 1)} {listed}.")


def _list_numbers(rows: Sequence[Row], column: int) -> list[float]:
    return [number for row in rows if (number := parse_number(row.cells[column])) is not None]


def _is_extreme(table: MarkTable, row: Row, rows: list[Row]) -> bool:
    """Whether it stands at an end of the list and holds every column's highest or lowest mark."""
    if row not in (*rows[:1], *rows[-5:]):
        return False
    others = [other for other in rows if not any(map(headings.is_summary, other.cells[:3]))]
    pick = min if "min" in map(str.casefold, row.cells) else max
    return all(
        parse_number(row.cells[column]) == pick(_list_numbers(others, column), default=-1)
        for column in table.questions
    )


def _sums_up(table: MarkTable) -> bool:
    """Whether the last row, with no label, holds each column's mean or sum."""
    *above, last = table.rows
    unusual = False
    for column in table.questions:
        own, marks = parse_number(last.cells[column]), _list_numbers(above, column)
        if own is None or not marks or (own != sum(marks) and abs(own - sum(marks) / len(marks)) > 0.051):
            return False
        unusual = unusual or own not in marks
    return unusual


def _drop_unnamed_total(table: MarkTable) -> None:
    """Leave out a column of totals that has an unknown heading, or none."""
    if len(table.questions) < 4 or len(table.rows) < 5:
        return
    for column in (table.questions[-1], table.questions[0]):
        if headings.parse_question_number(table.header.cells[column]) is None and all(
            abs(sum(parse_number(row.cells[each]) or 0 for each in table.questions) / 2 - own) < 0.01
            if (own := parse_number(row.cells[column])) is not None
            else False
            for row in table.rows[:_SAMPLE_ROWS]
        ):
            table.questions.remove(column)
            table.notes.append(f"Column {get_column_letter(column + 1)} was left out as the total.")
            return
