"""Finds the column of difficulties, and the scale that its heading states."""

import re
from collections.abc import Mapping, Sequence

from testbank.formats.common.rating_words import is_plain_rating, read_rating_word

_MEANING_OF_ONE = re.compile(r"\b1 ?(?:[=:–-]|is) ?([^\W\d]+?)(?:est)?\b")
_RANGE = re.compile(r"\b1 ?(?:[-–—~]|\.\.|to|bis|à|a) ?(\d{1,2})\b")


def find_rating_column(
    headings: Sequence[str], roles: Sequence[str], columns: Sequence[list[str]]
) -> int | None:
    """Return the place of the column of difficulties, if there is one.

    A heading such as "Level" could mean much else, so its cells must plainly say easy, medium or hard.
    """
    headed = [at for at, role in enumerate(roles) if role == "rating" and not _counts_down(headings[at])]
    worded = [
        at
        for at, role in enumerate(roles)
        if headings[at] and role in ("", "ignore", "rating") and _is_worded(columns[at])
    ]
    # Several such columns under other headings are more likely a question's choices.
    found = [at for at in headed if at in worded] or (worded if len(worded) == 1 and not headed else headed)
    return next(iter(found), None)


def find_unheaded_rating_column(columns: Mapping[int, list[str]]) -> int | None:
    """Return the one column that says easy, medium or hard, in a table that has others for the answers."""
    worded = [place for place, cells in columns.items() if _is_worded(cells)]
    if len(worded) == 1 and len(columns) > 2 and len(set(columns[worded[0]])) > 1:
        return worded[0]
    return None


def add_headings_scale(cell: str, heading: str) -> str:
    """Return the cell with the top of its scale: under "Difficulty (1-5)", 2 is "2/5"."""
    stated = _RANGE.search(heading[:150]) if cell.isdecimal() else None
    return f"{cell}/{stated[1]}" if stated else cell


def _counts_down(heading: str) -> bool:
    """Whether the heading says that 1 is the hardest, against the way that numbers are read."""
    found = _MEANING_OF_ONE.search(heading)
    return bool(found and read_rating_word(found[1]) == "hard")


def _is_worded(cells: list[str]) -> bool:
    """Whether the cells are ratings. "Medium" alone shows nothing: it stands between low and high as well."""
    plain = [cell for cell in cells if is_plain_rating(cell)]
    return 2 * len(plain) > len(cells) and any(read_rating_word(cell) != "medium" for cell in plain)
