import pytest
from sympy import Interval, Piecewise, Rational, Tuple, cos, log, oo, sin

from tests.demo.latex import parse, x


@pytest.mark.parametrize(
    ("latex", "value"),
    [
        (r"-x^2 - 1", -(x**2) - 1),
        (r"f'(x) = x(x + 1)^2", x * (x + 1) ** 2),
        (r"3 \sin 2x \cos^2 x", 3 * sin(2 * x) * cos(x) ** 2),
        (r"\dfrac{|x - 1|}{0.5} \ln x", 2 * abs(x - 1) * log(x)),
        (r"(1, -2)", Tuple(1, -2)),
        (r"[0, 1) \cup (2, \infty)", Interval.Ropen(0, 1) | Interval.open(2, oo)),
        (r"\lim_{x \to 0^-} \frac{|x|}{2x}.", Rational(-1, 2)),
        (r"y = \begin{cases} 1, & x < 0 \\ x, & x \ge 0 \end{cases}", Piecewise((1, x < 0), (x, x >= 0))),
    ],
)
def test_formulas_are_read(latex, value):
    assert parse(latex) == value


@pytest.mark.parametrize("latex", [r"\sinh x", "x + 1)", "x < 2", "x +"])
def test_what_cannot_be_read_is_refused(latex):
    with pytest.raises(ValueError, match=r"Cannot read|Expected"):
        parse(latex)
