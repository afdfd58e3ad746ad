"""Why no paper meets a blueprint, in words."""

from collections.abc import Iterator

import numpy as np

from assembly.arrays import Floats
from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.problem import Problem
from assembly.result import Conflict
from assembly.rules import TOLERANCE, Row
from assembly.wording import counted, listed

_RULE_NAMES = {
    "min_per_key_topic": "the minimum per key topic",
    "max_per_topic": "the maximum per topic",
    "points": "the total points",
    "minutes": "the total minutes",
    "types": "the limits on question types",
    "include": "the questions to include",
    "enemies": "the questions to keep apart",
    "together": "the questions to keep together",
}


def evident_conflicts(bank: Bank, blueprint: Blueprint, problem: Problem) -> list[Conflict]:
    """Those that counting alone proves. Finding none does not mean that a paper exists."""
    conflicts = list(_count_conflicts(bank, blueprint, problem))
    for row, (_, values) in zip(problem.rows.stated, problem.rows.entries(), strict=True):
        if message := _out_of_reach(row, values, problem):
            conflicts.append(Conflict(row.rule, message))
    return conflicts


def joint_conflicts(problem: Problem) -> list[Conflict]:
    """For when a solver has proved that the rules clash, without saying which."""
    rules = list(dict.fromkeys(row.rule for row in problem.rows.stated if row.rule in _RULE_NAMES))
    conflicts = []
    for rule in rules:
        others = listed((_RULE_NAMES[other] for other in rules if other != rule), len(rules))
        company = f" along with {others}" if others else ""
        conflicts.append(Conflict(rule, f"No paper of {_size(problem)} meets {_RULE_NAMES[rule]}{company}."))
    return conflicts


def _size(problem: Problem) -> str:
    return f"{'up to ' if problem.shortest < problem.longest else ''}{counted(problem.longest, 'question')}"


def _out_of_reach(row: Row, values: Floats, problem: Problem) -> str | None:
    if row.rule == "include" and not len(values):
        bars = [bar for bar in problem.rows.stated if bar.rule not in _RULE_NAMES]
        reasons = listed(bar.subject for bar in bars if row.questions[0] in bar.questions)
        return f"The question {row.subject} must be included, but it is {reasons}."
    if row.rule == "together" or (row.low <= 0 and values.sum() <= row.high):
        return None
    ordered = np.sort(values)
    least = ordered[: max(0, problem.shortest - (len(problem) - len(values)))].sum()
    most = ordered[-problem.longest :].sum()
    paper = f"A paper of {_size(problem)}"
    if least > row.high + TOLERANCE:
        return f"{paper} needs at least {row.amount(least)}; you allowed {row.limits()}."
    if most < row.low - TOLERANCE:
        return f"{paper} from this bank has at most {row.amount(most)}; you asked for {row.limits()}."
    return None


def _count_conflicts(bank: Bank, blueprint: Blueprint, problem: Problem) -> Iterator[Conflict]:
    rules, keys = blueprint.rules, len(blueprint.key_topics)
    least, most = rules.min_per_key_topic, rules.max_per_topic
    for rule, needed in (
        ("min_per_key_topic", least * keys),
        ("include", len(rules.include)),
        ("types", sum(low for low, _ in rules.types.values())),
    ):
        if needed > problem.longest:
            need = f"Meeting {_RULE_NAMES[rule]} takes {needed:,} questions"
            yield Conflict(rule, f"{need}, but the paper has {_size(problem)}.")
    if not most:
        return
    if keys and least > most:
        message = f"Each key topic needs {least} questions, but no topic may have more than {most}."
        yield Conflict("min_per_key_topic", message)
    room = np.minimum(np.bincount(bank.main_topic[problem.origin]), most).sum()
    if room < problem.shortest:
        supply = f"With at most {most} per topic, the bank gives only {counted(room, 'question')}"
        yield Conflict("max_per_topic", f"{supply}; you asked for {problem.shortest}.")
