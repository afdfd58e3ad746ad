"""Finds the best questions to put in the place of one on a paper, scoring every candidate at once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from assembly.arrays import Bits, Flags, Floats, Ints, ranks_within, sizes, unpack
from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.errors import InputError
from assembly.explanation import check_questions
from assembly.problem import Problem
from assembly.rules.eligibility import eligible
from assembly.rules.rows import TOLERANCE, Rows
from assembly.wording import shown


@dataclass(frozen=True)
class Swap:
    """A replacement for one question, and what it would change. Topics go by id."""

    id: str
    fitness_change: float
    difficulty_change: float  # of the paper's mean
    topics_gained: list[str]
    topics_lost: list[str]


def swaps(
    bank: Bank,
    blueprint: Blueprint,
    question_ids: Sequence[str],
    leaving: str,
    count: int = 5,
    other_forms: Iterable[Sequence[str]] = (),
) -> list[Swap]:
    """Return the best replacements for one question. None makes a rule worse.

    Those that mend most rules come first, then those that leave no long passage with one question, then
    the fittest.

    Args:
        bank: The questions to choose from, with the paper's own.
        blueprint: What was asked for.
        question_ids: The paper's questions.
        leaving: The id of the question to replace.
        count: The most replacements to return.
        other_forms: The questions of each parallel form, so that `max_overlap` is kept.

    Raises:
        InputError: The paper names a question that the bank lacks, or does not hold `leaving`.
    """
    check_questions(bank, blueprint, question_ids)
    if leaving not in question_ids:
        raise InputError({"questions": f"The paper has no question {shown(leaving)}."})
    out = bank.position[leaving]
    rest = np.array([bank.position[id] for id in question_ids if id != leaving], dtype=np.int64)
    problem = Problem.of(bank, blueprint, np.arange(len(bank)))
    allowed, broken = _under_rules(problem.rows, rest, out)
    allowed[[*rest, out]] = False
    for form in other_forms:
        shared = len(set(form) & set(question_ids))
        positions = [bank.position[id] for id in form if id in bank.position]
        if leaving not in form and shared >= blueprint.max_overlap:
            allowed[positions] = False
        elif leaving in form and shared == blueprint.max_overlap + 1:
            broken[positions] += 1

    covered = np.bitwise_or.reduce(problem.cover[rest], axis=0)
    fitness = _fitness_with_each(problem, rest, covered)
    found = eligible(bank, blueprint)
    found = found[allowed[found]]
    other_type = bank.type[found] != bank.type[out]
    lone = _count_lone_passages(bank, rest)[bank.passage[found]]
    found = found[
        np.lexsort((-bank.papers_ago[found], other_type, -fitness[found].round(9), lone, broken[found]))
    ]
    before = covered | problem.cover[out]
    return [
        Swap(
            bank.questions[new].id,
            float(fitness[new] - fitness[out]),
            float(problem.load[new] - problem.load[out]) / len(question_ids),
            _topics(bank, problem.cover[new] & ~before),
            _topics(bank, before & ~(covered | problem.cover[new])),
        )
        for new in found[sorted(_varied(bank, blueprint, found, out, count))]
    ]


def _under_rules(rows: Rows, rest: Ints, out: int) -> tuple[Flags, Floats]:
    """Try each question as the newcomer: whether no row gets worse, and how many are then broken."""
    if len(rows.once.row):
        carriers = ~np.isin(rows.passage, rows.passage[rest])
        carriers[rest[ranks_within(rows.passage[rest]) == 0]] = True
        rows = rows.with_passages_on(carriers)
    staying, leaving = np.isin(rows.question, rest), rows.question == out
    base = np.bincount(rows.row[staying], rows.value[staying], len(rows))
    now = base + np.bincount(rows.row[leaving], rows.value[leaving], len(rows))
    totals = base[rows.row] + rows.value

    def outside(low: Floats, high: Floats) -> Floats:
        low, high = low - TOLERANCE, high + TOLERANCE
        without = ((base < low) | (base > high)).astype(float)  # for a newcomer that is not in the row
        within = (totals < low[rows.row]) | (totals > high[rows.row])
        return without.sum() + np.bincount(rows.question, within - without[rows.row], rows.width)

    return outside(np.minimum(rows.low, now), np.maximum(rows.high, now)) == 0, outside(rows.low, rows.high)


def _count_lone_passages(bank: Bank, rest: Ints) -> Ints:
    """For a newcomer from each passage, and last from none: the change in long passages with one question."""
    held = np.bincount(bank.passage[rest] + 1, minlength=len(bank.reading_minutes) + 1)[1:]
    return np.append(bank.is_long_passage * ((held == 0).astype(int) - (held == 1)), 0)


def _fitness_with_each(problem: Problem, rest: Ints, covered: Bits) -> Floats:
    length = len(rest) + 1
    mixes = (np.bincount(problem.level[rest], minlength=6) + np.eye(6)) / length
    objectives = [
        (problem.emphasis[rest].sum() + problem.emphasis) / length,
        sizes(problem.cover | covered) / len(problem.scope),
        (1 - np.abs(mixes - problem.bloom_mix).sum(axis=1) / 6)[problem.level],
        1 - np.abs((problem.load[rest].sum() + problem.load) / length - problem.difficulty),
    ]
    return problem.weights @ np.array(objectives)


def _varied(bank: Bank, blueprint: Blueprint, ranked: Ints, out: int, count: int) -> Iterator[int]:
    """Yield places in `ranked`, never two that read alike, and two with the same labels only last."""
    groups = bank.similar_groups() if blueprint.rules.avoid_similar else ()
    group_of = {position: number for number, group in enumerate(groups) for position in group.tolist()}

    def likeness(position: int) -> int | str:
        question = bank.questions[position]
        return group_of.get(position, question.text or question.id)

    seen = {likeness(out)}
    for place in np.argsort(ranks_within(bank.pattern[ranked]), kind="stable").tolist():
        if len(seen) > count:
            return
        if (kind := likeness(int(ranked[place]))) not in seen:
            seen.add(kind)
            yield place


def _topics(bank: Bank, topics: Bits) -> list[str]:
    return [bank.graph.topics[topic] for topic in np.flatnonzero(unpack(topics, len(bank.graph.topics)))]
