"""The table of specifications as a grid, and the way from its cells to a blueprint's rows and back."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from assembly import Bank
from assembly.bank import RATINGS
from frontend.forms.papers.outline import Part, build_outline
from frontend.forms.papers.table_fields import Limits, format_limits, parse_limits, parse_row
from testbank.content import BLOOM_LEVELS, TYPES

CELL_PREFIX = "cell-"
MOST_BROKEN_DOWN = 100  # with more units, a post would pass the limit on fields, so only the totals are split


class Column(NamedTuple):
    """A column of the grid. In a breakdown, `group` and `value` are a filter of the table's rows."""

    group: str
    value: int | str
    label: str


COUNT, POINTS = Column("count", "", "Questions"), Column("points", "", "Points")
BREAKDOWNS = {
    "bloom": [Column("bloom", level, name) for level, name in BLOOM_LEVELS.items()],
    "types": [Column("types", str(type), name) for type, name in TYPES.items()],
    "rating": [Column("rating", rating, rating.capitalize()) for rating in RATINGS],
}
_SPLIT_COLUMNS = [column for columns in BREAKDOWNS.values() for column in columns]


class Cell(NamedTuple):
    """A place in the grid."""

    part: Part
    column: Column

    @property
    def name(self) -> str:
        """The name of its field, such as "cell-bloom2-unit-Limits"."""
        return f"{CELL_PREFIX}{self.column.group}{self.column.value}-{self.part.key}"

    @property
    def label(self) -> str:
        """Its row and column, in words."""
        return f"{self.part.name}, {self.column.label.lower()}"

    @property
    def in_points(self) -> bool:
        """Whether it limits points rather than questions."""
        return self.column == POINTS

    @property
    def filters(self) -> dict[str, list]:
        """What picks its questions, in a row of the table."""
        group, value, _ = self.column
        return {**self.part.filters, **({group: [value]} if value else {})}


class Table:
    """A bank's grid, with what the form's values put in it. A cell that cannot be read counts as blank."""

    def __init__(self, bank: Bank, values: Mapping[str, Any]) -> None:
        self.bank = bank
        self.outline = build_outline(bank.graph)
        self.whole = Part("all", "Whole paper", bank.graph.topics, {})
        self.cells = {cell.name: cell for cell in self._list_cells()}
        self.texts = {cell: str(values[name]) for name, cell in self.cells.items() if values.get(name)}
        self.typed = {
            cell: limits
            for cell, text in self.texts.items()
            if (limits := parse_limits(text, cell.in_points))
        }

    def _list_cells(self) -> Iterator[Cell]:
        yield from (Cell(self.whole, column) for column in _SPLIT_COLUMNS)
        splits = _SPLIT_COLUMNS if len(self.outline) <= MOST_BROKEN_DOWN else []
        for part in self.outline:
            yield from (Cell(part, column) for column in (COUNT, POINTS, *splits))
            yield from (Cell(topic, column) for topic in part.parts for column in (COUNT, POINTS))

    def list_columns(self, group: str) -> list[Column]:
        """Return a breakdown's columns, less the levels and types that are neither held nor asked for."""
        held = {*RATINGS, *self.bank.type_codes, *self.bank.bloom.tolist()}
        asked = {cell.column for cell in self.texts}
        return [column for column in BREAKDOWNS[group] if column.value in held or column in asked]

    def list_rows(self, points: Mapping[Part, Limits] | None = None) -> list[dict[str, Any]]:
        """Return the blueprint's rows for the typed cells. `points` replaces the whole column of points."""
        typed = self.typed
        if points is not None:
            typed = {cell: limits for cell, limits in typed.items() if not cell.in_points}
            typed |= {Cell(part, POINTS): limits for part, limits in points.items()}
        rows: dict[Cell, dict[str, Any]] = {}
        for cell in filter(typed.__contains__, self.cells.values()):
            row = rows.setdefault(Cell(cell.part, COUNT) if cell.in_points else cell, cell.filters)
            row["points" if cell.in_points else "count"] = list(typed[cell])
        return list(rows.values())

    def find_amounts(self, column: Column) -> dict[Part, Limits]:
        """Return the questions or points asked of each unit, or of its topics where its own cell is blank."""
        amounts: dict[Part, Limits] = {}
        for part in self.outline:
            topics = {topic: own for topic in part.parts if (own := self.typed.get(Cell(topic, column)))}
            total = self.typed.get(Cell(part, column))
            split = self._add_up_breakdowns(part) if column == COUNT else None
            if not total and split and split[0] >= add_up(topics.values())[0]:
                total = split
            amounts |= {part: total} if total else topics
        return amounts

    def _add_up_breakdowns(self, part: Part) -> Limits | None:
        """Return the sum of the fullest of a row's breakdowns, if any is typed."""
        groups = (
            [self.typed[cell] for column in columns if (cell := Cell(part, column)) in self.typed]
            for columns in BREAKDOWNS.values()
        )
        return max((add_up(typed) for typed in groups if typed), default=None)

    def find_length(self) -> int | None:
        """Return the number of questions that the table adds up to, if it fixes one.

        The rows fix it unless one has a range, or only points. So do totals for all of a breakdown's columns.
        """
        counts = self.find_amounts(COUNT)
        low, high = add_up(counts.values())
        counted = {id for part in counts for id in part.topics}
        in_points = [part for part, (_, most) in self.find_amounts(POINTS).items() if most]
        fixed = 0 < low == high and all(counted.intersection(part.topics) for part in in_points)
        lengths = [low]
        for group in BREAKDOWNS:
            totals = [self.typed.get(Cell(self.whole, column)) for column in self.list_columns(group)]
            low, high = add_up(filter(None, totals))
            fixed |= all(totals) and 0 < low == high
            lengths.append(low)
        return int(max(lengths)) if fixed else None


def add_up(limits: Iterable[Limits]) -> Limits:
    """Return the sum of the lower ends, and of the upper."""
    pairs = list(limits)
    return round(sum(low for low, _ in pairs), 6), round(sum(high for _, high in pairs), 6)


def list_other_rows(values: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the blueprint's rows that the form carries outside the grid."""
    return [parse_row(text).to_dict() for text in values.get("table") or ()]


def build_table_values(bank: Bank, rows: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Put a blueprint's rows into the grid's cells. Those that fit none go under "table", as JSON."""
    cells = {(_identify(cell.filters), cell.in_points): cell for cell in Table(bank, {}).cells.values()}
    values: dict[str, Any] = {"table": []}
    for row in rows:
        texts: dict[str, str] = {}
        measures = [name for name in ("count", "points") if name in row]
        for name in measures:
            limits, cell = tuple(row[name]), cells.get((_identify(row), name == "points"))
            if cell and cell.name not in values:
                text = format_limits(limits, cell.in_points)
                texts |= {cell.name: text} if parse_limits(text, cell.in_points) == limits else {}
        if len(texts) == len(measures):
            values |= texts
        else:
            values["table"].append(json.dumps(row))
    return values


def _identify(row: Mapping[str, Any]) -> tuple[tuple, ...]:
    return tuple(tuple(row.get(name, ())) for name in ("units", "topics", *BREAKDOWNS))
