"""What an instructor asks for, read strictly from JSON."""

import dataclasses
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import partial
from typing import Any

from assembly.errors import InputError
from assembly.wording import listed, shown

MAX_LENGTH = 200
MAX_FORMS = 10
MAX_TIME_LIMIT = 300
OBJECTIVES = ("emphasis", "coverage", "bloom", "difficulty")
QUESTION_TYPES = (
    "multiple_choice",
    "multiple_answer",
    "true_false",
    "short_answer",
    "numerical",
    "matching",
    "ordering",
    "cloze",
    "essay",
)


@dataclass(frozen=True)
class Rules:
    """Hard limits on a paper. The default of each is off."""

    min_per_key_topic: int = 0
    max_per_topic: int | None = None
    points: tuple[float, float] | None = None
    minutes: tuple[float, float] | None = None
    types: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    enemies: tuple[tuple[str, ...], ...] = ()
    together: tuple[tuple[str, ...], ...] = ()
    require_answer: bool = False
    avoid_similar: bool = False
    not_in_last: int = 0  # finalised papers
    unlike: tuple[str, ...] = ()  # at most a quarter of the paper comes from these questions


@dataclass(frozen=True)
class Search:
    """For the methods that keep a population. What is unset is the method's own choice."""

    population: int | None = None
    crossover: float | None = None
    mutation: float | None = None
    epochs: int | None = None


