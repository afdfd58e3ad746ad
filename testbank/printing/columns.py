"""Divides choices and tables into columns, for the outputs that cannot measure their own text."""

from collections.abc import Sequence


def list_column_counts(choices: int) -> tuple[int, ...]:
    """List the numbers of columns that suit so many choices, most first. None leaves a row nearly empty."""
    return {2: (4, 2), 3: (4, 3), 4: (4, 2), 5: (5, 3, 2)}.get(choices, (3, 2))


def split_into_bands(widths: Sequence[float], room: float) -> list[list[int]]:
    """Split a table that is wider than `room` into bands, which are printed one under another.

    Return the indexes of each band's columns. Every band repeats the first column.
    """
    bands = [[0]]
    for column in range(1, len(widths)):
        if len(bands[-1]) > 1 and sum(widths[index] for index in (*bands[-1], column)) > room:
            bands.append([0])
        bands[-1].append(column)
    return bands
