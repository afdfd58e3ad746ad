"""Tells from its cells what kind of thing a column holds, and which neighbours are choices."""

import re
from collections.abc import Callable, Sequence
from statistics import median

from testbank.formats.files.delimited import Row
from testbank.formats.spreadsheet import keys

NUMBER = re.compile(r"\d{1,6}([.,]\d+)?")
KEY = re.compile(r"\(?[A-Ja-j0-9][.)]?([,; ]+[A-Ja-j0-9])*[;,]*|[A-J]{2,6}")
ASKS = re.compile(r"[?？؟:：]$|___|\.\.\.$")
_PICTURE = re.compile(r".{1,500}\.(?:png|jpe?g|gif|svg|webp|bmp)", re.IGNORECASE)
_FILE = re.compile(rf"https?://\S+|.{{1,500}}\.(?:mp[34]|wav)|{_PICTURE.pattern}", re.IGNORECASE)
_SECONDS = re.compile(r"(?:5|10|15|20|25|30|40|45|60|90|120|180|240|300)(?: ?s(?:ec\w*)?)?")
_USUAL_CHOICES = 4


def list_cells(rows: Sequence[Row], place: int) -> list[str]:
    """Return a column's cells that are not empty, each cut to a length that is quick to search."""
    return [row.cells[place][:5000] for row in rows if row.cells[place]]


def are_mostly(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    """Whether seven in ten of the cells pass the test."""
    return bool(cells) and sum(bool(test(cell)) for cell in cells) >= 0.7 * len(cells)


def are_lists(cells: Sequence[str]) -> bool:
    """Whether the cells each list several items."""
    return are_mostly(cells, lambda cell: len(keys.split_choices(cell)) > 1)


def are_ticks(cells: Sequence[str]) -> bool:
    """Whether the cells only say yes or no."""
    return all(keys.parse_truth(cell) is not None or cell in ("x", "X", "100") for cell in cells)


def are_time_limits(cells: Sequence[str]) -> bool:
    """Whether the cells are a few round numbers of seconds."""
    return all(map(_SECONDS.fullmatch, cells)) and 0 < len(set(cells)) <= max(1, len(cells) / 3)


def are_file_names(cells: Sequence[str]) -> bool:
    """Whether the cells name pictures, sounds or web pages."""
    return are_mostly(cells, _FILE.fullmatch)


def are_picture_names(cells: Sequence[str]) -> bool:
    """Whether the cells name pictures."""
    return are_mostly(cells, _PICTURE.fullmatch)


def take_choice_columns(rows: Sequence[Row], places: Sequence[int]) -> list[int]:
    """Return these columns as far as they are like the first, as a question's choices are like each other."""
    taken = list(places[:1])
    for place in places[1:]:
        # Choices fill their columns from the left, so cells after a gap are something else.
        after_gap = sum(bool(row.cells[place] and not row.cells[place - 1]) for row in rows)
        cells, first = list_cells(rows, place), list_cells(rows, taken[0])
        if 5 * after_gap > len(cells) or _stands_out(cells, first, len(taken) >= _USUAL_CHOICES):
            break
        taken.append(place)
    return taken


def _stands_out(cells: list[str], first: list[str], is_late: bool) -> bool:
    if not (cells and first):
        return False
    if are_file_names(cells):
        return not are_file_names(first)
    if len(cells) > 1 and are_time_limits(cells):
        return not are_time_limits(first)
    for form in (NUMBER, KEY):
        if (is_late or len(cells) > 2) and all(map(form.fullmatch, cells)):
            return 2 * sum(bool(re.search(r"\d", one) or len(one) < 4) for one in first) < len(first)
    if len(cells) > 2 and median(map(len, cells)) > 20 + 3 * median(map(len, first)):
        return True
    return is_late and len(cells) > 3 and 3 * len(set(cells)) <= len(cells) < 2 * len(set(first))
