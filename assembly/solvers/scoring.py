"""Scores for many papers at once, for the methods that search.

Papers are the rows of one array of question positions. The position `blank`, one past the last question,
pads the shorter ones and counts for nothing.
"""

from typing import NamedTuple

import numpy as np

from assembly.arrays import Bits, Floats, Ints, sizes
from assembly.problem import Problem
from assembly.rules import TOLERANCE

_ONE_MORE = np.eye(7, 6)  # what a question of each Bloom level, or a blank, adds to the six counts


class Tally(NamedTuple):
    """All that the score of each paper depends on."""

    size: Ints
    emphasis: Floats
    load: Floats
    cover: Bits
    levels: Ints
    totals: Floats  # on each rule row


class Scorer:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.blank = len(problem)
        self.emphasis = np.append(problem.emphasis, 0)
        self.load = np.append(problem.load, 0)
        self.level = np.append(problem.level, 6)
        self.cover = np.vstack([problem.cover, np.zeros_like(problem.cover[:1])])
        self._cover_by_word = np.ascontiguousarray(self.cover.T)
        rows = problem.rows
        starts, row, value = rows.by_question()
        self._starts, self._row_counts = starts, np.append(np.diff(starts), 0)
        # A last entry that changes nothing, for questions that have fewer entries than their neighbours.
        self._row, self._value = np.append(row, 0), np.append(value, 0)
        self._low, self._high = rows.low - TOLERANCE / 2, rows.high + TOLERANCE / 2
        typical = np.bincount(row, np.abs(value), len(rows)) / np.bincount(row, minlength=len(rows)).clip(1)
        # Missing a row by one typical question costs about as much as any one question can bring.
        self.fines: Floats = 1 / problem.longest / np.where(typical > 0, typical, 1)

    def size(self, papers: Ints) -> Ints:
        return (papers != self.blank).sum(axis=-1)

    def tally(self, papers: Ints) -> Tally:
        count, rows = len(papers), len(self.fines)
        owner = np.arange(count)[:, None]
        levels = np.bincount((owner * 7 + self.level[papers]).ravel(), minlength=count * 7).reshape(count, 7)
        counts = self._row_counts[papers].ravel()
        entries = np.repeat(self._starts[papers].ravel() - counts.cumsum() + counts, counts)
        entries += np.arange(len(entries))
        cells = np.repeat(owner.repeat(papers.shape[1]), counts) * rows + self._row[entries]
        return Tally(
            size=papers.shape[1] - levels[:, 6],
            emphasis=self.emphasis[papers].sum(axis=1),
            load=self.load[papers].sum(axis=1),
            cover=np.bitwise_or.reduce(self.cover[papers], axis=1),
            levels=levels[:, :6],
            totals=np.bincount(cells, self._value[entries], count * rows).astype(float).reshape(count, rows),
        )

    def fitness(self, tally: Tally) -> Floats:
        problem, size = self.problem, tally.size.clip(1)
        emphasis, coverage, _, difficulty = problem.weights
        return (
            emphasis * tally.emphasis / size
            + coverage * sizes(tally.cover) / len(problem.scope)
            + self._bloom(tally.levels / size[:, None])
            + difficulty * (1 - np.abs(tally.load / size - problem.difficulty))
        )

    def excess(self, totals: Floats, rows: Ints | slice = slice(None)) -> Floats:
        """How far each total lies outside its row's limits."""
        return np.maximum(np.maximum(self._low[rows] - totals, totals - self._high[rows]), 0)

    def with_each(self, tally: Tally, additions: Ints, fines: Floats) -> Floats:
        """Fitness less fines of each paper plus each of its `additions`. One row of them serves all."""
        problem = self.problem
        emphasis, coverage, _, difficulty = problem.weights
        real = additions != self.blank
        size = np.maximum(tally.size[:, None] + real, 1, dtype=float)
        scores = np.abs(tally.load[:, None] + self.load[additions] - problem.difficulty * size)
        scores *= -difficulty
        scores += emphasis * tally.emphasis[:, None] + emphasis * self.emphasis[additions]
        scores /= size
        covered = np.zeros(scores.shape, dtype=np.uint16)
        for held, offered in zip(tally.cover.T, self._cover_by_word, strict=True):
            covered += np.bitwise_count(held[:, None] | offered.take(additions))
        scores += coverage / len(problem.scope) * covered
        levels = tally.levels[:, None] + _ONE_MORE
        by_level = self._bloom(levels / levels.sum(axis=2, keepdims=True).clip(1))
        by_level += difficulty - (self.excess(tally.totals) * fines).sum(axis=1)[:, None]
        scores += _pick(by_level, self.level[additions])
        counts = self._row_counts[additions]
        for nth in range(counts.max()):
            columns = np.flatnonzero((counts > nth).any(axis=0))
            entry = np.where(counts[:, columns] > nth, self._starts[additions[:, columns]] + nth, -1)
            rows = self._row[entry]
            before = _pick(tally.totals, rows)
            change = fines[rows] * (
                self.excess(before + self._value[entry], rows) - self.excess(before, rows)
            )
            scores[:, columns if len(columns) < scores.shape[1] else slice(None)] -= change
        return scores

    def _bloom(self, mixes: Floats) -> Floats:
        return self.problem.weights[2] * (1 - np.abs(mixes - self.problem.bloom_mix).sum(axis=-1) / 6)


def _pick(table: Floats, columns: Ints) -> Floats:
    return table.take(columns[0], axis=1) if len(columns) == 1 else np.take_along_axis(table, columns, axis=1)
