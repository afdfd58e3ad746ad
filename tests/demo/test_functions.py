"""What SymPy finds for each question on functions; `marking` says how it meets the key."""

import pytest
from sympy import Interval, Rational, S, asin, factor, periodicity, pi, real_roots, solve, tan

from tests.demo.calculus import at, critical, domain, same, t, x, y, yes, zeros_of
from tests.demo.latex import F
from tests.demo.marking import assert_only_the_key_is_right

CHECKS = {
    "functions-1": lambda q: domain(q("f")),
    "functions-2": lambda q: at(q("f"), q("g")),
    "functions-3": lambda q: lambda f: same(at(f, -x), -f),
    "functions-4": lambda q: lambda moved: same(at(moved, x + 3), F(x)),
    "functions-5": lambda q: lambda f: domain(f) == Interval.Lopen(1, 5),
    "functions-6": lambda q: [
        yes(domain(q("f")) == domain(q("g"))),
        *(S.Reals - domain(q("f"))),
        at(q("g"), 4),
    ],
    "inverse-functions-1": lambda q: solve(at(q("f"), y) - x, y),
    "inverse-functions-3": lambda q: real_roots(q("f") - 1),
    "inverse-functions-5": lambda q: [
        *critical(q("f")),
        max(solve(at(q("f"), y) - x, y), key=lambda branch: at(branch, 0)),
    ],
    "inverse-functions-6": lambda q: lambda f: at(f, 2) == 7 and same(at(f, f), x),
    "exp-log-1": lambda q: q[2],
    "exp-log-2": lambda q: solve(q.equation, x),
    "exp-log-3": lambda q: solve(2 ** (-t / 6) - Rational(15, 100), t),
    "exp-log-4": lambda q: lambda number: number,
    "exp-log-5": lambda q: [yes(at(q.equation, -2) == 0), *solve(q.equation, x)],
    "exp-log-6": lambda q: lambda f: all(at(f, point) == value for point, value in q.row("f(x)").items()),
    "trig-functions-1": lambda q: lambda value: value,
    "trig-functions-2": lambda q: q[0],
    "trig-functions-3": lambda q: sorted(
        angle for part in factor(q.equation).args for angle in zeros_of(part, 0, 2 * pi)
    ),
    "trig-functions-4": lambda q: tan(pi - asin(Rational(3, 5))),
    "trig-functions-5": lambda q: lambda f: (at(f, 0), at(f, 6)) == (9, 3) and critical(f, 0, 6) == [0, 6],
    "trig-functions-6": lambda q: periodicity(q("f"), x) == q[1],
}


@pytest.mark.parametrize("question_id", CHECKS)
def test_key(question_id):
    assert_only_the_key_is_right(question_id, CHECKS[question_id])
