"""Rules as linear rows over the chosen questions, for every solver and for the final check."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from assembly.arrays import Flags, Floats, Ints, classify, ranks_within
from assembly.wording import counted, number, span

TOLERANCE = 1e-6  # points and minutes may be fractions, whose sums are not exact
_COMPARED_ROWS = 8  # a question in more rows than this is taken to have no twin


class Row(NamedTuple):
    """One limit: low ≤ the sum of `values` over the chosen `questions` ≤ high."""

    rule: str
    questions: Ints
    values: Floats
    low: float
    high: float
    unit: str  # what the sum counts: "question", "point"
    subject: str = ""  # follows the unit: "on Chain rule"
    once: Mapping[int, float] = {}  # by passage: what it adds to the sum if any of its questions is chosen

    def describe_amount(self, total: float) -> str:
        return f"{counted(total, self.unit)} {self.subject}".strip()

    def describe_limits(self) -> str:
        if not self.high:
            return "none"
        if self.high == np.inf:
            return f"at least {number(self.low)}"
        return span(self.low, self.high)


class PassageEntries(NamedTuple):
    """Entry i adds `value[i]` to `row[i]` if any question of `passage[i]` is chosen. Sorted by passage."""

    passage: Ints
    row: Ints
    value: Floats

    def number_passages(self) -> tuple[int, Ints]:
        """Return how many passages have entries, and which of those each entry is for."""
        passages, numbers = np.unique(self.passage, return_inverse=True)
        return len(passages), numbers


@dataclass(frozen=True)
class Rows:
    """A sparse matrix: entry i puts `value[i]` at (`row[i]`, `question[i]`). Entries are sorted by row."""

    stated: tuple[Row, ...]  # in terms of the whole bank, whichever questions the entries are cut down to
    width: int
    row: Ints
    question: Ints
    value: Floats
    low: Floats
    high: Floats
    passage: Ints  # of each question; -1 if it has none
    once: PassageEntries

    @classmethod
    def of(cls, rows: Sequence[Row], passage: Ints) -> "Rows":
        """Gather rows about a bank, given the passage of each of its questions."""
        once = sorted(
            (at, number, value) for number, row in enumerate(rows) for at, value in row.once.items()
        )
        columns = np.array(once, dtype=float).reshape(-1, 3).T
        return cls(
            stated=tuple(rows),
            width=len(passage),
            passage=passage,
            once=PassageEntries(columns[0].astype(np.int64), columns[1].astype(np.int64), columns[2]),
            row=np.repeat(np.arange(len(rows)), np.array([len(row.questions) for row in rows], dtype=int)),
            question=np.concatenate([np.empty(0, dtype=np.int64), *(row.questions for row in rows)]),
            value=np.concatenate([np.empty(0), *(row.values for row in rows)]),
            low=np.array([row.low for row in rows], dtype=float),
            high=np.array([row.high for row in rows], dtype=float),
        )

    def __len__(self) -> int:
        return len(self.stated)

    @property
    def has_quotas(self) -> bool:
        """Whether the spread or a table shares out the paper's questions."""
        return any(row.rule in ("spread", "table") for row in self.stated)

    def take(self, questions: Ints) -> "Rows":
        """Return the same rows for when only these questions, renumbered from 0, can be chosen."""
        renumbered = np.full(self.width, -1)
        renumbered[questions] = np.arange(len(questions))
        question = renumbered[self.question]
        kept = question >= 0
        return replace(
            self,
            width=len(questions),
            row=self.row[kept],
            question=question[kept],
            value=self.value[kept],
            passage=self.passage[questions],
        )

    def with_passages_on(self, carriers: Flags) -> "Rows":
        """Return rows in which each flagged question has its passage's entries as its own."""
        once = self.once
        if not len(once.row):
            return self
        questions = np.flatnonzero(carriers)
        starts, ends = (
            np.searchsorted(once.passage, self.passage[questions], side) for side in ("left", "right")
        )
        owners = np.repeat(questions, ends - starts)
        entries = np.repeat(starts, ends - starts) + ranks_within(owners)
        cells = np.append(self.row * self.width + self.question, once.row[entries] * self.width + owners)
        cells, places = np.unique(cells, return_inverse=True)
        value = np.bincount(places, np.append(self.value, once.value[entries])).astype(np.float64)
        none = PassageEntries(once.passage[:0], once.row[:0], once.value[:0])
        return replace(self, row=cells // self.width, question=cells % self.width, value=value, once=none)

    def entries(self) -> Iterator[tuple[Ints, Floats]]:
        """Yield each row's questions and values."""
        for start, end in pairwise(np.searchsorted(self.row, np.arange(len(self) + 1))):
            yield self.question[start:end], self.value[start:end]

    def broken(self, paper: Ints) -> list[tuple[Row, float]]:
        """Return the rows that a paper breaks, with its total on each."""
        chosen = self.take(paper)
        if len(self.once.row):
            chosen = chosen.with_passages_on(ranks_within(chosen.passage) == 0)
        totals = np.bincount(chosen.row, chosen.value, len(self))
        wrong = (totals < self.low - TOLERANCE) | (totals > self.high + TOLERANCE)
        return [(self.stated[row], float(totals[row])) for row in np.flatnonzero(wrong)]

    def by_question(self) -> tuple[Ints, Ints, Floats]:
        """Sort the entries by question. Return where each question's begin, their rows and their values."""
        order = np.argsort(self.question, kind="stable")
        starts = np.searchsorted(self.question[order], np.arange(self.width + 1))
        return starts, self.row[order], self.value[order]

    def twins(self, patterns: Ints) -> Ints:
        """Split classes of questions until no row can tell two of a class apart."""
        starts, rows, values = self.by_question()
        counts = np.diff(starts)
        columns: list[Ints | Floats] = [
            patterns,
            np.where(counts > _COMPARED_ROWS, np.arange(self.width), -1),
        ]
        for nth in range(min(counts.max(initial=0), _COMPARED_ROWS)):
            entry = np.minimum(starts[:-1] + nth, len(rows) - 1)
            columns += [np.where(counts > nth, rows[entry], -1), np.where(counts > nth, values[entry], 0)]
        return classify(columns)
