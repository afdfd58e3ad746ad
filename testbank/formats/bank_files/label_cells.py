"""Reads the topics, bloom, steps, points, minutes, source and estimated cells of a bank file."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from testbank.content import BLOOM_LEVELS, ESTIMABLE, Labels
from testbank.errors import Invalid
from testbank.formats.files.cells import normalise_name, quote_text, read_number

# The last name of each level is the one from 1956, when synthesis (now Create) came before evaluation.
_BLOOM_NAMES = {
    1: "remember remembering knowledge",
    2: "understand understanding comprehension",
    3: "apply applying application",
    4: "analyse analyze analysing analyzing analysis",
    5: "evaluate evaluating evaluation",
    6: "create creating synthesis",
}
_BLOOM_BY_WORD = {
    word: level for level, names in _BLOOM_NAMES.items() for word in (str(level), *names.split())
}


def read_labels(cells: Mapping[str, str]) -> Labels:
    """Return the labels in a row's cells. `Invalid` is keyed by the columns at fault."""
    values, problems = {}, {}
    for column, reader in _READERS.items():
        if cell := cells.get(column):
            try:
                values[column] = reader(cell)
            except ValueError as error:
                problems[column] = str(error)
    labels = Labels(**values)
    if problems := problems | labels.problems():
        raise Invalid(problems)
    return labels


def mark_estimates(labels: Labels, cell: str) -> tuple[Labels, tuple[str, ...]]:
    """Return the labels with those that the cell names marked as estimates, and any warning."""
    if not cell:
        return labels, ()
    names = dict.fromkeys(normalise_name(cell).split("_"))
    marked = tuple(name for name in names if name in ESTIMABLE and getattr(labels, name) not in (None, ()))
    warning = f"Under “estimated”, {quote_text(cell)} is not a list of these: {', '.join(ESTIMABLE)}."
    return replace(labels, estimated=marked), () if names.keys() <= set(ESTIMABLE) else (warning,)


def read_ids(cell: str) -> tuple[str, ...]:
    """Return the ids in a cell, in order and without repeats."""
    return tuple(dict.fromkeys(filter(None, map(str.strip, re.split("[;\n]", cell)))))


def _read_bloom(cell: str) -> int:
    # Every word must name the same level, as in "3 - Apply".
    levels = {_BLOOM_BY_WORD.get(word) for word in normalise_name(cell).split("_") if word != "level"}
    if any(map(str.isalpha, cell)) and len(levels) == 1 and (level := levels.pop()):
        return level
    try:
        return _read_whole(cell)
    except ValueError:
        names = ", ".join(BLOOM_LEVELS.values())
        raise ValueError(
            f"{quote_text(cell)} is not a Bloom level. Use 1 to 6, or one of: {names}."
        ) from None


def _read_whole(cell: str) -> int:
    number = read_number(cell)
    if not number.is_integer():
        raise ValueError(f"{quote_text(cell)} is not a whole number.")
    return int(number)


_READERS: dict[str, Callable[[str], Any]] = {
    "topics": read_ids,
    "bloom": _read_bloom,
    "steps": _read_whole,
    "points": read_number,
    "minutes": read_number,
    "source": str,
}
