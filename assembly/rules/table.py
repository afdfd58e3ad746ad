"""The table of specifications: counts or points by unit, topic, Bloom level, rating and type."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from assembly.arrays import Flags, Floats, Ints
from assembly.bank import QUESTION_TYPES, RATINGS, Bank
from assembly.graph import TopicGraph
from assembly.parsing import (
    Expected,
    Fields,
    Refused,
    is_count,
    is_list,
    is_range,
    read_fields,
    read_ids,
    read_range,
)
from assembly.rules.base import Changes, Rule, describe_paper, widen_limits
from assembly.rules.eligibility import eligible
from assembly.rules.rows import Row
from assembly.wording import BLOOM_NAMES, counted, listed, number, of_type, shown, span

if TYPE_CHECKING:
    from assembly.blueprint import Blueprint
    from assembly.diagnosis.trials import Trials

MAX_ROWS = 500
_NOUNS = {"count": "question", "points": "point"}  # by the field that holds the limits


@dataclass(frozen=True)
class TableRow:
    """Limits on the questions that match every filter given. A filter matches any of its values."""

    units: tuple[str, ...] = ()
    topics: tuple[str, ...] = ()  # by main topic
    bloom: tuple[int, ...] = ()
    rating: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    count: tuple[int, int] | None = None
    points: tuple[float, float] | None = None

    def to_dict(self) -> dict[str, list]:
        """Return its JSON fields, without those that are unset."""
        return {name: list(value) for name, value in vars(self).items() if value}

    def flag_topics(self, graph: TopicGraph) -> Flags:
        """Flag the main topics that it allows."""
        units, topics = set(self.units), set(self.topics)
        return np.array(
            [(not units or graph.unit(id) in units) and (not topics or id in topics) for id in graph.topics],
            dtype=bool,
        )

    def flag_questions(self, bank: Bank) -> Flags:
        """Flag the questions that it counts."""
        flags = self.flag_topics(bank.graph)[bank.main_topic]
        if self.bloom:
            flags &= np.isin(bank.bloom, self.bloom)
        if self.rating:
            flags &= np.isin(bank.rating, [RATINGS.index(rating) for rating in self.rating])
        if self.types:
            flags &= np.logical_or.reduce([bank.has_type(name) for name in self.types])
        return flags

    def list_limits(self) -> Iterator[tuple[str, tuple[float, float]]]:
        """Yield "count" and "points", whichever it has, each with its limits."""
        yield from ((name, limits) for name in _NOUNS if (limits := getattr(self, name)))

    def describe(self, graph: TopicGraph) -> str:
        """Name its questions, as in "from Limits rated hard"."""
        either = partial(listed, joint="or")
        parts = (
            self.units and f"from {either(self.units)}",
            self.topics and f"on {either(map(graph.name, self.topics))}",
            self.bloom and f"at the {either(BLOOM_NAMES[level - 1] for level in self.bloom)} level",
            self.types and of_type(either(self.types)),
            self.rating and f"rated {either(self.rating)}",
        )
        return " ".join(part for part in parts if part) or "in all"


class Table(Rule):
    """The instructor's own table of specifications."""

    setting, blame = "rules.table", 55
    label, phrase = "The table", "the table"

    def read(self, value: Any) -> tuple[TableRow, ...]:
        if not is_list(value, lambda row: isinstance(row, dict)) or len(value) > MAX_ROWS:
            raise Expected(f"a list of at most {MAX_ROWS} rows, each an object")
        rows = []
        for place, data in enumerate(value, 1):
            fields, errors = read_fields(data, _ROW_FIELDS)
            if not errors and not fields.keys() & _NOUNS.keys():
                errors["count"] = "It needs a count or points."
            if errors:
                raise Refused(f"Row {place} of the table: {' '.join(errors.values())}")
            rows.append(TableRow(**fields))
        return tuple(rows)

    def find_unknown(self, bank: Bank, blueprint: "Blueprint") -> str:
        rows, graph = blueprint.rules.table, bank.graph
        for noun, named, known in (
            ("unit", [unit for row in rows for unit in row.units], graph.units),
            ("topic", [topic for row in rows for topic in row.topics], graph.position),
        ):
            if unknown := [shown(name) for name in dict.fromkeys(named) if name not in known]:
                return f"The course has no {noun} {listed(unknown)}."
        return ""

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        for row in blueprint.rules.table:
            questions, subject = np.flatnonzero(row.flag_questions(bank)), row.describe(bank.graph)
            for name, (low, high) in row.list_limits():
                values = _amounts(bank, name)[questions]
                yield Row(self.name, questions, values, low, high, _NOUNS[name], subject)

    def find_nearest(self, trials: "Trials", changes: Changes) -> list[dict[str, list]] | None:
        # The spread follows the table, so a paper found under the asked table's spread may not fit the new.
        for others in (changes, changes | {"rules.spread": None}):
            if papers := trials.find_nearest_papers(self, others):
                table = [_widen(row, trials.bank, papers).to_dict() for row in trials.blueprint.rules.table]
                if trials.works(changes | {self.setting: table}):
                    return table
        return None

    def describe_clash(self, trials: "Trials", changes: Changes) -> str | None:
        if not changes[self.setting]:
            return None
        bank, fixed = trials.bank, trials.blueprint.changed(changes)
        allowed = eligible(trials.bank, fixed)
        wanted, short, nearest = [], [], []
        for row, name, old, new in _list_changes(trials.blueprint.rules.table, fixed.rules.table):
            wanted.append(_describe_limits(row, name, old, bank.graph))
            nearest.append(_describe_moved_end(old, new))
            held = (row.flag_questions(bank) * _amounts(bank, name))[allowed].sum()
            if held < old[0] * fixed.forms:
                short.append(f"{counted(held, _NOUNS[name])} {row.describe(bank.graph)}")
        if not wanted:
            return None
        reason = f"The nearest that works is {listed(nearest)}."
        if short:
            reason = f"The bank offers {listed(short)}."
        elif (total := add_up_counts(bank, trials.blueprint.rules.table, allowed)) not in (
            None,
            fixed.length,
        ):
            reason = f"The table adds up to {total}."
        return f"{describe_paper(fixed)} cannot have {listed(wanted)}. {reason}"

    def describe_value(self, trials: "Trials", value: Any) -> str:
        changes = _list_changes(trials.blueprint.rules.table, self.read(value))
        steps = [
            f"{_describe_moved_end(old, new)} {_NOUNS[name]}{'s' * (_moved_end(old, new) != 1)} "
            f"{row.describe(trials.bank.graph)}"
            for row, name, old, new in changes
        ]
        return f"allow {listed(steps)}" if steps else "keep the table"


