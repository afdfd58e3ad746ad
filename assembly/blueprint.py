"""What an instructor asks for, read strictly from JSON."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from assembly.bank import QUESTION_TYPES
from assembly.errors import InputError
from assembly.parsing import (
    MAX_LENGTH,
    Expected,
    Fields,
    is_amount,
    is_count,
    read_chance,
    read_count,
    read_fields,
    read_ids,
    read_mix,
    read_object,
    read_positive,
)
from assembly.rules import RULES
from assembly.rules.table import TableRow
from assembly.wording import listed, shown

MAX_TIME_LIMIT = 300
MAX_POINTS = 10_000
OBJECTIVES = ("emphasis", "coverage", "bloom", "difficulty")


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
    spread: bool | str = False  # "units" keeps only each unit's share
    table: tuple[TableRow, ...] = ()


@dataclass(frozen=True)
class Search:
    """Settings for the methods that keep a population. What is unset is the method's own choice."""

    population: int | None = None
    crossover: float | None = None
    mutation: float | None = None
    epochs: int | None = None


@dataclass(frozen=True)
class Blueprint:
    """What an instructor asks for. Build one with `from_dict`, which checks it.

    Weights and shares stay as typed; the engine scales them to sum to 1.

    Attributes:
        length: The number of questions (clen).
        difficulty: The mean difficulty to aim for, above 0 and at most 1 (lidx).
        length_mode: "exact", or "at_most".
        key_topics: The ids of the topics to stress.
        bloom_mix: Six shares (R). None takes the eligible questions' own mix.
        weights: How much each of `OBJECTIVES` counts (ω).
        load_weights: How much topics, Bloom level and steps count towards difficulty (α).
        decay: What is left of a key topic's importance one edge away (σ).
        scope: The ids of the topics taught so far. Empty means all.
        rules: The hard limits.
        forms: The number of parallel forms.
        max_overlap: The most questions that two forms share.
        alternatives: How many different best papers to offer: 0, or 3 to 5.
        search: Settings for the genetic and swarm methods.
        time_limit: In seconds.
        total_points: What the chosen questions' points are scaled to. It never affects which are chosen.
        points_by_type: What each question of a type is worth on the paper. Nor does this.
    """

    length: int
    difficulty: float
    length_mode: str = "exact"
    key_topics: tuple[str, ...] = ()
    bloom_mix: tuple[float, ...] | None = None
    weights: Mapping[str, float] = field(default_factory=lambda: dict.fromkeys(OBJECTIVES, 0.25))
    load_weights: tuple[float, ...] = (1 / 3, 1 / 3, 1 / 3)
    decay: float = 0.5
    scope: tuple[str, ...] = ()
    rules: Rules = field(default_factory=Rules)
    forms: int = 1
    max_overlap: int = 0
    alternatives: int = 0
    search: Search = field(default_factory=Search)
    time_limit: float = 10
    total_points: float | None = None
    points_by_type: Mapping[str, float] = field(default_factory=dict)
    # The engine's own notes, never stored: the blueprint whose spread a redo keeps, and the passages that
    # must have two questions or none.
    spread_as: "Blueprint | None" = field(default=None, repr=False, compare=False)
    paired_passages: tuple[int, ...] = field(default=(), repr=False, compare=False)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Blueprint":
        """Read a blueprint from its JSON fields.

        Raises:
            InputError: With a message for each field that is missing, unknown or bad.
        """
        if not isinstance(data, Mapping):
            raise InputError({"blueprint": f"A blueprint must be a JSON object, not {shown(data)}."})
        values, errors = read_fields(data, _FIELDS)
        for name in ("length", "difficulty"):
            if data.get(name) is None:
                errors[name] = f"{_FIELDS[name][0]} is required."
        rules, rule_errors = read_fields(values.get("rules", {}), _RULES)
        errors |= {f"rules.{name}": message for name, message in rule_errors.items()}
        search, search_errors = read_fields(values.get("search", {}), _SEARCH)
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
        """The fewest questions that a paper may have."""
        return self.length if self.length_mode == "exact" else 1

    def changed(self, changes: Mapping[str, Any]) -> "Blueprint":
        """Return a copy with changes such as `{"rules.minutes": [0, 41]}`. None restores a default."""
        data = self.to_dict()
        for name, value in changes.items():
            group, _, setting = name.partition(".")
            if setting and group in ("rules", "search"):
                data[group] = {**(data.get(group) or {}), setting: value}
            else:
                data[name] = value
        return replace(self.from_dict(data), spread_as=self.spread_as)

    def to_dict(self) -> dict[str, Any]:
        """Return JSON fields that `from_dict` reads back unchanged. What is off or unset is left out."""
        values = {name: value for name, value in vars(self).items() if value not in (None, (), {})}
        for name in ("spread_as", "paired_passages"):
            values.pop(name, None)
        values["rules"] = {name: value for name, value in vars(self.rules).items() if value}
        search = {name: value for name, value in vars(values.pop("search")).items() if value is not None}
        return _plain(values | ({"search": search} if search else {}))


