"""Recognises ZipGrade's exports.

The full one has four columns a question: the letters (`Stu1`), ZipGrade's key (`PriKey1`), and its own
points and verdict. The standard one has only its points (`Q1`).
"""

import re
from collections.abc import Sequence

from testbank.formats.files.cells import normalise_name
from testbank.formats.files.delimited import HEADER_SEARCH_ROWS, Row
from testbank.formats.marks.columns import ID, NAME, VERSION, ColumnRoles

_ROLES = {"firstname": NAME, "lastname": NAME, "keyversion": VERSION, "key": VERSION, "form": "form"}
_IDS = ("studentid", "zipgradeid", "externalid", "customid")  # the first two are what was filled in
_OWN_HEADINGS = {"prikey1", "zipgradeid"}
_NUMBERED = re.compile(r"(stu|prikey|q)([1-9]\d{0,3})")


def find_zipgrade_roles(rows: Sequence[Row]) -> ColumnRoles | None:
    """Return the roles of the columns if the rows are a ZipGrade export, and otherwise None."""
    header = next((row for row in rows[:HEADER_SEARCH_ROWS] if is_zipgrade_header(row)), None)
    if header is None:
        return None
    words = _squeeze(header)
    roles = [_ROLES.get(word, "") for word in words]
    if "keyversion" in words and "key" in words:
        roles[words.index("key")] = ""
    for column, number in (find_numbered(header, "stu") or find_numbered(header, "q")).items():
        roles[column] = str(number)
    below = [row for row in rows if row.number > header.number]
    ids = [words.index(word) for word in _IDS if word in words]
    for column in [column for column in ids if any(row.cells[column].strip("0") for row in below)][:1]:
        roles[column] = ID
    return ColumnRoles(header.number, roles)


def is_zipgrade_header(row: Row) -> bool:
    """Whether the row has ZipGrade's headings, with a column for the first question."""
    words = set(_squeeze(row))
    is_own = bool(words & _OWN_HEADINGS) or {"quizname", "keyversion"} <= words
    return is_own and bool(words & {"stu1", "q1"})


def find_numbered(header: Row, prefix: str) -> dict[int, int]:
    """Return the question's number of each column that is headed "stu", "prikey" or "q" and a number."""
    found = enumerate(map(_NUMBERED.fullmatch, _squeeze(header)))
    return {column: int(match[2]) for column, match in found if match and match[1] == prefix}


def _squeeze(row: Row) -> list[str]:
    return [normalise_name(cell[:40]).replace("_", "") for cell in row.cells]
