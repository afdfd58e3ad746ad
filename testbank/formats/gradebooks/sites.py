"""Tells Canvas's, Moodle's and Blackboard's exports apart, by their shape where headings are translated."""

import re
from collections.abc import Iterator, Sequence

from testbank.formats.common.students import is_email
from testbank.formats.files.cells import read_number
from testbank.formats.files.delimited import Row
from testbank.formats.gradebooks.gradebook import GradeColumn, Site

# Canvas's importer drops any column whose heading holds one of these.
CANVAS_TOTALS = re.compile(r"(?:Current|Final) (?:Score|Points|Grade)|Override (?:Score|Grade)")
CANVAS_ASSIGNMENT = re.compile(r"(.*?) ?[(（](\d+)[)）]", re.S)
CANVAS_TEST_STUDENT = ("Student, Test", "Test Student")
_BLACKBOARD_COLUMN = re.compile(r"(.*?) ?(?:\[([^\[\]]*)\])? ?\| ?\d+", re.S)
_BLACKBOARD_NOT_POINTS = re.compile(r"up to|Letter|Complete|Percentage")
_MOODLE_NOT_POINTS = re.compile(r".*\((?:Letter|Percentage|Feedback)\)|.* total(?: \(\w+\))?", re.S)
_MOODLE_TIME = re.compile(r"[12]\d{9}")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
_LONGEST_HEADING = 500


def recognise_site(headings: Sequence[str], rows: Sequence[Row]) -> Site:
    """Return the site that exports such a table."""
    titles = [heading[:_LONGEST_HEADING] for heading in headings]
    words = [title.casefold() for title in titles]
    has_canvas_start = words[:2] == ["student", "id"] or words[:3] == ["lastname", "firstname", "id"]
    if (has_canvas_start and "section" in words) or {"id", "sis login id"} <= set(words):
        return Site.CANVAS
    if any(map(_BLACKBOARD_COLUMN.fullmatch, titles)) or {"Username", "Last Access"} <= set(titles):
        return Site.BLACKBOARD
    # Moodle ends every row with the time of the export.
    times = {row.cells[-1] for row in rows}
    is_stamped = len(rows) > 1 and len(times) == 1 and _MOODLE_TIME.fullmatch(times.pop())
    if is_stamped or titles[-1] == "Last downloaded from this course":
        return Site.MOODLE
    return Site.MOODLE if any(title.endswith(" (Real)") for title in titles) else Site.OTHER


def find_canvas_columns(headings: Sequence[str]) -> tuple[int, int]:
    """Return the column that labels Canvas's rows, and that of its own numbers."""
    words = [heading.casefold() for heading in headings]
    return words.index("student") if "student" in words else 0, words.index("id")


def list_usual_ids(site: Site, headings: Sequence[str], rows: Sequence[Row]) -> list[int]:
    """Return the columns in which a site puts ids, for when their headings are in an unknown language."""
    emails = [
        column for column in range(len(headings)) if any(is_email(row.cells[column]) for row in rows[:9])
    ]
    if site is Site.BLACKBOARD:
        return [c for c in (3, 2) if c < len(headings) and not _BLACKBOARD_COLUMN.fullmatch(headings[c])]
    if site is Site.MOODLE and emails[:1] == [5]:
        return [2, 5]
    return emails[:1]


def list_grade_columns(site: Site, headings: Sequence[str], points: Row | None) -> Iterator[GradeColumn]:
    """Yield the columns whose grades the site would take back. `points` is Canvas's row of totals."""
    for column, whole in enumerate(headings):
        heading = whole[:_LONGEST_HEADING]
        if site is Site.CANVAS:
            found = CANVAS_ASSIGNMENT.fullmatch(heading)
            if found and not CANVAS_TOTALS.search(heading):
                yield GradeColumn(column, found[1], _read_total(points.cells[column]) if points else None)
        elif site is Site.BLACKBOARD:
            found = _BLACKBOARD_COLUMN.fullmatch(heading)
            if found and not _BLACKBOARD_NOT_POINTS.search(found[2] or ""):
                yield GradeColumn(column, found[1], _read_total(found[2] or ""))
        elif site is Site.MOODLE:
            if heading.endswith((")", "）")) and not _MOODLE_NOT_POINTS.fullmatch(heading):
                yield GradeColumn(column, heading)
        elif heading:
            yield GradeColumn(column, heading)


def _read_total(text: str) -> float | None:
    found = _NUMBER.search(text)
    try:
        return (read_number(found[0]) or None) if found else None
    except ValueError:  # 1,000 may be one or a thousand
        return None