def _plain(value: Any) -> Any:
    """Turn tuples into lists and a table's rows into dicts, at every depth."""
    if isinstance(value, TableRow):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def _read_alternatives(value: Any) -> int:
    return 0 if is_count(value) and not value else read_count(value, 3, 5)


def _read_length_mode(value: Any) -> str:
    if value not in ("exact", "at_most"):
        raise Expected('"exact" or "at_most"')
    return value


def _read_weights(value: Any) -> dict[str, float]:
    if not isinstance(value, Mapping) or not set(value) <= set(OBJECTIVES):
        raise Expected(f"an object with the keys {listed(OBJECTIVES)}")
    if not all(map(is_amount, value.values())) or not any(value.values()):
        raise Expected("numbers, none negative and not all zero")
    return {name: value.get(name, 0) for name in OBJECTIVES}


def _read_points_by_type(value: Any) -> dict[str, float]:
    if not isinstance(value, Mapping) or not set(value) <= set(QUESTION_TYPES):
        raise Expected(f"an object whose keys are among {listed(QUESTION_TYPES, len(QUESTION_TYPES))}")
    if not all(is_amount(points) and points <= MAX_POINTS for points in value.values()):
        raise Expected(f"numbers from 0 to {MAX_POINTS}")
    return dict(value)


_RULES: Fields = {name: (rule.label, rule.read) for name, rule in RULES.items() if rule.setting != name}

_FIELDS: Fields = {
    "length": ("The length", partial(read_count, low=1, high=MAX_LENGTH)),
    "difficulty": ("The difficulty", partial(read_positive, high=1)),
    "length_mode": ("The length mode", _read_length_mode),
    "key_topics": ("The key topics", read_ids),
    "bloom_mix": ("The Bloom mix", partial(read_mix, size=6)),
    "weights": ("The weights", _read_weights),
    "load_weights": ("The load weights", partial(read_mix, size=3)),
    "decay": ("The decay", partial(read_positive, high=1)),
    "rules": ("The rules", read_object),
    "alternatives": ("The number of alternatives", _read_alternatives),
    "search": ("The search settings", read_object),
    "time_limit": ("The time limit in seconds", partial(read_positive, high=MAX_TIME_LIMIT)),
    "total_points": ("The total to scale the points to", partial(read_positive, high=MAX_POINTS)),
    "points_by_type": ("The points for each type", _read_points_by_type),
    **{name: (rule.label, rule.read) for name, rule in RULES.items() if name not in _RULES},
}

_SEARCH: Fields = {
    "population": ("The population", partial(read_count, low=2, high=2000)),
    "crossover": ("The crossover rate", read_chance),
    "mutation": ("The mutation rate", read_chance),
    "epochs": ("The number of epochs", partial(read_count, low=1, high=100_000)),
}
