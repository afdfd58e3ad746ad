"""Every rule as linear rows over the chosen questions, for every solver and for the final check."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from assembly.arrays import Flags, Floats, Ints, classify, pack
from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.wording import counted, last_papers, listed, number, span

TOLERANCE = 1e-6  # points and minutes may be fractions, whose sums are not exact
_COMPARED_ROWS = 8  # a question in more rows than this is taken to have no twin


class Row(NamedTuple):
    """low ≤ the sum of `values` over the chosen `questions` ≤ high."""

    rule: str
    questions: Ints
    values: Floats
    low: float
    high: float
    unit: str  # what the sum counts: "question", "point"
    subject: str = ""  # follows the unit: "on Chain rule"

    def amount(self, total: float) -> str:
        return f"{counted(total, self.unit)} {self.subject}".strip()

    def limits(self) -> str:
        if not self.high:
            return "none"
        if self.high == np.inf:
            return f"at least {number(self.low)}"
        return span(self.low, self.high)

    def breach(self, total: float) -> str:
        if self.rule == "together":
            return f"The paper has only one {self.subject}, which belong together."
        if self.rule == "include":
            return f"The paper lacks the question {self.subject}, which must be included."
        return f"The paper has {self.amount(total)}; you asked for {self.limits()}."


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

    @classmethod
    def of(cls, bank: Bank, blueprint: Blueprint) -> "Rows":
        rows = tuple(_state(bank, blueprint))
        return cls(
            stated=rows,
            width=len(bank),
            row=np.repeat(np.arange(len(rows)), np.array([len(row.questions) for row in rows], dtype=int)),
            question=np.concatenate([np.empty(0, dtype=np.int64), *(row.questions for row in rows)]),
            value=np.concatenate([np.empty(0), *(row.values for row in rows)]),
            low=np.array([row.low for row in rows], dtype=float),
            high=np.array([row.high for row in rows], dtype=float),
        )

    def __len__(self) -> int:
        return len(self.stated)

    def take(self, questions: Ints) -> "Rows":
        """The same rows when only these questions, renumbered from 0, can be chosen."""
        renumbered = np.full(self.width, -1)
        renumbered[questions] = np.arange(len(questions))
        question = renumbered[self.question]
        kept = question >= 0
        return replace(
            self, width=len(questions), row=self.row[kept], question=question[kept], value=self.value[kept]
        )

    def entries(self) -> Iterator[tuple[Ints, Floats]]:
        """Each row's questions and values."""
        for start, end in pairwise(np.searchsorted(self.row, np.arange(len(self) + 1))):
            yield self.question[start:end], self.value[start:end]

    def broken(self, paper: Ints) -> list[tuple[Row, float]]:
        """The rows that a paper breaks, with its total on each."""
        chosen = self.take(paper)
        totals = np.bincount(chosen.row, chosen.value, len(self))
        wrong = (totals < self.low - TOLERANCE) | (totals > self.high + TOLERANCE)
        return [(self.stated[row], float(totals[row])) for row in np.flatnonzero(wrong)]

    def by_question(self) -> tuple[Ints, Ints, Floats]:
        """The same entries sorted by question: where each question's begin, their rows and their values."""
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


def scope_of(bank: Bank, blueprint: Blueprint) -> Flags:
    """The topics taught so far, with their prerequisites (V)."""
    return bank.graph.covered_by(blueprint.scope or bank.graph.topics)


def eligible(bank: Bank, blueprint: Blueprint) -> Ints:
    """The positions of the questions that no setting bars outright."""
    allowed = np.ones(len(bank), dtype=bool)
    for row in _bars(bank, blueprint):
        allowed[row.questions] = False
    return np.flatnonzero(allowed)


def _state(bank: Bank, blueprint: Blueprint) -> Iterator[Row]:
    yield from _bars(bank, blueprint)
    yield from _topic_rows(bank, blueprint)
    rules = blueprint.rules
    if rules.points:
        yield Row("points", np.arange(len(bank)), bank.points, *rules.points, "point")
    if rules.minutes:
        yield Row("minutes", np.arange(len(bank)), bank.minutes, *rules.minutes, "minute")
    for name, (low, high) in rules.types.items():
        of_type = np.flatnonzero(bank.type == bank.type_codes.get(name, -1))
        yield _counting("types", of_type, low, high, f"of the {name.replace('_', ' ')} type")
    for id in rules.include:
        yield _counting("include", _positions(bank, [id]), 1, 1, id)
    for group in rules.enemies:
        yield _counting("enemies", _positions(bank, group), 0, 1, f"out of {listed(group)}")
    if rules.avoid_similar:
        for alike in bank.similar_groups():
            yield _counting("avoid_similar", alike, 0, 1, f"like {bank.questions[alike[0]].id}")
    if rules.unlike:
        earlier = _positions(bank, [id for id in rules.unlike if id not in rules.include])
        yield _counting("unlike", earlier, 0, blueprint.length // 4, "from the earlier paper")
    for group in rules.together:
        for pair in pairwise(group):
            signs = np.array(
                [sign for id, sign in zip(pair, (1.0, -1.0), strict=True) if id in bank.position]
            )
            yield Row("together", _positions(bank, pair), signs, 0, 0, "question", f"of {listed(pair)}")


def _bars(bank: Bank, blueprint: Blueprint) -> Iterator[Row]:
    if blueprint.scope:
        outside = (bank.cover & ~pack(scope_of(bank, blueprint))).any(axis=1)
        yield _counting("scope", np.flatnonzero(outside), 0, 0, "outside the scope")
    if blueprint.rules.exclude:
        yield _counting("exclude", _positions(bank, blueprint.rules.exclude), 0, 0, "on the excluded list")
    if blueprint.rules.require_answer:
        yield _counting("require_answer", np.flatnonzero(~bank.has_answer), 0, 0, "without an answer")
    if last := blueprint.rules.not_in_last:
        recent = np.flatnonzero(bank.papers_ago <= last)
        yield _counting("not_in_last", recent, 0, 0, f"used in {last_papers(last)}")


def _topic_rows(bank: Bank, blueprint: Blueprint) -> Iterator[Row]:
    graph, least, most = bank.graph, blueprint.rules.min_per_key_topic, blueprint.rules.max_per_topic
    if least:
        for topic in blueprint.key_topics:
            questions = np.flatnonzero(bank.main_topic == graph.position[topic])
            yield _counting("min_per_key_topic", questions, least, np.inf, f"on {graph.name(topic)}")
    if most:
        ends = np.cumsum(np.bincount(bank.main_topic, minlength=len(graph.topics)))
        by_topic = np.split(np.argsort(bank.main_topic, kind="stable"), ends)
        for topic, questions in zip(graph.topics, by_topic, strict=False):
            if len(questions) > most:
                yield _counting("max_per_topic", questions, 0, most, f"on {graph.name(topic)}")


def _counting(rule: str, questions: Ints, low: float, high: float, subject: str) -> Row:
    return Row(rule, questions, np.ones(len(questions)), low, high, "question", subject)


def _positions(bank: Bank, ids: Sequence[str]) -> Ints:
    """A question that has left the bank cannot be chosen, so it drops out of its row."""
    return np.array([bank.position[id] for id in ids if id in bank.position], dtype=np.int64)
