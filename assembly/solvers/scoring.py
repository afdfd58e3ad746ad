"""Scores for many papers at once, for the methods that search.

Papers are the rows of one array of question positions. The position `blank`, one past the last question,
pads the shorter ones and counts for nothing.
"""

from typing import NamedTuple

import numpy as np

from assembly.arrays import Bits, Flags, Floats, Ints, ranks_within, sizes
from assembly.problem import Problem
from assembly.rules.rows import TOLERANCE

_ONE_MORE = np.eye(7, 6)  # what a question of each Bloom level, or a blank, adds to the six counts


class Tally(NamedTuple):
    """All that the score of each paper depends on."""

    size: Ints
    emphasis: Floats
    load: Floats
    cover: Bits
    levels: Ints
    totals: Floats  # on each rule row
    passages: Flags  # which are printed, if any row counts them


class Scorer:
    """Scores arrays of a problem's papers."""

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
        self._row, self._value = row, value
        # Position `blank + 1 + q` stands for question q when it is the one that brings its passage in.
        self._passage = np.append(rows.passage, -1)
        self._passage_columns = rows.passage.max(initial=-1) + 2 if len(rows.once.row) else 0
        if self._passage_columns:
            more = rows.with_passages_on(np.ones(self.blank, dtype=bool)).by_question()
            self._starts = np.append(starts, len(row) + more[0])
            self._row_counts = np.concatenate([self._row_counts, np.diff(more[0]), [0]])
            self._row, self._value = np.append(row, more[1]), np.append(value, more[2])
        self._low, self._high = rows.low - TOLERANCE / 2, rows.high + TOLERANCE / 2
        typical = np.bincount(row, np.abs(value), len(rows)) / np.bincount(row, minlength=len(rows)).clip(1)
        # Missing a row by one typical question costs about as much as any one question can bring.
        self.fines: Floats = 1 / problem.longest / np.where(typical > 0, typical, 1)

    def size(self, papers: Ints) -> Ints:
        """Count the questions of each paper."""
        return (papers != self.blank).sum(axis=-1)

    def tally(self, papers: Ints) -> Tally:
        """Sum what the score of each paper depends on."""
        count, rows = len(papers), len(self.fines)
        owner = np.arange(count)[:, None]
        levels = np.bincount((owner * 7 + self.level[papers]).ravel(), minlength=count * 7).reshape(count, 7)
        passages, entered = np.zeros((count, self._passage_columns), dtype=bool), papers.ravel()
        if self._passage_columns:
            passages[owner, self._passage[papers]] = True  # the last column takes those with none
            first = ranks_within((owner * self._passage_columns + self._passage[papers] + 1).ravel()) == 0
            entered = entered + first * (self.blank + 1)
        place, row, value = self._entries(entered)
        cells = place // papers.shape[1] * rows + row
        return Tally(
            size=papers.shape[1] - levels[:, 6],
            emphasis=self.emphasis[papers].sum(axis=1),
            load=self.load[papers].sum(axis=1),
            cover=np.bitwise_or.reduce(self.cover[papers], axis=1),
            levels=levels[:, :6],
            totals=np.bincount(cells, value, count * rows).astype(float, copy=False).reshape(count, rows),
            passages=passages,
        )

    def fitness(self, tally: Tally) -> Floats:
        """Return each paper's fitness, ignoring the rules."""
        problem, size = self.problem, tally.size.clip(1)
        emphasis, coverage, _, difficulty = problem.weights
        return (
            emphasis * tally.emphasis / size
            + coverage * sizes(tally.cover) / len(problem.scope)
            + self._bloom(tally.levels / size[:, None])
            + difficulty * (1 - np.abs(tally.load / size - problem.difficulty))
        )

    def excess(self, totals: Floats, rows: Ints | slice = slice(None)) -> Floats:
        """Return how far each total lies outside its row's limits."""
        return np.maximum(np.maximum(self._low[rows] - totals, totals - self._high[rows]), 0)

    def with_each(self, tally: Tally, additions: Ints, fines: Floats) -> Floats:
        """Return the fitness less fines of each paper plus each of its `additions`. One row serves all."""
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
        if self._passage_columns:
            printed = tally.passages[np.arange(len(scores))[:, None], self._passage[additions]]
            additions = additions + ~printed * (self.blank + 1)
        if len(additions) == 1:
            self._fine_shared(scores, tally.totals, additions[0], fines)
        else:
            place, rows, values = self._entries(additions.ravel())
            before = tally.totals[place // additions.shape[1], rows]
            change = fines[rows] * (self.excess(before + values, rows) - self.excess(before, rows))
            scores -= np.bincount(place, change, scores.size).reshape(scores.shape)
        return scores

    def _fine_shared(self, scores: Floats, totals: Floats, additions: Ints, fines: Floats) -> None:
        place, rows, values = self._entries(additions)
        # Of thousands of rows that keep questions apart, only those that the papers touch can matter.
        least, most = totals.min(axis=0)[rows] + values.clip(max=0), totals.max(axis=0)[rows] + values.clip(0)
        live = np.flatnonzero((least < self._low[rows]) | (most > self._high[rows]))
        if len(live):
            place, rows, values = place[live], rows[live], values[live]
            before = totals[:, rows]
            change = fines[rows] * (self.excess(before + values, rows) - self.excess(before, rows))
            firsts = np.flatnonzero(np.diff(place, prepend=-1))
            scores[:, place[firsts]] -= np.add.reduceat(change, firsts, axis=1)

    def _entries(self, questions: Ints) -> tuple[Ints, Ints, Floats]:
        """Return these questions' entries in the rule rows: place in `questions`, row and value."""
        counts = self._row_counts[questions]
        place = np.repeat(np.arange(len(questions)), counts)
        entries = (self._starts[questions] - counts.cumsum() + counts)[place] + np.arange(len(place))
        return place, self._row[entries], self._value[entries]

    def _bloom(self, mixes: Floats) -> Floats:
        return self.problem.weights[2] * (1 - np.abs(mixes - self.problem.bloom_mix).sum(axis=-1) / 6)


def _pick(table: Floats, columns: Ints) -> Floats:
    return table.take(columns[0], axis=1) if len(columns) == 1 else np.take_along_axis(table, columns, axis=1)
