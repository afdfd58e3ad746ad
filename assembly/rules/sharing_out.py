"""Shares a paper's questions out among units and topics, for the `spread` rule.

The course is a tree of blocks: the whole, its units, and any sets of topics that the table names. A block
splits its questions among its parts by their numbers of topics. A block of topics gives each the same
number, and cuts the remainder into stretches of the teaching order, one question to a stretch.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from assembly.arrays import Flags, Floats, Ints
from assembly.bank import Bank
from assembly.rules.table import TableRow

if TYPE_CHECKING:
    from assembly.blueprint import Blueprint

_BISECTIONS = 30


class Quota(NamedTuple):
    """The questions to take from a set of topics, which go by their positions in the graph."""

    topics: Ints
    questions: int
    is_unit: bool = False  # the topics are a whole unit or several, so a looser spread keeps it


class Stock(NamedTuple):
    """For each topic of the graph, what it must give and what it can."""

    pinned: Ints  # questions that must be included. They count towards their unit's share.
    stressed: Ints  # a key topic's share, which it takes before the rest is shared out
    most: Ints


@dataclass
class _Block:
    topics: Ints  # in teaching order
    least: int = 0
    most: float = np.inf
    sure: int | None = None  # where the table asks for points: the fewest questions that could give them
    parts: list["_Block"] = field(default_factory=list)


def share_out(bank: Bank, blueprint: "Blueprint", allowed: Flags, stock: Stock) -> list[Quota]:
    """Return quotas that spread the blueprint's length. Any two are either nested or apart."""
    order = bank.graph.teaching_order
    whole = _Block(order[stock.most[order] > 0])
    if not len(whole.topics):
        return []
    sharing = _Sharing(bank, stock)
    for block in sorted(_read_table(bank, blueprint, allowed, whole.topics), key=lambda b: -len(b.topics)):
        sharing.nest(whole, block)
    sharing.complete(whole)
    return list(sharing.split(whole, int(min(max(blueprint.length, whole.least), whole.most))))


class _Sharing:
    def __init__(self, bank: Bank, stock: Stock) -> None:
        self.unit_of, self.stressed = bank.graph.unit_numbers, stock.stressed
        self.least, self.most = np.maximum(stock.pinned, stock.stressed), stock.most

    def nest(self, outer: _Block, block: _Block) -> None:
        """Put a block of the table into the tree. One that straddles a larger block is left out."""
        for part in outer.parts:
            if (shared := np.isin(block.topics, part.topics)).any():
                if shared.all():
                    self.nest(part, block)
                return
        outer.parts.append(block)

    def complete(self, block: _Block) -> None:
        """Give the topics that no part holds to parts by unit, and work out each block's limits."""
        units = self.unit_of[block.topics]
        if block.parts or units[0] != units[-1]:
            held = [part.topics for part in block.parts]
            rest = block.topics[~np.isin(block.topics, np.concatenate(held))] if held else block.topics
            block.parts += [_Block(np.array(list(run))) for _, run in groupby(rest, self.unit_of.__getitem__)]
            block.parts.sort(key=lambda part: np.flatnonzero(block.topics == part.topics[0])[0])
            for part in block.parts:
                self.complete(part)
            least, most = sum(part.least for part in block.parts), sum(part.most for part in block.parts)
        else:
            least, most = int(self.least[block.topics].sum()), int(self.most[block.topics].sum())
        block.least = int(max(least, min(block.least, most)))
        block.most = max(block.least, min(block.most, most))

    def split(self, block: _Block, count: int) -> Iterator[Quota]:
        """Yield the quotas inside a block that gives `count` questions."""
        if not block.parts:
            yield from self._level(block.topics, count)
            return
        counts = [part.least for part in block.parts]
        empty = [part.topics for part in block.parts if part.most and not part.least]
        if (spare := count - sum(counts)) < len(empty):
            yield from (Quota(np.concatenate(run), 1, is_unit=True) for run in _cut(empty, spare))
        else:
            counts = self._apportion(block.parts, count)
        for part, share in zip(block.parts, counts, strict=True):
            if part.sure is not None:
                share = min(share, part.sure)
            if share:
                yield Quota(part.topics, share, is_unit=True)
                yield from self.split(part, share)

    def _apportion(self, parts: list[_Block], count: int) -> list[int]:
        """Split by largest remainders, with at least one for each part and all within their limits."""
        topics = np.concatenate([part.topics for part in parts])
        starts = np.cumsum([0] + [len(part.topics) for part in parts[:-1]])
        most = np.array([part.most for part in parts])
        least = np.array([part.least or 1 for part in parts]).clip(max=most)
        stressed, supply = self.stressed[topics], self.most[topics]

        def shares(per_topic: float) -> Floats:
            wanted = np.add.reduceat(np.minimum(np.maximum(stressed, per_topic), supply), starts)
            return np.minimum(np.maximum(wanted, least), most)

        low, high = 0.0, float(count)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if shares(middle).sum() <= count else (low, middle)
        exact = shares(low).round(4)
        whole = np.floor(exact).astype(int)
        whole[np.argsort((whole - exact).round(4), kind="stable")[: max(count - whole.sum(), 0)]] += 1
        return whole.tolist()

    def _level(self, topics: Ints, count: int) -> Iterator[Quota]:
        """Give each topic as many as the others, and the remainder to stretches of them."""
        least, most = self.least[topics], self.most[topics]
        level = 0
        while level < most.max() and np.clip(level + 1, least, most).sum() <= count:
            level += 1
        counts = np.clip(level, least, most)
        yield from (Quota(topics[[n]], int(counts[n])) for n in np.flatnonzero(counts))
        could_give_more = topics[(counts == level) & (most > level)].tolist()
        for stretch in _cut(could_give_more, count - int(counts.sum())):
            yield Quota(np.array(stretch), level * len(stretch) + 1)


