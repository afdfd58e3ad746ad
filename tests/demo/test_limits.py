"""What SymPy finds for each question on limits; `marking` says how it meets the key."""

import pytest
from sympy import Abs, Interval, Rational, floor, fraction, limit, oo, piecewise_fold, quo, real_roots, solve

from tests.demo.calculus import (
    a,
    at,
    b,
    continuity,
    jump,
    k,
    largest_delta,
    lim,
    poles,
    same,
    sides,
    sign_changes,
    x,
    yes,
    zeros_of,
)
from tests.demo.marking import assert_only_the_key_is_right

CHECKS = {
    "limits-2": lambda q: Rational(str(at(q.tabulated("f"), 0).round(1))),
    "limits-3": lambda q: sides(q("f"), 2),
    "limits-4": lambda q: [*sides(q("f"), 3), lim(q("f"), 3)],
    "limits-5": lambda q: [lim(q("f"), 0), limit(q("f"), x, 0).min, limit(q("f"), x, 0).max],
    "limits-6": lambda q: lambda f, g: lim(f, 0) == lim(g, 0) == "does not exist" and lim(f + g, 0) == 3,
    "limit-laws-1": lambda q: q[0],
    "limit-laws-2": lambda q: q[0],
    "limit-laws-3": lambda q: lim((3 * (x + 3) + (x - 3)) / (x - 3) ** 2, 1),
    "limit-laws-4": lambda q: [
        found := solve(at(x**2 + a * x - 10, 2))[0],
        lim((x**2 + found * x - 10) / (x - 2), 2),
    ],
    "limit-laws-6": lambda q: q[1],
    "limit-laws-7": lambda q: q[0],
    "squeeze-theorem-2": lambda q: list({lim(6 * x - 4, 3), lim(x**2 + 5, 3)}),
    "squeeze-theorem-3": lambda q: q[0],
    "squeeze-theorem-4": lambda q: q[0],
    "squeeze-theorem-5": lambda q: lambda lower, upper: lim(lower, 0) == lim(upper, 0),
    "squeeze-theorem-6": lambda q: q[0],
    "asymptotes-1": lambda q: lim(q("f"), oo),
    "asymptotes-2": lambda q: [*poles(q("f")), *sides(q("f"), 3)],
    "asymptotes-3": lambda q: q[0],
    "asymptotes-4": lambda q: [yes(q[1] == 3), q[1]],
    "asymptotes-5": lambda q: lambda f: poles(f) == [-1, 4] and lim(f, oo) == 2 and at(f, 0) == 0,
    "asymptotes-6": lambda q: not zeros_of(x / (x**2 + 1) - lim(x / (x**2 + 1), oo)),
    "asymptotes-7": lambda q: quo(*fraction(q("f"))),
    "asymptotes-8": lambda q: [
        yes((left := limit(q("f"), x, -oo)) != lim(q("f"), oo)),
        left,
        lim(q("f"), oo),
    ],
    "epsilon-delta-2": lambda q: largest_delta(q("f"), 2, Rational(1, 10)),
    "epsilon-delta-3": lambda q: largest_delta(q("f"), 9, Rational(1, 2)),
    "epsilon-delta-5": lambda q: (
        lambda rule: all(
            at(rule, error) <= largest_delta(q("f"), 2, error) for error in (Rational(1, 100), 1)
        )
    ),
    "continuity-2": lambda q: solve(jump(q("f"), 2), k),
    "continuity-3": lambda q: lambda f: continuity(f, 1),
    "continuity-4": lambda q: list(solve([jump(q("f"), -1), jump(q("f"), 2)], [a, b]).values()),
    "continuity-5": lambda q: (
        lambda f: continuity(f, 0) != "continuous" and same(piecewise_fold(Abs(f)), Abs(at(f, 0)))
    ),
    "continuity-6": lambda q: lim(q("f"), 16),
    "intermediate-value-theorem-2": lambda q: lambda ends: at(q("f"), ends.start) * at(q("f"), ends.end) < 0,
    "intermediate-value-theorem-3": lambda q: sign_changes([value - 2 for value in q.row("f(x)").values()]),
    "intermediate-value-theorem-4": lambda q: [
        yes(zeros_of(q("f"), 1, 3)),
        *poles(q("f")),
        *zeros_of(q("f")),
    ],
    "intermediate-value-theorem-6": lambda q: Interval(
        left := floor(4 * real_roots(q("f"))[0].n()) / 4, left + Rational(1, 4)
    ),
}


@pytest.mark.parametrize("question_id", CHECKS)
def test_key(question_id):
    assert_only_the_key_is_right(question_id, CHECKS[question_id])
