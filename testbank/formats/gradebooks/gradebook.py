"""A gradebook as plain data. Rows count from 1, as in a spreadsheet, and columns from 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from testbank.formats.files.delimited import Row
from testbank.formats.files.sheets import Sheet
from testbank.formats.files.source import Source


class Site(StrEnum):
    """Where a gradebook was exported from."""

    CANVAS = "Canvas"
    MOODLE = "Moodle"
    BLACKBOARD = "Blackboard"
    OTHER = ""


@dataclass(frozen=True)
class Columns:
    """Where a file says who its students are."""

    header_row: int  # 0 if it has no headings
    ids: Sequence[int]  # the one that students write on a sheet comes first
    names: Sequence[int]  # joined in this order


@dataclass(frozen=True)
class ListedStudent:
    """One student's row."""

    row: int
    name: str
    ids: list[str]  # one for each of `Columns.ids`


@dataclass(frozen=True)
class GradeColumn:
    """A column that can take grades."""

    column: int
    title: str  # its heading, without the site's own additions
    out_of: float | None = None  # if the file says


@dataclass(frozen=True)
class Gradebook:
    """A file with a row for each student."""

    source: Source
    sheet: Sheet
    site: Site
    header: Row  # its cells are empty if the file has no headings
    columns: Columns
    is_guess: bool  # the columns were told from their cells, so the user should check them
    students: list[ListedStudent]
    grade_columns: list[GradeColumn]
    points_row: int | None  # Canvas's "Points Possible"
    internal_id: int | None  # the column of the site's own numbers, which students do not know
    notes: list[str]
