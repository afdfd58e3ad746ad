"""Reads the R that only lists texts and truths, and perhaps shuffles them. Nothing is run."""

import re
from typing import NamedTuple

from testbank.errors import Invalid

COMPUTES = (
    "This R/exams exercise computes with R, which is not run here. In R, export it with exams2moodle(), "
    "and import that Moodle XML file."
)
_TOKEN = re.compile(r"""#.*|"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|<-|[\w.]++|\S""")
_ESCAPES = {"\\": "\\", '"': '"', "'": "'", "n": "\n", "t": " "}
_TRUTHS = {"TRUE": True, "T": True, "FALSE": False, "F": False}
_MOST_ITEMS = 200
_MOST_DEPTH = 20
_MOST_CHARACTERS = 1_000_000  # that an exercise's R may print


class Vector(NamedTuple):
    """R's one kind of value. A shuffled one keeps its written order, and notes which shuffles it had."""

    items: tuple[str | int, ...]
    shuffles: tuple[int, ...] = ()


class Constants:
    """An exercise's variables. Whatever is more than a constant raises `Invalid`."""

    def __init__(self, is_latex: bool) -> None:
        self._is_latex = is_latex
        self._values: dict[str, Vector] = {}
        self._tokens: list[str] = []
        self._shuffles = 0
        self._printed = 0
        self._shown_order: tuple[int, ...] | None = None

    def read(self, program: str) -> str:
        """Take in the program's assignments, and return the text that it prints."""
        self._tokens = [token for token in _TOKEN.findall(program) if token[0] != "#"][::-1]
        printed: list[str] = []
        while self._tokens:
            if self._tokens[-2:-1] in (["<-"], ["="]):
                name, _ = self._tokens.pop(), self._tokens.pop()
                self._values[name] = self._read_value(0)
            elif not self._take(";"):
                value = self._read_value(0)
                _require(len(value.items) == 1 and isinstance(value.items[0], str) and not value.shuffles)
                printed.append(str(value.items[0]))
                self._printed += len(printed[-1])
                _require(self._printed <= _MOST_CHARACTERS)
        return "\n".join(printed)

    def _take(self, token: str) -> bool:
        return self._tokens[-1:] == [token] and bool(self._tokens.pop())

    def _read_value(self, depth: int) -> Vector:
        _require(bool(self._tokens) and depth < _MOST_DEPTH)
        token = self._tokens.pop()
        if token[0] in "\"'" and len(token) > 1:
            _require(_ESCAPES.keys() >= set(re.findall(r"\\(.)", token)))
            return Vector((re.sub(r"\\(.)", lambda found: _ESCAPES[found[1]], token[1:-1]),))
        if token == "1" and self._take(":"):
            return Vector(tuple(range(1, _read_count(self._read_value(depth + 1)) + 1)))
        if re.fullmatch("[0-9]{1,3}", token):
            return Vector((int(token),))
        if self._take("("):
            value = self._call(token, *self._read_arguments(depth + 1))
            _require(len(value.items) <= _MOST_ITEMS)
            return value
        _require(token in self._values or token in _TRUTHS)
        value = self._values[token] if token in self._values else Vector((_TRUTHS[token],))
        if self._take("["):
            order = self._read_value(depth + 1)
            _require(self._take("]") and _counts_up(order) and len(order.items) == len(value.items))
            _require(len(value.shuffles) + len(order.shuffles) < _MOST_DEPTH)
            return Vector(value.items, value.shuffles + order.shuffles)
        return value

    def _read_arguments(self, depth: int) -> tuple[list[Vector], set[str]]:
        """Return the arguments that have no name, and the names of the others."""
        values: list[Vector] = []
        names: set[str] = set()
        while not self._take(")"):
            _require(not (values or names) or self._take(","))
            if self._tokens[-2:-1] == ["="]:
                names.add(self._tokens.pop())
                self._tokens.pop()
                self._read_value(depth)
            else:
                values.append(self._read_value(depth))
            _require(len(values) <= _MOST_ITEMS)
        return values, names

    def _call(self, name: str, values: list[Vector], options: set[str]) -> Vector:
        _require(options <= {"markup", "single"})
        match name, values:
            case "c", _ if not any(value.shuffles for value in values):
                return Vector(tuple(item for value in values for item in value.items))
            case "paste" | "paste0", [texts] if all(isinstance(item, str) for item in texts.items):
                return texts
            case "rep", [value, times] if not value.shuffles:
                return Vector(value.items * _read_count(times))
            case "length", [value]:
                return Vector((len(value.items),))
            case "sample", [value]:
                places = tuple(range(1, _read_count(value) + 1)) if len(value.items) == 1 else value.items
                _require(_counts_up(Vector(places)))
                self._shuffles += 1
                return Vector(places, (self._shuffles,))
            case "ifelse", [truths, Vector((yes,), ()), Vector((no,), ())] if _are_truths(truths):
                return Vector(tuple(yes if truth else no for truth in truths.items), truths.shuffles)
            case "mchoice2string", [truths] if _are_truths(truths):
                self._check_order(truths)
                return Vector(("".join("1" if truth else "0" for truth in truths.items),))
            case "answerlist", [first, *rest] if all(len(one.items) == len(first.items) for one in rest):
                return Vector((self._write_list(values),))
        raise Invalid(COMPUTES)

    def _check_order(self, value: Vector) -> None:
        """Refuse choices, explanations and a key that were not all shuffled in the same way."""
        _require(self._shown_order in (None, value.shuffles))
        self._shown_order = value.shuffles

    def _write_list(self, columns: list[Vector]) -> str:
        for column in columns:
            self._check_order(column)
            _require(not any(isinstance(item, bool) for item in column.items))
            self._printed += sum(len(str(item)) for item in column.items)
            _require(self._printed <= _MOST_CHARACTERS)
        rows = [". ".join(map(str, row)) for row in zip(*(one.items for one in columns), strict=True)]
        if self._is_latex:
            return "\n".join(["\\begin{answerlist}", *(f"\\item {row}" for row in rows), "\\end{answerlist}"])
        return "\n".join(["", "Answerlist", "----------", *(f"* {' '.join(row.split())}" for row in rows)])


def _require(is_constant: bool) -> None:
    if not is_constant:
        raise Invalid(COMPUTES)


def _read_count(value: Vector) -> int:
    match value:
        case Vector((int(count),), ()) if 0 < count <= _MOST_ITEMS:
            return count
    raise Invalid(COMPUTES)


def _counts_up(value: Vector) -> bool:
    return value.items == tuple(range(1, len(value.items) + 1))


def _are_truths(value: Vector) -> bool:
    return all(isinstance(item, bool) for item in value.items)
