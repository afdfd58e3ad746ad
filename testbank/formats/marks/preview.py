"""The top of a file of marks, with the role that each column would get, for the user to correct."""

from collections.abc import Sequence
from dataclasses import dataclass

from testbank.formats.files.delimited import Row
from testbank.formats.marks.columns import ID, NAME, NEXT, ColumnRoles
from testbank.formats.marks.headings import parse_part_letter, parse_question_number
from testbank.formats.marks.table import open_table

SAMPLE_ROWS = 3


@dataclass(frozen=True)
class ColumnPreview:
    """A file's headings and first rows. It holds students' data."""

    header: Row
    rows: Sequence[Row]
    found: ColumnRoles


def preview_columns(data: bytes, name: str, header_row: int | None = None) -> ColumnPreview:
    """Return the top of a file, and a guess at its columns. `header_row` overrules the row that is found."""
    table, _ = open_table(data, name, header_row=header_row)
    roles = [""] * len(table.header.cells)
    for column in table.questions:
        heading = table.header.cells[column]
        number = parse_question_number(heading)
        roles[column] = f"{number}{parse_part_letter(heading)}" if number else NEXT
    for role, column in table.form_and_version.items():
        roles[column] = role
    for column in table.name_columns:
        roles[column] = NAME
    if table.id_column is not None:
        roles[table.id_column] = ID
    header = table.zipgrade_header or table.header
    return ColumnPreview(header, table.rows[:SAMPLE_ROWS], ColumnRoles(header.number, roles))
