"""What SymPy finds for each question on extrema; `marking` says how it meets the key."""

import pytest
from sympy import (
    Rational,
    S,
    Tuple,
    degree,
    discriminant,
    integrate,
    is_increasing,
    oo,
    pi,
    solve,
    solveset,
    sqrt,
)

from tests.demo.calculus import (
    a,
    at,
    average_rate,
    b,
    critical,
    derivative,
    differentiable,
    greatest,
    inflections,
    k,
    least,
    lim,
    nature,
    poles,
    positive,
    r,
    x,
    y,
    yes,
    zeros_of,
)
from tests.demo.marking import assert_only_the_key_is_right

CHECKS = {
    "extreme-values-2": lambda q: [greatest(q("f"), -2, 4), least(q("f"), -2, 4)],
    "extreme-values-3": lambda q: [*poles(derivative(q("f"))), *solve(derivative(q("f")), x)],
    "extreme-values-4": lambda q: (
        (nature(f := x + 1 / x, -1), nature(f, 1)) == ("local maximum", "local minimum")
        and at(f, -1) < at(f, 1)
    ),
    "extreme-values-5": lambda q: greatest(q("f"), 0, 9),
    "extreme-values-6": lambda q: (
        lambda p: (nature(p, -3), nature(p, 1)) == ("local maximum", "local minimum") and degree(p) == 3
    ),
    "extreme-values-7": lambda q: [
        yes(at(q("f"), corner := solve(q("f") - 1)[0]) == 4),
        corner,
        min(at(q("f"), p) for p in (0, corner, 4)),
    ],
    "mean-value-theorem-2": lambda q: zeros_of(derivative(q("f")) - average_rate(q("f"), 0, 3), 0, 3),
    "mean-value-theorem-3": lambda q: solveset((y + 1) / (7 - 2) <= 3, y, S.Reals).sup,
    "mean-value-theorem-4": lambda q: [yes(18 / Rational(8, 60) <= 120), 18 / Rational(8, 60)],
    "mean-value-theorem-6": lambda q: lambda f: at(f, -1) == at(f, 1) and differentiable(f, 0),
    "monotonicity-1": lambda q: nature(integrate(x, x), 0),
    "monotonicity-2": lambda q: positive(derivative(q("f"))),
    "monotonicity-3": lambda q: lambda point: nature(integrate(q("f'"), x), point),
    "monotonicity-4": lambda q: [nature(q("f"), point := solve(derivative(q("f")), x)[0]), point],
    "monotonicity-5": lambda q: solveset(discriminant(derivative(q("f")), x) <= 0, k, S.Reals),
    "monotonicity-6": lambda q: [
        "No",
        lambda f, g: is_increasing(f) and is_increasing(g) and not is_increasing(f * g),
    ],
    "concavity-1": lambda q: nature(-(x**2), 0),
    "concavity-2": lambda q: [
        positive(-derivative(q("f"), 2)),
        *(Tuple(p, at(q("f"), p)) for p in inflections(q("f"))),
    ],
    "concavity-4": lambda q: [yes(1 in inflections(q("f"))), derivative(q("f"), 2)],
    "concavity-5": lambda q: list(solve([at(q("f"), 2) - 16, at(derivative(q("f"), 2), 2)], [a, b]).values()),
    "concavity-6": lambda q: (
        lambda f: derivative(f).is_positive and derivative(f, 2).is_negative and lim(f, oo) == 4
    ),
    "concavity-7": lambda q: inflections(q("N")),
    "optimisation-1": lambda q: greatest(x * (240 - 2 * x), 0, 120),
    "optimisation-2": lambda q: [
        *critical(volume := x * (16 - 2 * x) * (10 - 2 * x), 0, 5),
        greatest(volume, 0, 5),
    ],
    "optimisation-3": lambda q: [
        radius := critical(2 * 2 * pi * r**2 + 2 * pi * r * 500 / r**2)[0],
        500 / radius**2,
    ],
    "optimisation-4": lambda q: [
        Tuple(point, at(q("y"), point)) for point in critical((x - 5) ** 2 + q("y") ** 2)
    ],
    "optimisation-5": lambda q: (x - (-x)) * q("y"),
    "optimisation-6": lambda q: [
        yes(derivative(area := x**2 / (4 * pi) + (20 - x) ** 2 / 16, 2) < 0),
        greatest(area, 0, 20),
    ],
    "optimisation-7": lambda q: [profit := (x - 4) * (500 + 25 * (30 - x)), *critical(profit, 18, 50)],
    "optimisation-8": lambda q: least(4 * (10 - x) + 5 * sqrt(x**2 + 9), 0, 10),
}


@pytest.mark.parametrize("question_id", CHECKS)
def test_key(question_id):
    assert_only_the_key_is_right(question_id, CHECKS[question_id])
