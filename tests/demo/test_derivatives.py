"""What SymPy finds for each question on derivatives; `marking` says how it meets the key."""

import pytest
from sympy import S, Tuple, integrate, limit, solve

from tests.demo.calculus import (
    a,
    at,
    average_rate,
    b,
    derivative,
    differentiable,
    domain,
    h,
    jump,
    lim,
    same,
    sides,
    slope,
    tangent,
    x,
    y,
    yes,
    zeros_of,
)
from tests.demo.latex import F
from tests.demo.marking import assert_only_the_key_is_right

CHECKS = {
    "rates-of-change-1": lambda q: average_rate(F(x), a, b),
    "rates-of-change-2": lambda q: average_rate(q("f"), -1, 3),
    "rates-of-change-3": lambda q: average_rate(q.tabulated("T"), 4, 12),
    "rates-of-change-5": lambda q: [average_rate(q("A"), 2, 2 + h), slope(q("A"), 2)],
    "rates-of-change-6": lambda q: lambda ends: average_rate(q("f"), ends.start, ends.end),
    "derivative-definition-1": lambda q: lambda quotient: limit(quotient.subs(a, 2), h, 0) == slope(F(x), 2),
    "derivative-definition-2": lambda q: derivative(q("f")),
    "derivative-definition-3": lambda q: derivative(q("g")),
    "derivative-definition-4": lambda q: q[0],
    "derivative-definition-5": lambda q: limit((at(x**4, 1 + 3 * h) - at(x**4, 1 - 2 * h)) / h, h, 0),
    "derivative-definition-7": lambda q: (
        lambda rate: same(at(f := integrate(rate, x), x + y), f + at(f, y) + 6 * x * y) and lim(f / x, 0) == 5
    ),
    "differentiability-2": lambda q: lambda f: differentiable(f, 0),
    "differentiability-3": lambda q: list(
        solve([jump(q("f"), 1), jump(derivative(q("f")), 1)], [a, b]).values()
    ),
    "differentiability-4": lambda q: [yes(differentiable(q("f"), 2)), *sides(q("f"), 2)],
    "differentiability-5": lambda q: (
        lambda f: [p for p in range(-3, 7) if not differentiable(f, p)] == [-2, 5] and domain(f) == S.Reals
    ),
    "differentiability-6": lambda q: sides(average_rate(q("f"), 3, x), 3),
    "differentiability-7": lambda q: [yes(lim(q("f") / x, 0) != "does not exist"), lim(q("f") / x, 0)],
    "power-rule-1": lambda q: derivative(q[0]),
    "power-rule-2": lambda q: derivative(q("f")),
    "power-rule-3": lambda q: derivative(q("y")),
    "power-rule-4": lambda q: derivative(q("f")),
    "power-rule-5": lambda q: derivative,
    "power-rule-6": lambda q: slope(q("C"), 50),
    "power-rule-7": lambda q: lambda p: (at(p, 0), slope(p, 0), slope(p, 1)) == (2, -3, 5),
    "tangent-lines-1": lambda q: tangent(q("y"), 2),
    "tangent-lines-2": lambda q: at(q("y"), 4) - (x - 4) / slope(q("y"), 4),
    "tangent-lines-3": lambda q: [at(q("y"), 5), slope(q("y"), 5)],
    "tangent-lines-4": lambda q: [
        tangent(q("y"), point) for point in solve(at(tangent(q("y"), a), 1) + 3, a)
    ],
    "tangent-lines-5": lambda q: (
        lambda point: at(q("y"), point[0]) == point[1] and slope(q("y"), point[0]) == derivative(q[1])
    ),
    "tangent-lines-6": lambda q: [
        yes(len(met := zeros_of(q("y") - tangent(q("y"), 1))) == 1),
        tangent(q("y"), 1),
        Tuple(met[0], at(q("y"), met[0])),
    ],
    "tangent-lines-7": lambda q: at(tangent(q("y"), a), 0) * solve(tangent(q("y"), a), x)[0] / 2,
}


@pytest.mark.parametrize("question_id", CHECKS)
def test_key(question_id):
    assert_only_the_key_is_right(question_id, CHECKS[question_id])
