"""Counts what a bank holds, and what a paper takes, by unit and by topic."""

from dataclasses import replace

import numpy as np

from assembly.arrays import Floats, Ints
from assembly.bank import RATINGS, Bank
from assembly.blueprint import Blueprint
from assembly.reports import Holding, TableCount, UnitCount
from assembly.rules import RULES
from assembly.rules.eligibility import scope_of
from assembly.rules.spread import Plan
from assembly.rules.table import TableRow
from assembly.wording import tidy_number

_MOST_ALIKE = 0.5  # of one type's questions


def count_holdings(bank: Bank, blueprint: Blueprint) -> tuple[list[Holding], list[Holding]]:
    """Return what each unit in scope holds, and each topic, with the share that the spread would give it."""
    graph, rules = bank.graph, blueprint.rules
    known = rules.avoid_similar and bank.compared(0)  # a survey must not wait for the comparison
    plan = Plan(bank, replace(blueprint, rules=replace(rules, spread=True, avoid_similar=known)))
    topic, size = bank.main_topic[plan.allowed], len(graph.topics)

    def tally(values: Ints, kinds: int) -> Ints:
        return np.bincount(topic * kinds + values[plan.allowed], minlength=size * kinds).reshape(size, kinds)

    shares, points = plan.suggest_counts(), np.bincount(topic, bank.points[plan.allowed], size)
    bloom, ratings = tally(bank.bloom - 1, 6), tally(bank.rating + 1, 4)[:, 1:]
    types = tally(bank.type, len(bank.type_codes))

    def describe(name: str, topics: Ints) -> Holding:
        by_type = zip(bank.type_codes, types[topics].sum(axis=0).tolist(), strict=True)
        return {
            "name": name,
            "topics": [graph.topics[position] for position in topics],
            "share": int(shares[topics].sum()),
            "count": int(bloom[topics].sum()),
            "points": tidy_number(points[topics].sum()),
            "bloom": bloom[topics].sum(axis=0).tolist(),
            "types": {type: count for type, count in by_type if count},
            "ratings": dict(zip(RATINGS, ratings[topics].sum(axis=0).tolist(), strict=True)),
        }

    order = _list_scope(bank, blueprint)
    return (
        [describe(unit, topics) for unit, topics in _group_by_unit(bank, order).items()],
        [describe(graph.name(graph.topics[position]), np.array([position])) for position in order],
    )


def count_by_unit(bank: Bank, blueprint: Blueprint, paper: Ints) -> list[UnitCount]:
    """Set a paper's questions from each unit beside what the table or the spread asks of it."""
    if not bank.graph.units:
        return []
    plan, taken = Plan(bank, blueprint), bank.main_topic[paper]
    asked = {
        row.units[0]: list(row.count) for row in blueprint.rules.table if row.count and _is_one_unit(row)
    }
    counts: list[UnitCount] = []
    for unit, topics in _group_by_unit(bank, _list_scope(bank, blueprint, taken)).items():
        own = paper[np.isin(taken, topics)]
        counts.append(
            {
                "name": unit,
                "asked": asked.get(unit) or (plan.find_limits(topics) if blueprint.rules.spread else None),
                "got": len(own),
                "points": tidy_number(bank.points[own].sum()),
                "eligible": int(plan.allowed[plan.find_questions(topics)].sum()),
            }
        )
    return counts


def count_by_table_row(bank: Bank, blueprint: Blueprint, paper: Ints) -> list[TableCount]:
    """Set a paper's total beside each limit of the table."""
    return [
        {
            "subject": row.subject,
            "counts": f"{row.unit}s",
            "asked": [row.low, row.high],
            "got": tidy_number(row.values[np.isin(row.questions, paper)].sum()),
        }
        for row in RULES["table"].rows(bank, blueprint)
    ]


def tells_questions_apart(loads: Floats, types: Ints) -> bool:
    """Tell whether difficulty says more than a question's type: not if most of the commonest type tie."""
    if not len(loads):
        return False
    usual = loads[types == np.bincount(types).argmax()].round(6)
    return bool(np.unique(usual, return_counts=True)[1].max() <= max(1, _MOST_ALIKE * len(usual)))


def _is_one_unit(row: TableRow) -> bool:
    return len(row.units) == 1 and not (row.topics or row.bloom or row.rating or row.types)


def _list_scope(bank: Bank, blueprint: Blueprint, also: Ints | None = None) -> Ints:
    """List the topics in scope, and these others, in teaching order."""
    wanted, order = scope_of(bank, blueprint).copy(), bank.graph.teaching_order
    if also is not None:
        wanted[also] = True
    return order[wanted[order]]


def _group_by_unit(bank: Bank, topics: Ints) -> dict[str, Ints]:
    graph, groups = bank.graph, dict[str, list[int]]()
    for position in topics.tolist() if graph.units else ():
        groups.setdefault(graph.unit(graph.topics[position]), []).append(position)
    return {unit: np.array(positions) for unit, positions in groups.items()}
