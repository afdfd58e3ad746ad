"""The operations of the course, done by SymPy. A function is an expression in `x` or in its only symbol."""

from itertools import pairwise

import sympy
from sympy import Interval, Piecewise, Rational, S, oo
from sympy.calculus.util import continuous_domain

from tests.demo.latex import x

a, b, h, k, n, r, t, y = sympy.symbols("a b h k n r t y", real=True)
NEARBY = Rational(1, 1000)
SAMPLES = [Rational(top, 97) for top in (31, 59, 83, 127, 211, 263, 401)]


def same(first, second):
    """Whether two expressions agree to 20 digits at seven points, which is far quicker than simplifying."""
    if first == second:
        return True
    symbols = sorted(first.free_symbols | second.free_symbols, key=str)
    for shift in range(len(SAMPLES)):
        point = dict(zip(symbols, SAMPLES[shift:] + SAMPLES[:shift], strict=False))
        one, other = first.xreplace(point).n(30), second.xreplace(point).n(30)
        if not (one.is_finite and other.is_finite and abs(one - other) <= 1e-20 * (1 + abs(one))):
            return False
    return True


def yes(holds):
    return "Yes" if holds else "No"


def variable(f):
    return next(iter(f.free_symbols)) if len(f.free_symbols) == 1 else x


def at(f, point):
    return f.subs(variable(f), point)


def derivative(f, order=1):
    return f.diff(variable(f), order)


def slope(f, point):
    return f.diff(variable(f)).subs(variable(f), point)


def tangent(f, point):
    return at(f, point) + slope(f, point) * (x - point)


def average_rate(f, start, end):
    return (at(f, end) - at(f, start)) / (end - start)


def implicit(curve, point=None):
    """The slope of `curve = 0`, in general or at a point, which must lie on it."""
    rate = -curve.diff(x) / curve.diff(y)
    if point is None:
        return rate
    place = {x: point[0], y: point[1]}
    assert curve.subs(place) == 0
    return rate.subs(place)


def newton(f, estimate, steps):
    for _ in range(steps):
        estimate -= at(f, estimate) / slope(f, estimate)
    return estimate


def sides(f, point):
    """The limits from the left and the right. SymPy's `limit` can take the wrong piece, so pick it first."""

    def from_side(direction, near):
        def piece(*pieces):
            return next(value for value, holds in pieces if holds.subs(x, near))

        return sympy.limit(f.replace(Piecewise, piece), x, point, direction)

    return [from_side("-", point - NEARBY), from_side("+", point + NEARBY)]


def jump(f, point):
    left, right = sides(f, point)
    return right - left


def lim(f, point):
    left, right = [sympy.limit(f, x, oo)] * 2 if point == oo else sides(f, point)
    return left if left == right and not left.has(sympy.AccumBounds) else "does not exist"


def continuity(f, point):
    left, right = sides(f, point)
    if left.is_infinite or right.is_infinite:
        return "infinite"
    if left != right:
        return "jump"
    return "continuous" if left == at(f, point) else "removable"


def differentiable(f, point):
    if not at(f, point).is_finite:
        return False
    left, right = sides(average_rate(f, point, x), point)
    return left == right and left.is_finite


def largest_delta(f, point, error):
    """For a monotonic function, the distance to the nearer place where it is `error` from its value."""
    edges = [edge for sign in (-1, 1) for edge in zeros_of(f - at(f, point) + sign * error)]
    return min(abs(edge - point) for edge in edges)


def domain(f):
    return continuous_domain(f, x, S.Reals)


def zeros_of(f, start=-oo, end=oo):
    found = sympy.solveset(f, variable(f), Interval(start, end))
    assert found.is_finite_set
    return sorted(found)


def poles(f):
    candidates = sympy.solve(sympy.denom(sympy.together(f)), x)
    return sorted(point for point in candidates if sympy.limit(f, x, point).is_infinite)


def positive(f):
    return sympy.solveset(f > 0, variable(f), S.Reals)


def sign_changes(values):
    return sum(bool(first * second < 0) for first, second in pairwise(values))


def critical(f, start=-oo, end=oo):
    return zeros_of(derivative(f), start, end)


def greatest(f, start, end):
    return max(at(f, point) for point in (start, *critical(f, start, end), end))


def least(f, start, end):
    return -greatest(-f, start, end)


def nature(f, point):
    before, after = (sympy.sign(slope(f, point + step).n()) for step in (-NEARBY, NEARBY))
    return {(1, -1): "local maximum", (-1, 1): "local minimum"}.get((before, after), "neither")


def inflections(f):
    return [point for point in critical(derivative(f)) if nature(derivative(f), point) != "neither"]


def distance_travelled(position, start, end):
    stops = [at(position, time) for time in (start, *critical(position, start, end), end)]
    return sum(abs(second - first) for first, second in pairwise(stops))
