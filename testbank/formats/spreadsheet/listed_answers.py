"""Tells when a column of answers holds lists, which may be each question's choices and not its key."""

import re
from collections import Counter
from collections.abc import Sequence

from testbank.formats.reading import Doubt
from testbank.formats.spreadsheet import keys

READ_AS_CHOICES = Doubt("The answer lists several items, so they were read as the choices. Check them.")
MAY_BE_CHOICES = Doubt("The answer lists several items, which may be the choices and not the key. Check it.")
_ONE_VALUE = re.compile(r"\([^()]*+\)|\W?[1-9]\d{0,2}(?:,\d{3}){2}(?:\.\d+)?")  # a point, or millions
_MOST_WORDS = 8  # in an item. More is a clause of a sentence


def count_items(cell: str) -> int:
    """Return how many items a cell lists, or 0 if it is one value, a pair or a sentence."""
    items = [] if _ONE_VALUE.fullmatch(cell) else keys.split_choices(cell[:5000])
    if len(items) < 3 or (cell.endswith(".") and items[-1][:1].islower()):
        return 0
    return len(items) * (sum(len(item.split()) for item in items) <= _MOST_WORDS * len(items))


def are_often_lists(cells: Sequence[str]) -> bool:
    """Whether too many of the answers are lists for that to be chance."""
    return 3 * sum(bool(count_items(cell)) for cell in cells) > len(cells)


def are_choice_lists(cells: Sequence[str]) -> bool:
    """Whether nearly all of the answers list the same number of items, and at least four."""
    counts = Counter(map(count_items, cells))
    return any(size > 3 and rows >= max(3, 0.7 * len(cells)) for size, rows in counts.items())
