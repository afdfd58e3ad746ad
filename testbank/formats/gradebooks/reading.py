"""Finds the students in a gradebook or a plain class list."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from testbank.errors import Invalid
from testbank.formats.common import students as who
from testbank.formats.files.delimited import HEADER_SEARCH_ROWS, Row
from testbank.formats.files.sheets import Sheet, is_workbook, read_sheets
from testbank.formats.files.source import Source
from testbank.formats.gradebooks import sites
from testbank.formats.gradebooks.gradebook import Columns, Gradebook, ListedStudent, Site

MAX_STUDENTS = 10_000
_LONGEST = 200  # a name or an id
# Only labels that are nobody's name: "Max", "Mean" and "Sum" may be.
_SUMMARY = re.compile(
    r"(?:(?:sub|grand |class |overall )?(?:total|average)s?|points possible|summe|gesamt|[合总總][计計]|平均)"
    r"[\d\s.,:%]*",
    re.I,
)


def read_gradebook(data: bytes, name: str, chosen: Columns | None = None) -> Gradebook:
    """Return the students of a CSV file or workbook, and the columns that can take their grades.

    `chosen` overrules the columns that are found. No refusal or note quotes a cell.
    """
    source = Source(data, name, encoding="")
    sheet, *others = _open_sheets(source)
    if broken := next((row for row in sheet.rows if row.problem), None):
        raise Invalid(f"{sheet.where}, row {broken.number}: A quotation mark is not closed, or cells run on.")
    header = _get_row(sheet, chosen.header_row) if chosen else _find_header(sheet)
    rows = [row for row in sheet.rows if row.number > header.number and row.cells != header.cells]
    if len(rows) > MAX_STUDENTS:
        raise Invalid(f"{sheet.where}: The list has more than {MAX_STUDENTS:,} rows, which is the limit.")
    site = sites.recognise_site(header.cells, rows)
    points = internal = None
    if site is Site.CANVAS:
        label, internal = sites.find_canvas_columns(header.cells)
        points = next((row for row in rows[:3] if row.cells[label] and not row.cells[internal]), None)
        rows = [
            one for one in rows if one.cells[internal] and one.cells[label] not in sites.CANVAS_TEST_STUDENT
        ]
    columns, is_guess = (chosen, False) if chosen else _find_columns(site, header, rows, internal)
    used = {*columns.ids, *columns.names}
    if not used <= set(range(len(header.cells))):
        raise Invalid(f"{sheet.where}: The file has only {len(header.cells)} columns.")
    listed = [one for row in rows if (one := _read_student(row, columns)).name or any(one.ids)]
    students = [one for one in listed if not _is_summary(one)]
    if not students:
        raise Invalid(f"{sheet.where}: No students were found. The list needs a row for each, with an id.")
    notes = list(_list_doubts(students))
    if others:
        notes.append(f"Only the sheet “{sheet.name}” was read.")
    fillable = [one for one in sites.list_grade_columns(site, header.cells, points) if one.column not in used]
    points_row = points.number if points else None
    return Gradebook(
        source, sheet, site, header, columns, is_guess, students, fillable, points_row, internal, notes
    )


def _open_sheets(source: Source) -> list[Sheet]:
    """Return the visible sheets, the likeliest to list students first."""
    if not is_workbook(source):
        try:
            is_markup = source.text.lstrip().startswith("<")
        except Invalid:  # its message may quote a name
            is_markup = True
        if is_markup:
            raise Invalid(
                f"{source.name}: The file is not a spreadsheet, or its text is damaged. "
                "Export it again, or save it as .xlsx or “CSV UTF-8”."
            )
    sheets = read_sheets(source, who.is_student_heading)
    if not sheets:
        raise Invalid(f"{source.name}: The file is empty.")
    visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
    return sorted(visible, key=lambda sheet: not _count_headings(_find_header(sheet)))


def _get_row(sheet: Sheet, number: int) -> Row:
    empty = Row(number, ("",) * len(sheet.rows[0].cells))
    return next((row for row in sheet.rows if row.number == number), empty)


def _count_headings(row: Row) -> int:
    return sum(map(who.is_student_heading, row.cells[:30]))


def _find_header(sheet: Sheet) -> Row:
    """Return the row with most known headings, or else the first full row unless it is a student's."""
    top = sheet.rows[:HEADER_SEARCH_ROWS]
    if _count_headings(best := max(top, key=_count_headings)) > 1:
        return best
    widest = max(sum(map(bool, row.cells)) for row in top)
    first = next(row for row in top if 2 * sum(map(bool, row.cells)) > widest)
    has_ids = any(who.holds_ids(top, column) for column in range(min(4, len(first.cells))))
    if _count_headings(first) or (has_ids and not any(map(who.looks_like_id, first.cells[:4]))):
        return first
    return _get_row(sheet, first.number - 1 if first is top[0] else top[top.index(first) - 1].number)


def _find_columns(site: Site, header: Row, rows: Sequence[Row], internal: int | None) -> tuple[Columns, bool]:
    """Return the columns of ids and names, and whether any had to be told from its cells."""
    ids, names = who.find_id_columns(header.cells, rows), who.find_name_columns(header.cells, rows)
    usual = [c for c in sites.list_usual_ids(site, header.cells, rows) if any(row.cells[c] for row in rows)]
    if internal is not None:
        ids = [*(column for column in ids if column != internal), internal]
        names = names or [0]
    elif site is not Site.OTHER and usual:
        ids, names = list(dict.fromkeys(usual + ids if usual[0] not in ids else ids + usual)), names or [0, 1]
    is_guess = not (ids and names)
    free = [column for column in range(min(len(header.cells), 10)) if column not in (*ids, *names)]
    if not ids:
        # Longest first: a short one is more likely to number the rows.
        found = [column for column in free if who.holds_ids(rows, column) and _is_varied(rows, column)]
        ids = sorted(found, key=lambda c: (c in usual, -max(len(row.cells[c]) for row in rows)))[:1]
    if not names:
        names = [c for c in free if not who.holds_ids(rows, c) and _is_varied(rows, c)][:2]
    return Columns(header.number, ids, names), is_guess


def _is_varied(rows: Sequence[Row], column: int) -> bool:
    return 2 * len({row.cells[column] for row in rows} - {""}) > len(rows)


def _read_student(row: Row, columns: Columns) -> ListedStudent:
    name = who.join_name(row.cells[column] for column in columns.names)[:_LONGEST]
    return ListedStudent(row.number, name, [who.read_id(row.cells[c])[:_LONGEST] for c in columns.ids])


def _is_summary(listed: ListedStudent) -> bool:
    """Tell whether a row, such as "Total", sums up the others."""
    return any(map(_SUMMARY.fullmatch, (listed.name, *listed.ids[:1])))


def _list_doubts(students: Sequence[ListedStudent]) -> Iterator[str]:
    firsts = {one.row: one.ids[0] for one in students if one.ids}
    counts = Counter(firsts.values())
    faults = {
        "A spreadsheet has rounded the ids, so export the list again": who.is_rounded_id,
        "Students share an id, so their sheets must be matched by hand": lambda id: id and counts[id] > 1,
    }
    for fault, has_it in faults.items():
        if rows := [str(row) for row, id in firsts.items() if has_it(id)]:
            listed = ", ".join(rows[:10]) + " and more" * (len(rows) > 10)
            yield f"{fault}: row{'s' * (len(rows) > 1)} {listed}."
