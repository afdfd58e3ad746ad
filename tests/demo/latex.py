"""Read the demo course's LaTeX into SymPy, raising on anything unknown.

SymPy's own reader takes `x(x + 1)` for a function call, and knows neither cases nor intervals.
"""

import re

import sympy
from sympy import Interval, Rational, Symbol, Tuple

x = Symbol("x", real=True)
# Unrelated stand-ins for "any f and g", so that a general formula can be evaluated.
F = sympy.Lambda(x, x**5 + 3 * x**2 + 7)
G = sympy.Lambda(x, x**3 + 2 * x + 5)

CONSTANTS = {
    "e": sympy.E,
    r"\pi": sympy.pi,
    r"\infty": sympy.oo,
    r"\varepsilon": Symbol("epsilon", real=True),
}
FUNCTIONS = {rf"\{name}": getattr(sympy, name) for name in ("sin", "cos", "tan", "sec", "csc", "cot", "ln")}
FUNCTIONS |= {r"\arcsin": sympy.asin, r"\arctan": sympy.atan, r"\log": sympy.log}
RELATIONS = {"<": sympy.Lt, ">": sympy.Gt, "=": sympy.Eq, r"\le": sympy.Le, r"\ge": sympy.Ge}
ENDS_A_PRODUCT = {"", *"+-/,)]}&", r"\\", r"\cup", r"\end", r"\in", *RELATIONS}
TOKEN = re.compile(r"\\\\|\\[a-zA-Z]+|\d+(?:\.\d+)?|[a-zA-Z]'*|\S")
LAYOUT = re.compile(r"\\left|\\right|\\,|\{cases\}|\.(?=\s*(?:\\end|$))")
LIMIT = re.compile(r"\\lim_\{(\w) \\to (.+?)(?:\^([+-]))?\}(.+)")


def parse(latex):
    """The value of a formula. Of `name = value`, only the value is read."""
    if found := LIMIT.fullmatch(latex):
        variable, point, side, body = found.groups()
        point = parse(point)
        return sympy.limit(parse(body), parse(variable), point, side or ("+-" if point.is_finite else "+"))
    reader = Reader(re.sub(r"^[^=]*=", "", latex))
    value = reader.sum()
    while reader.skip(r"\cup"):
        value = as_set(value) | as_set(reader.sum())
    reader.expect("")
    return value


def as_set(value):
    """`(a, b)` is read as a point until it is needed as an open interval."""
    return Interval.open(*value) if isinstance(value, Tuple) else value


class Reader:
    def __init__(self, latex):
        self.latex = latex
        self.tokens = [*TOKEN.findall(LAYOUT.sub(" ", latex)), ""]
        self.between_bars = False

    def skip(self, token):
        found = self.tokens[0] == token
        if found:
            self.tokens.pop(0)
        return found

    def expect(self, token):
        if not self.skip(token):
            raise ValueError(f"Expected {token!r}, not {self.tokens[0]!r}, in {self.latex}")

    def sum(self, until=None):
        value = -self.product() if self.skip("-") else self.product()
        while self.tokens[0] in ("+", "-"):
            value += self.product() if self.tokens.pop(0) == "+" else -self.product()
        if until:
            self.expect(until)
        return value

    def product(self, stop=()):
        value = self.power()
        while True:
            token = self.tokens[0]
            if self.skip("/"):
                value /= self.power()
            elif token in ENDS_A_PRODUCT or token in stop or (token == "|" and self.between_bars):
                return value
            else:
                value *= self.power()

    def power(self):
        value = self.atom()
        return value ** self.atom() if self.skip("^") else value

    def atom(self):
        token = self.tokens.pop(0)
        if token[:1].isdigit():
            return Rational(token)
        if token in CONSTANTS:
            return CONSTANTS[token]
        if token in FUNCTIONS:
            return self.call(FUNCTIONS[token])
        if token[:1] in ("f", "g") and self.skip("("):
            stand_in = F if token[0] == "f" else G
            return stand_in(x).diff(x, token.count("'")).subs(x, self.sum(")"))
        if token[:1].isalpha():
            return Symbol(token, real=True)
        match token:
            case "{":
                return self.sum("}")
            case "(" | "[":
                return self.bracket(token)
            case "|":
                self.between_bars = True
                inside = self.sum("|")
                self.between_bars = False
                return abs(inside)
            case r"\frac" | r"\dfrac":
                return self.atom() / self.atom()
            case r"\sqrt":
                index = self.sum("]") if self.skip("[") else 2
                return sympy.root(self.atom(), index)
            case r"\begin":
                return self.cases()
        raise ValueError(f"Cannot read {token!r} in {self.latex}")

    def call(self, function):
        base = [self.atom()] if self.skip("_") else []
        exponent = self.atom() if self.skip("^") else 1
        argument = self.atom() if self.tokens[0] == "(" else self.product(stop=FUNCTIONS)
        return function(argument, *base) ** exponent

    def bracket(self, opening):
        first = self.sum()
        if not self.skip(","):
            self.expect(")")
            return first
        second, closing = self.sum(), self.tokens.pop(0)
        if opening + closing == "()":
            return Tuple(first, second)
        return Interval(first, second, opening == "(", closing == ")")

    def cases(self):
        pieces = []
        while not self.skip(r"\end"):
            value = self.sum(",")
            self.expect("&")
            left, relation, right = self.sum(), self.tokens.pop(0), self.sum()
            holds = right.as_relational(left) if relation == r"\in" else RELATIONS[relation](left, right)
            pieces.append((value, holds))
            self.skip(r"\\")
        return sympy.Piecewise(*pieces)