def _cut(items: Sequence, count: int) -> list[Sequence]:
    """Cut items into so many runs of nearly equal length."""
    count = min(count, len(items))
    ends = [(2 * n * len(items) + count) // (2 * count) for n in range(count + 1)] if count > 0 else []
    return [items[start:end] for start, end in pairwise(ends)]


def _read_table(bank: Bank, blueprint: "Blueprint", allowed: Flags, topics: Ints) -> Iterator[_Block]:
    """Yield a block for each set of topics that the table names, with the limits that its rows imply."""
    by_topics: dict[tuple[int, ...], list[TableRow]] = {}
    for row in blueprint.rules.table:
        if row.units or row.topics:
            by_topics.setdefault(tuple(topics[row.flag_topics(bank.graph)[topics]].tolist()), []).append(row)
    for own, rows in by_topics.items():
        if 0 < len(own) < len(topics):
            yield _limit_block(bank, allowed & np.isin(bank.main_topic, own), np.array(own), rows)


def _limit_block(bank: Bank, inside: Flags, topics: Ints, rows: Sequence[TableRow]) -> _Block:
    """Add up the rows that count different questions, such as a unit's easy ones and its hard ones."""
    block = _Block(topics)
    tallies: list[tuple[Flags, Floats]] = []  # the questions counted, and their fewest, likely and most
    for row in rows:
        flags = inside & row.flag_questions(bank)
        counts = _estimate_counts(row, bank.points[flags])
        for counted, totals in tallies:
            if not (counted & flags).any():
                counted |= flags
                totals += counts
                break
        else:
            tallies.append((flags, counts))
    block.least = int(max(totals[1] for _, totals in tallies))
    block.most = min((totals[2] for flags, totals in tallies if (flags == inside).all()), default=np.inf)
    if any(row.points for row in rows):
        block.sure = int(max(totals[0] for _, totals in tallies))
    return block


def _estimate_counts(row: TableRow, points: Floats) -> Floats:
    """Return the fewest questions that could meet a row, the likely number, and the most to plan for."""
    low, high = row.count or (0, np.inf)
    if not row.points or not points.any():
        return np.array([low, low, high], dtype=float)
    usual = max(float(np.median(points)), points[points > 0].min())
    fewest, likely, most = (
        ceil(row.points[0] / points.max() - 1e-9),
        ceil(row.points[0] / usual - 1e-9),
        ceil(min(row.points[1] / usual, 1e6) - 1e-9),
    )
    return np.clip(np.array([fewest, likely, most], dtype=float), low, high)
