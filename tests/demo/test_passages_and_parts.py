"""What SymPy finds for the questions under a passage, and for each part of those that have parts."""

import pytest
from sympy import Rational, solve

from testbank.formats.bank_files.part_cells import read_parts
from tests.demo.calculus import (
    at,
    average_rate,
    critical,
    derivative,
    distance_travelled,
    greatest,
    slope,
    tangent,
    x,
)
from tests.demo.course import ROWS
from tests.demo.marking import assert_only_the_key_is_right

TRAY = x * (16 - 2 * x) * (10 - 2 * x)


def must_level_off(readings):
    """A test of an interval: do the readings in it both rise and fall?"""

    def test(ends):
        start, end = ends if hasattr(ends, "__len__") else (ends.start, ends.end)
        heights = [height for time, height in sorted(readings.items()) if start <= time <= end]
        return heights not in (sorted(set(heights)), sorted(set(heights), reverse=True))

    return test


def peak(f, start, end):
    return [point for point in critical(f, start, end) if at(derivative(f, 2), point) < 0]


UNDER_A_PASSAGE = {
    "drone-1": lambda q: (q.row("h(t)")[6] - q.row("h(t)")[2]) / 4,
    "drone-2": lambda q: must_level_off(q.row("h(t)")),
    "drone-3": lambda q: q.row("h(t)")[8] - 5 * Rational(4, 10),
    "bakery-1": lambda q: slope(q("C"), 50),
    "bakery-2": lambda q: peak(x * q("p") - q("C"), 0, 300),
    "bakery-3": lambda q: peak(-q("C") / x, 1, 300),
    "tank-1": lambda q: -slope(q("V"), 5),
    "tank-2": lambda q: solve(derivative(q("V")) - average_rate(q("V"), 0, 20)),
    "tank-3": lambda q: derivative(q("V"), 2) < 0,
}
IN_PARTS = {
    "cubic-in-parts": [
        lambda q: derivative(q("f")),
        lambda q: tangent(q("f"), 2),
        lambda q: critical(q("f"), -10, 10),
    ],
    "particle-in-parts": [
        lambda q: derivative(q("s")),
        lambda q: critical(q("s"), 0, 100),
        lambda q: distance_travelled(q("s"), 0, 5),
    ],
    "tray-in-parts": [lambda q: TRAY, lambda q: peak(TRAY, 0, 5), lambda q: greatest(TRAY, 0, 5)],
}
CHECKS = UNDER_A_PASSAGE | IN_PARTS


@pytest.mark.parametrize("question_id", UNDER_A_PASSAGE)
def test_key(question_id):
    assert_only_the_key_is_right(question_id, UNDER_A_PASSAGE[question_id])


@pytest.mark.parametrize("row", [row for row in ROWS if row["parts"]], ids=lambda row: row["id"])
def test_each_parts_key_and_their_points(row):
    parts, checks = read_parts(row["parts"]), IN_PARTS[row["id"]]
    assert (len(parts), sum(part.points for part in parts)) == (len(checks), int(row["points"]))
    for place, check in enumerate(checks):
        assert_only_the_key_is_right((row["id"], place), check)
