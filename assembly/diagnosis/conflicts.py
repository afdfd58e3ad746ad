"""Why no paper meets a blueprint, in words, and the changes that would give one."""

from dataclasses import replace
from typing import Any

import numpy as np

from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.diagnosis.feasibility import out_of_reach, too_few_for_forms
from assembly.diagnosis.trials import Trials
from assembly.problem import Problem
from assembly.result import Conflict, Fix
from assembly.rules import RULES
from assembly.rules.base import Changes
from assembly.solvers.run import Run
from assembly.wording import counted, listed, sentence


def evidently_impossible(bank: Bank, blueprint: Blueprint, problem: Problem) -> bool:
    """Tell whether counting alone proves that there is no paper. False does not mean that there is one."""
    rules, shortest, longest = blueprint.rules, problem.shortest, problem.longest
    least, most = rules.min_per_key_topic, rules.max_per_topic or longest
    needed = max(
        least * len(blueprint.key_topics), len(rules.include), sum(low for low, _ in rules.types.values())
    )
    return bool(
        needed > longest
        or (blueprint.key_topics and least > most)
        or np.minimum(np.bincount(bank.main_topic[problem.origin]), most).sum() < shortest
        or too_few_for_forms(len(problem), shortest, blueprint.forms, blueprint.max_overlap)
        or out_of_reach(problem.rows, shortest, longest)
    )


def find_conflicts(bank: Bank, blueprint: Blueprint, run: Run) -> list[Conflict]:
    """Explain a blueprint that is proven impossible: rules that clash, and would not without any one."""
    if len(bank) < blueprint.shortest:
        return [_explain_too_long(bank, blueprint, run)]
    trials = Trials(bank, blueprint, run)
    clash = trials.find_smallest_clash()
    doubt = " The search was cut short, so this set of settings may not be minimal." * bool(trials.undecided)
    conflicts = []
    for rule in clash:
        undecided = trials.undecided
        changes = trials.repair(rule, clash)
        proven_nearest = changes and trials.undecided == undecided and rule.describe_clash(trials, changes)
        message = proven_nearest or rule.describe_refusal(trials)
        if others := [other.phrase for other in clash if other is not rule]:
            message += f" This clashes with {listed(others, len(others))}."
        conflicts.append(Conflict(rule.name, message + doubt, _make_fix(trials, changes)))
    if length := trials.find_other_length():
        conflicts[0] = replace(conflicts[0], length_fix=_make_fix(trials, {"length": length}))
    return conflicts


def _explain_too_long(bank: Bank, blueprint: Blueprint, run: Run) -> Conflict:
    message = f"You asked for {counted(blueprint.length, 'question')}, but the bank has only {len(bank):,}."
    trials = Trials(bank, blueprint, run)
    if length := trials.find_other_length():
        return Conflict("length", message, _make_fix(trials, {"length": length}))
    shorter = Trials(bank, blueprint.changed({"length": len(bank)}), run)
    clash = shorter.find_smallest_clash()
    changes = shorter.repair(clash[0], clash) if clash else None
    return Conflict("length", message, _make_fix(trials, changes and {"length": len(bank)} | changes))


def _make_fix(trials: Trials, changes: Changes | None) -> Fix | None:
    if not changes:
        return None
    steps = [_describe_change(trials, setting, value) for setting, value in changes.items()]
    also = f", and also {listed(steps[1:], len(steps))}" if steps[1:] else ""
    return Fix(sentence(steps[0] + also).removesuffix("."), changes)


def _describe_change(trials: Trials, setting: str, value: Any) -> str:
    if setting == "length":
        return f"ask for {counted(value, 'question')}"
    return RULES[setting.removeprefix("rules.")].describe_fix(trials, value)
