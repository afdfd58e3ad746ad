"""Finds the columns of a table of questions that hold choices, though no heading or letter says so."""

import re
from collections import defaultdict
from string import ascii_lowercase

from testbank.formats.documents.blocks import Block
from testbank.formats.documents.markers import is_option

_LEAST_CHOICES, _MOST_CHOICES = 3, 8
_LABEL = re.compile(r"(?:\w{4,12} )?\(?[A-Ha-h1-8][.)]?")  # "b", "Option 2"


def find_alike_columns(headings: dict[int, str]) -> list[int]:
    """Return the most columns whose headings are the same, but for a number or a letter."""
    groups = defaultdict(list)
    for place, heading in headings.items():
        groups[re.sub(r"\b\w\b|[\W\d]", "", heading.casefold())].append(place)
    return max(groups.values(), key=len, default=[])


def letter_choice_columns(rows: list[list[Block]], spare: list[int], key: int | None) -> dict[int, str]:
    """Return a label for each column of choices, among those that have no other meaning.

    Choices differ from row to row, which levels and codes do not. The `key` column is the right choice, and
    so starred, if it neither names nor repeats any other.
    """
    columns = [place for place in spare if _holds_choices(rows, place)]
    if key is not None and _holds_choices(rows, key):
        names = sum(_names_choice(row[key].text, [row[at].text for at in columns]) for row in rows)
        columns = sorted([key, *columns]) if 3 * names < len(rows) else columns
    if len(rows) < 3 or not _LEAST_CHOICES <= len(columns) <= _MOST_CHOICES:
        return {}
    return {place: f"{'*' * (place == key)}{ascii_lowercase[at]})" for at, place in enumerate(columns)}


def _names_choice(key: str, choices: list[str]) -> bool:
    return bool(_LABEL.fullmatch(key)) or key.casefold().strip(".") in (
        one.casefold().strip(".") for one in choices
    )


def _holds_choices(rows: list[list[Block]], place: int) -> bool:
    cells = [row[place] for row in rows if row[place].text]
    is_varied = len({cell.text for cell in cells}) > 0.6 * len(cells)
    return 2 * len(cells) > len(rows) and is_varied and 2 * sum(map(is_option, cells)) < len(cells)
