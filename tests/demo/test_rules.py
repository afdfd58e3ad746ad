"""What SymPy finds for each question on rules; `marking` says how it meets the key."""

import pytest
from sympy import (
    Rational,
    Symbol,
    Tuple,
    diff,
    idiff,
    is_increasing,
    numer,
    periodicity,
    pi,
    rad,
    real_roots,
    sin,
    solve,
    together,
)

from tests.demo.calculus import (
    a,
    at,
    b,
    critical,
    derivative,
    implicit,
    jump,
    n,
    r,
    same,
    slope,
    t,
    x,
    y,
    yes,
    zeros_of,
)
from tests.demo.marking import assert_only_the_key_is_right

CHECKS = {
    "product-quotient-rules-1": lambda q: derivative(q[1]),
    "product-quotient-rules-2": lambda q: derivative(q("y")),
    "product-quotient-rules-3": lambda q: derivative(q("f")),
    "product-quotient-rules-4": lambda q: [
        slope(q.tabulated("f") * q.tabulated("g"), 1),
        slope(q.tabulated("f") / q.tabulated("g"), 2),
    ],
    "product-quotient-rules-5": lambda q: slope((800 + 30 * t) * (25 - t / 2), 0),
    "product-quotient-rules-7": lambda q: slope(q("f"), 2),
    "trig-derivatives-1": lambda q: derivative,
    "trig-derivatives-2": lambda q: derivative(q("y")),
    "trig-derivatives-3": lambda q: derivative(q("f")),
    "trig-derivatives-4": lambda q: critical(q("y"), 0, 2 * pi),
    "trig-derivatives-5": lambda q: slope(q("y"), q("x")),
    "trig-derivatives-6": lambda q: [yes(slope(sin(rad(x)), 0) == 1), slope(sin(rad(x)), 0)],
    "trig-derivatives-7": lambda q: lambda f: (periodicity(f, x), at(f, 0), slope(f, 0)) == (2 * pi, 4, -3),
    "chain-rule-1": lambda q: derivative(q[2]),
    "chain-rule-2": lambda q: derivative(q("y")),
    "chain-rule-3": lambda q: derivative(q("f")),
    "chain-rule-4": lambda q: slope(at(q.tabulated("f"), q.tabulated("g")), 1),
    "chain-rule-5": lambda q: derivative(q("y")),
    "chain-rule-6": lambda q: slope(at(-6 * x, Rational(3, 10) * t), 0),
    "chain-rule-7": lambda q: derivative(q("y")),
    "chain-rule-8": lambda q: at(derivative(6 * x**2) / derivative(x**3 + x), *real_roots(x**3 + x - 2)),
    "chain-rule-9": lambda q: [yes(same(derivative(q("y")), derivative(q[1]))), derivative(q("y"))],
    "exp-log-derivatives-1": lambda q: derivative(q[1]),
    "exp-log-derivatives-2": lambda q: derivative(q("f")),
    "exp-log-derivatives-3": lambda q: derivative(q("y")),
    "exp-log-derivatives-4": lambda q: derivative(q("y")),
    "exp-log-derivatives-5": lambda q: slope(q("P"), 0),
    "exp-log-derivatives-6": lambda q: same(derivative(q[1]), derivative(q[2])),
    "exp-log-derivatives-7": lambda q: lambda f: same(derivative(f), 2 * x * f) and at(f, 0) == 5,
    "implicit-differentiation-1": lambda q: implicit(q.equation),
    "implicit-differentiation-2": lambda q: 1 + implicit(q.equation, q[1]) * (x - 2),
    "implicit-differentiation-3": lambda q: diff(q[2], x) + diff(q[2], y) * Symbol("y'", real=True),
    "implicit-differentiation-4": lambda q: [
        Tuple(*point) for point in solve([q.equation, numer(together(implicit(q.equation)))], [x, y])
    ],
    "implicit-differentiation-5": lambda q: implicit(q.equation, q[1]),
    "implicit-differentiation-6": lambda q: yes(
        q.equation.subs(solve([diff(q.equation, x), diff(q.equation, y)])) < 0
    ),
    "implicit-differentiation-7": lambda q: [
        implicit(x * y - a),
        implicit(x**2 - y**2 - b),
        implicit(x * y - a) * implicit(x**2 - y**2 - b),
    ],
    "inverse-derivatives-1": lambda q: derivative(q[0]),
    "inverse-derivatives-2": lambda q: derivative(q("y")),
    "inverse-derivatives-3": lambda q: 1 / slope(q("f"), *real_roots(q("f") - 3)),
    "inverse-derivatives-4": lambda q: [
        1 / q.row("f'(x)")[point] for point, value in q.row("f(x)").items() if value == 4
    ],
    "inverse-derivatives-5": lambda q: [yes(jump(q("f"), 0) == 0), at(q("f"), -1), at(q("f"), 1)],
    "inverse-derivatives-6": lambda q: (
        lambda f: is_increasing(f) and any(slope(f, point) == 0 for point in zeros_of(f - 2))
    ),
    "higher-derivatives-1": lambda q: derivative(q("f"), 2),
    "higher-derivatives-2": lambda q: derivative(q[0], 23),
    "higher-derivatives-3": lambda q: (
        lambda rule: same(rule.subs(n, 0), q("f")) and same(derivative(rule), rule.subs(n, n + 1))
    ),
    "higher-derivatives-4": lambda q: solve(derivative(q("y"), 2) + derivative(q("y")) - 12 * q("y"), r),
    "higher-derivatives-5": lambda q: derivative(q("p"), 4),
    "higher-derivatives-6": lambda q: idiff(q.equation, y, x, 2).subs(x, solve(q.equation, x)[0]),
}


@pytest.mark.parametrize("question_id", CHECKS)
def test_key(question_id):
    assert_only_the_key_is_right(question_id, CHECKS[question_id])
