"""Reads the JSON values of a blueprint strictly. Each reader returns the value or raises `Expected`."""

import sys
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Any

from assembly.wording import shown

MAX_LENGTH = 200  # questions on a paper

Reader = Callable[[Any], Any]
Fields = Mapping[str, tuple[str, Reader]]  # by name: the field's label in messages, and its reader


class Expected(Exception):
    """A value was refused. The message ends the sentence "The field must be ..."."""


class Refused(Exception):
    """A value was refused. The message is whole sentences."""


def read_fields(data: Mapping[str, Any], fields: Fields) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the values that could be read, and a message for each that could not. None means unset."""
    values, errors = {}, {}
    for name, value in data.items():
        if name not in fields:
            hint = "".join(f" Did you mean {shown(m)}?" for m in get_close_matches(str(name), fields, n=1))
            errors[str(name)] = f"There is no setting called {shown(name)}.{hint}"
        elif value is not None:
            label, reader = fields[name]
            try:
                values[name] = reader(value)
            except Expected as expected:
                errors[name] = f"{label} must be {expected}, not {shown(value)}."
            except Refused as refusal:
                errors[name] = str(refusal)
    return values, errors


def is_amount(value: Any) -> bool:
    """Tell whether it is a finite number from 0 up."""
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= sys.float_info.max


def is_count(value: Any) -> bool:
    """Tell whether it is a whole number from 0 up."""
    return is_amount(value) and value == int(value)


def is_list(value: Any, of: Callable[[Any], bool]) -> bool:
    """Tell whether it is a list whose every item passes the test `of`."""
    return isinstance(value, list | tuple) and all(map(of, value))


def is_ids(value: Any) -> bool:
    """Tell whether it is a list of strings."""
    return is_list(value, lambda id: isinstance(id, str))


def is_range(value: Any, of: Callable[[Any], bool]) -> bool:
    """Tell whether it is two values that pass the test `of`, the lower first."""
    return is_list(value, of) and len(value) == 2 and value[0] <= value[1]


def read_count(value: Any, low: int, high: int) -> int:
    if not is_count(value) or not low <= value <= high:
        raise Expected(f"a whole number from {low} to {high}")
    return int(value)


def read_chance(value: Any) -> float:
    if not is_amount(value) or value > 1:
        raise Expected("a number from 0 to 1")
    return value


def read_positive(value: Any, high: int) -> float:
    if not is_amount(value) or not 0 < value <= high:
        raise Expected(f"a number above 0 and at most {high}")
    return value


def read_flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise Expected("true or false")
    return value


def read_ids(value: Any) -> tuple[str, ...]:
    """Read a list of ids, dropping repeats."""
    if not is_ids(value):
        raise Expected("a list of ids, each in quotes")
    return tuple(dict.fromkeys(value))


def read_mix(value: Any, size: int) -> tuple[float, ...]:
    """Read `size` shares, which need not sum to 1."""
    if not is_list(value, is_amount) or len(value) != size or not any(value):
        raise Expected(f"a list of {size} numbers, none negative and not all zero")
    return tuple(value)


def read_range(value: Any) -> tuple[float, float]:
    if not is_range(value, is_amount):
        raise Expected("two numbers, the lowest then the highest, neither negative")
    return value[0], value[1]


def read_object(value: Any) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise Expected("an object")
    return value