@dataclass(frozen=True)
class Blueprint:
    """Build one with `from_dict`. Weights and shares stay as typed; the engine scales them to sum 1."""

    length: int  # clen
    difficulty: float  # lidx
    length_mode: str = "exact"
    key_topics: tuple[str, ...] = ()
    bloom_mix: tuple[float, ...] | None = None  # R
    weights: Mapping[str, float] = field(default_factory=lambda: dict.fromkeys(OBJECTIVES, 0.25))  # ω
    load_weights: tuple[float, ...] = (1 / 3, 1 / 3, 1 / 3)  # α
    decay: float = 0.5  # σ
    scope: tuple[str, ...] = ()
    rules: Rules = field(default_factory=Rules)
    forms: int = 1
    max_overlap: int = 0
    alternatives: int = 0
    search: Search = field(default_factory=Search)
    time_limit: float = 10

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Blueprint":
        if not isinstance(data, Mapping):
            raise InputError({"blueprint": f"A blueprint must be a JSON object, not {shown(data)}."})
        values, errors = _read(data, _FIELDS)
        for name in ("length", "difficulty"):
            if data.get(name) is None:
                errors[name] = f"{_FIELDS[name][0]} is required."
        rules, rule_errors = _read(values.get("rules", {}), _RULES)
        errors |= {f"rules.{name}": message for name, message in rule_errors.items()}
        search, search_errors = _read(values.get("search", {}), _SEARCH)
        errors |= {f"search.{name}": message for name, message in search_errors.items()}
        weighted = [name for name, weight in values.get("weights", {}).items() if weight]
        if weighted == ["emphasis"] and not data.get("key_topics"):
            errors["weights"] = (
                "Only emphasis has a weight, and there is no key topic to emphasise. "
                "Choose a key topic or give another objective a weight."
            )
        if values.get("forms", 1) > 1 and values.get("alternatives"):
            errors["alternatives"] = "Ask for parallel forms or for alternatives, not for both at once."
        if errors:
            raise InputError(errors)
        return cls(**values | {"rules": Rules(**rules), "search": Search(**search)})

    @property
    def shortest(self) -> int:
        return self.length if self.length_mode == "exact" else 1

    def changed(self, changes: Mapping[str, Any]) -> "Blueprint":
        """With other values, named as in `{"rules.minutes": [0, 41]}`. None restores a setting's default."""
        data = self.to_dict()
        for name, value in changes.items():
            group, _, setting = name.partition(".")
            if setting and group in ("rules", "search"):
                data[group] = {**(data.get(group) or {}), setting: value}
            else:
                data[name] = value
        return self.from_dict(data)

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready, and read back unchanged by `from_dict`. What is off or unset is left out."""
        values = {name: value for name, value in dataclasses.asdict(self).items() if value not in (None, ())}
        values["rules"] = {name: value for name, value in values["rules"].items() if value}
        search = {name: value for name, value in values.pop("search").items() if value is not None}
        return _plain(values | ({"search": search} if search else {}))


class _Expected(Exception):
    """Ends the sentence 'The field must be ...'."""


_Reader = Callable[[Any], Any]


def _read(data: Mapping[str, Any], fields: dict[str, tuple[str, _Reader]]) -> tuple[dict, dict[str, str]]:
    values, errors = {}, {}
    for name, value in data.items():
        if name not in fields:
            hint = "".join(f" Did you mean {shown(m)}?" for m in get_close_matches(str(name), fields, n=1))
            errors[str(name)] = f"There is no setting called {shown(name)}.{hint}"
        elif value is not None:
            label, reader = fields[name]
            try:
                values[name] = reader(value)
            except _Expected as expected:
                errors[name] = f"{label} must be {expected}, not {shown(value)}."
    return values, errors


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def _is_amount(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= sys.float_info.max


def _is_count(value: Any) -> bool:
    return _is_amount(value) and value == int(value)


def _is_list(value: Any, of: Callable[[Any], bool]) -> bool:
    return isinstance(value, list | tuple) and all(map(of, value))


def _is_ids(value: Any) -> bool:
    return _is_list(value, lambda id: isinstance(id, str))


def _is_range(value: Any, of: Callable[[Any], bool]) -> bool:
    return _is_list(value, of) and len(value) == 2 and value[0] <= value[1]


def _count(value: Any, low: int, high: int) -> int:
    if not _is_count(value) or not low <= value <= high:
        raise _Expected(f"a whole number from {low} to {high}")
    return int(value)


def _alternatives(value: Any) -> int:
    return 0 if _is_count(value) and not value else _count(value, 3, 5)


def _chance(value: Any) -> float:
    if not _is_amount(value) or value > 1:
        raise _Expected("a number from 0 to 1")
    return value


def _positive(value: Any, high: int) -> float:
    if not _is_amount(value) or not 0 < value <= high:
        raise _Expected(f"a number above 0 and at most {high}")
    return value


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise _Expected("true or false")
    return value


def _length_mode(value: Any) -> str:
    if value not in ("exact", "at_most"):
        raise _Expected('"exact" or "at_most"')
    return value


def _ids(value: Any) -> tuple[str, ...]:
    if not _is_ids(value):
        raise _Expected("a list of ids, each in quotes")
    return tuple(dict.fromkeys(value))


def _groups(value: Any) -> tuple[tuple[str, ...], ...]:
    if not _is_list(value, lambda group: _is_ids(group) and len(set(group)) > 1):
        raise _Expected("a list of groups, each a list of two or more question ids")
    return tuple(map(_ids, value))


def _mix(value: Any, size: int) -> tuple[float, ...]:
    if not _is_list(value, _is_amount) or len(value) != size or not any(value):
        raise _Expected(f"a list of {size} numbers, none negative and not all zero")
    return tuple(value)


def _weights(value: Any) -> dict[str, float]:
    if not isinstance(value, Mapping) or not set(value) <= set(OBJECTIVES):
        raise _Expected(f"an object with the keys {listed(OBJECTIVES)}")
    if not all(map(_is_amount, value.values())) or not any(value.values()):
        raise _Expected("numbers, none negative and not all zero")
    return {name: value.get(name, 0) for name in OBJECTIVES}


def _range(value: Any) -> tuple[float, float]:
    if not _is_range(value, _is_amount):
        raise _Expected("two numbers, the lowest then the highest, neither negative")
    return value[0], value[1]


def _types(value: Any) -> dict[str, tuple[int, int]]:
    if not isinstance(value, Mapping) or not set(value) <= set(QUESTION_TYPES):
        raise _Expected(f"an object whose keys are among {listed(QUESTION_TYPES, len(QUESTION_TYPES))}")
    if not all(_is_range(limits, _is_count) for limits in value.values()):
        raise _Expected("two whole numbers for each type, the lowest then the highest")
    return {name: (int(low), int(high)) for name, (low, high) in value.items()}


def _object(value: Any) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise _Expected("an object")
    return value


_FIELDS: dict[str, tuple[str, _Reader]] = {
    "length": ("The length", partial(_count, low=1, high=MAX_LENGTH)),
    "difficulty": ("The difficulty", partial(_positive, high=1)),
    "length_mode": ("The length mode", _length_mode),
    "key_topics": ("The key topics", _ids),
    "bloom_mix": ("The Bloom mix", partial(_mix, size=6)),
    "weights": ("The weights", _weights),
    "load_weights": ("The load weights", partial(_mix, size=3)),
    "decay": ("The decay", partial(_positive, high=1)),
    "scope": ("The scope", _ids),
    "rules": ("The rules", _object),
    "forms": ("The number of forms", partial(_count, low=1, high=MAX_FORMS)),
    "max_overlap": ("The overlap between forms", partial(_count, low=0, high=MAX_LENGTH)),
    "alternatives": ("The number of alternatives", _alternatives),
    "search": ("The search settings", _object),
    "time_limit": ("The time limit in seconds", partial(_positive, high=MAX_TIME_LIMIT)),
}
_RULES: dict[str, tuple[str, _Reader]] = {
    "min_per_key_topic": ("The minimum per key topic", partial(_count, low=0, high=MAX_LENGTH)),
    "max_per_topic": ("The maximum per topic", partial(_count, low=1, high=MAX_LENGTH)),
    "points": ("The total points", _range),
    "minutes": ("The total minutes", _range),
    "types": ("The limits on question types", _types),
    "include": ("The questions to include", _ids),
    "exclude": ("The questions to exclude", _ids),
    "enemies": ("The questions to keep apart", _groups),
    "together": ("The questions to keep together", _groups),
    "require_answer": ("Whether answers are required", _flag),
    "avoid_similar": ("Whether to avoid similar questions", _flag),
    "not_in_last": ("The number of recent papers to avoid", partial(_count, low=0, high=100)),
    "unlike": ("The questions to take few of", _ids),
}
_SEARCH: dict[str, tuple[str, _Reader]] = {
    "population": ("The population", partial(_count, low=2, high=2000)),
    "crossover": ("The crossover rate", _chance),
    "mutation": ("The mutation rate", _chance),
    "epochs": ("The number of epochs", partial(_count, low=1, high=100_000)),
}
