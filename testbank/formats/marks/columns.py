"""What each column of a file of marks holds, when the user or the exporting program says so."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from testbank.errors import Invalid

ID, NAME, FORM, VERSION = "id", "name", "form", "version"
NEXT = "next"  # the question after the one to its left
_QUESTION = re.compile(r"[1-9]\d{0,3}[a-z]?")


@dataclass(frozen=True)
class ColumnRoles:
    """The role of each column, from the left: "id", "name", "form", "version", a number such as "3" or "3a",
    "next" for the question after the last, or "" to leave it out.
    """

    header_row: int  # from 1; 0 if the file has no headings
    roles: Sequence[str]

    def list_numbered(self) -> list[str]:
        """Return the roles with a number for each "next"."""
        roles, last = [], 0
        for own in self.roles:
            roles.append(role := str(last + 1) if own == NEXT else own)
            if is_question(role):
                last = int(role.rstrip(ascii_lowercase))
        return roles

    def check(self, width: int) -> None:
        """Refuse roles that are unknown or repeated, or more of them than a file's columns."""
        counts = Counter(filter(None, self.list_numbered()))
        problem = ""
        if not all(role in (ID, NAME, FORM, VERSION) or is_question(role) for role in counts):
            problem = "A column is id, name, form, version, a question such as 3, 3a or next, or empty."
        elif twice := [role for role, count in counts.items() if count > 1 and role != NAME]:
            problem = f"Two columns are chosen as {'question ' * is_question(twice[0])}{twice[0]}."
        elif not any(map(is_question, counts)):
            problem = "Choose the column of each question."
        elif any(self.roles[width:]):
            problem = f"The file has only {width} columns."
        if problem:
            raise Invalid({"columns": problem})

    def find(self, role: str) -> list[int]:
        """Return the columns that have a role, from 0."""
        return [column for column, own in enumerate(self.roles) if own == role]


def is_question(role: str) -> bool:
    """Whether the role is the number of a question or a part."""
    return bool(_QUESTION.fullmatch(role))