def add_up_counts(bank: Bank, table: Sequence[TableRow], allowed: Ints) -> int | None:
    """Return the length that the table fixes, if rows with exact counts share out the allowed questions."""
    by_filters: dict[tuple[bool, ...], list[TableRow]] = {}
    for row in table:
        if row.count and row.count[0] == row.count[1]:
            filters = (bool(row.units or row.topics), bool(row.bloom), bool(row.rating), bool(row.types))
            by_filters.setdefault(filters, []).append(row)
    for rows in by_filters.values():
        if (np.sum([row.flag_questions(bank)[allowed] for row in rows], axis=0) == 1).all():
            return sum(row.count[0] for row in rows if row.count)
    return None


def _amounts(bank: Bank, name: str) -> Floats:
    return bank.points if name == "points" else np.ones(len(bank))


def _widen(row: TableRow, bank: Bank, papers: Sequence[Ints]) -> TableRow:
    flags = row.flag_questions(bank)
    widened: dict[str, Any] = {
        name: widen_limits(limits, ((flags * _amounts(bank, name))[paper].sum() for paper in papers))
        for name, limits in row.list_limits()
    }
    return replace(row, **widened)


def _list_changes(
    asked: Sequence[TableRow], fixed: Sequence[TableRow]
) -> Iterator[tuple[TableRow, str, Sequence[float], Sequence[float]]]:
    for before, after in zip(asked, fixed, strict=True):
        for name, limits in before.list_limits():
            if limits != getattr(after, name):
                yield before, name, limits, getattr(after, name)


def _moved_end(old: Sequence[float], new: Sequence[float]) -> float:
    return new[0] if new[0] < old[0] else new[1]


def _describe_moved_end(old: Sequence[float], new: Sequence[float]) -> str:
    both = new[0] < old[0] and new[1] > old[1]
    return span(*new) if both else number(_moved_end(old, new))


def _describe_limits(row: TableRow, name: str, limits: Sequence[float], graph: TopicGraph) -> str:
    return f"{span(*limits)} {_NOUNS[name]}{'s' * (limits[1] != 1)} {row.describe(graph)}"


def _read_among(value: Any, allowed: Collection[Any]) -> tuple:
    if not is_list(value, lambda one: type(one) in (int, str) and one in allowed):
        raise Expected(f"a list of some of {listed(map(shown, allowed), len(allowed))}")
    return tuple(dict.fromkeys(value))


def _read_counts(value: Any) -> tuple[int, int]:
    if not is_range(value, is_count):
        raise Expected("two whole numbers, the lowest then the highest")
    return int(value[0]), int(value[1])


_ROW_FIELDS: Fields = {
    "units": ("The units", read_ids),
    "topics": ("The topics", read_ids),
    "bloom": ("The Bloom levels", partial(_read_among, allowed=range(1, 7))),
    "rating": ("The ratings", partial(_read_among, allowed=RATINGS)),
    "types": ("The types", partial(_read_among, allowed=QUESTION_TYPES)),
    "count": ("The count", _read_counts),
    "points": ("The points", read_range),
}
