"""What SymPy finds for each question on applications; `marking` says how it meets the key."""

from functools import cmp_to_key

import pytest
from sympy import Interval, Rational, Symbol, atan, diff, oo, pi, sqrt

from tests.demo.calculus import (
    a,
    at,
    critical,
    derivative,
    distance_travelled,
    greatest,
    h,
    k,
    lim,
    nature,
    newton,
    positive,
    r,
    slope,
    t,
    tangent,
    x,
    yes,
)
from tests.demo.latex import F
from tests.demo.marking import assert_only_the_key_is_right

CHECKS = {
    "motion-2": lambda q: greatest(q("s"), 0, 6),
    "motion-3": lambda q: distance_travelled(q("s"), 0, 5),
    "motion-4": lambda q: positive(-q("v") * derivative(q("v"))) & Interval.open(0, oo),
    "motion-5": lambda q: not (slope(t**2, 0) == 0 and derivative(t**2, 2) != 0),
    "motion-6": lambda q: at(derivative(q("s"), 2), q("t")),
    "motion-7": lambda q: lambda s: (at(s, 0), at(s, 10)) == (0, 20) and critical(s, 0, 10) == [0, 10],
    "motion-8": lambda q: [
        yes(nature(lead := q("p") - q("s"), 2) == "local maximum"),
        *critical(lead, 0),
        greatest(lead, 0, sqrt(12)),
    ],
    "related-rates-1": lambda q: -slope(sqrt(13**2 - (5 + Rational(6, 10) * t) ** 2), 0),
    "related-rates-2": lambda q: 72 / slope(4 * pi * r**3 / 3, 6),
    "related-rates-3": lambda q: 3 / slope(pi * (4 * h / 12) ** 2 * h / 3, 6),
    "related-rates-4": lambda q: diff((x + k * t) ** 3, t).subs(t, 0),
    "related-rates-5": lambda q: slope(sqrt((8 - 60 * t) ** 2 + (6 + 45 * t) ** 2), 0),
    "related-rates-6": lambda q: slope(pi * (10 + 2 * t) ** 2, 0),
    "related-rates-7": lambda q: slope(atan((300 + 50 * t) / 400), 0),
    "linear-approximation-1": lambda q: tangent(F(x), a),
    "linear-approximation-2": lambda q: at(tangent(q("f"), 25), q[2] ** 2),
    "linear-approximation-3": lambda q: at(tangent(10 - 4 * (x - 3), 3), Rational(28, 10)),
    "linear-approximation-4": lambda q: slope(6 * x**2, 20) * Rational(5, 100),
    "linear-approximation-5": lambda q: [
        guess := at(tangent(q("f"), 1), Rational(6, 5)),
        "too high" if guess > q[2] else "too low",
    ],
    "linear-approximation-6": lambda q: tangent(q("f"), 0),
    "linear-approximation-7": lambda q: x * derivative(k * sqrt(x)) / (k * sqrt(x)) * Symbol("p", real=True),
    "newtons-method-1": lambda q: a - F(a) / slope(F(x), a),
    "newtons-method-2": lambda q: newton(q("f"), 3, 2),
    "newtons-method-3": lambda q: newton(q("y"), 4, 1),
    "newtons-method-4": lambda q: [newton(q.equation, 1, 1), newton(q.equation, 1, 2)],
    "newtons-method-5": lambda q: newton(1 / x - a, x, 1),
    "newtons-method-6": lambda q: lambda start: slope(q("f"), start) == 0,
    "lhopitals-rule-2": lambda q: q[0],
    "lhopitals-rule-3": lambda q: q[0],
    "lhopitals-rule-4": lambda q: q[0],
    "lhopitals-rule-5": lambda q: [yes(q[2] == 3), q[2]],
    "lhopitals-rule-6": lambda q: cmp_to_key(lambda first, second: -1 if lim(first / second, oo) == 0 else 1),
    "lhopitals-rule-7": lambda q: q[0],
}


@pytest.mark.parametrize("question_id", CHECKS)
def test_key(question_id):
    assert_only_the_key_is_right(question_id, CHECKS[question_id])
