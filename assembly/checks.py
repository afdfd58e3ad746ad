"""Checks whether a blueprint fits a bank, and says what the bank offers it."""

import time

import numpy as np

from assembly.arrays import Floats
from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.diagnosis.feasibility import decide
from assembly.diagnosis.trials import Trials
from assembly.errors import InputError
from assembly.holdings import count_holdings, tells_questions_apart
from assembly.reports import Survey
from assembly.rules import rules_of
from assembly.rules.eligibility import eligible, scope_of
from assembly.solvers.run import Run
from assembly.wording import counted, listed, shown

_COMPARING_SECONDS = 2  # once for a bank, and not counted against a caller's time


def check(bank: Bank, blueprint: Blueprint) -> None:
    """Check that a blueprint can be tried on a bank. It does not look for rules that clash.

    Raises:
        InputError: The blueprint names what the bank lacks, or too few questions are eligible.
    """
    errors = reference_errors(bank, blueprint)
    if not errors.keys() & {"bank", "scope"} and (message := shortage(bank, blueprint)):
        errors["length"] = message
    if errors:
        raise InputError(errors)


def possible(bank: Bank, blueprint: Blueprint, seconds: float = 0.3) -> bool | None:
    """Tell whether any paper, or set of forms, meets the rules, without looking for the best.

    Args:
        bank: The questions to choose from.
        blueprint: What is asked for.
        seconds: How long to try.

    Returns:
        True or False once proven, and None if time ran out first.

    Raises:
        InputError: The blueprint names a topic that the bank lacks.
    """
    if errors := topic_errors(bank, blueprint):
        raise InputError(errors)
    if blueprint.rules.avoid_similar and not bank.compared(_COMPARING_SECONDS):
        return None
    return decide(bank, blueprint, Run(np.random.default_rng(0), time.monotonic() + seconds)).possible


def find_nearest_length(bank: Bank, blueprint: Blueprint, seconds: float = 0.5) -> int | None:
    """Return the length nearest the blueprint's at which every rule can be met, if found in time."""
    run = Run(np.random.default_rng(0), time.monotonic() + seconds)
    return Trials(bank, blueprint, run).find_other_length()


def survey(bank: Bank, blueprint: Blueprint) -> Survey:
    """Count what the eligible questions offer a blueprint, quickly enough to follow a form being filled in.

    Raises:
        InputError: The blueprint names a topic that the bank lacks.
    """
    if errors := topic_errors(bank, blueprint):
        raise InputError(errors)
    allowed = eligible(bank, blueprint)
    loads = bank.loads(blueprint.load_weights)[allowed]
    topics, counts = np.unique(bank.main_topic[allowed], return_counts=True)
    by_unit, by_topic = count_holdings(bank, blueprint)
    return {
        "eligible": len(allowed),
        "difficulty_range": difficulty_range(loads, blueprint),
        "typical_difficulty": float(np.median(loads)) if len(loads) else None,
        "bloom_counts": np.bincount(bank.bloom[allowed] - 1, minlength=6).tolist(),
        "topic_counts": {bank.graph.topics[t]: int(count) for t, count in zip(topics, counts, strict=True)},
        "difficulty_informative": tells_questions_apart(loads, bank.type[allowed]),
        "units": by_unit,
        "topics": by_topic,
    }


def difficulty_range(loads: Floats, blueprint: Blueprint) -> list[float] | None:
    """Return the mean difficulty of the easiest and of the hardest paper; None if there is no paper."""
    length = blueprint.shortest
    if len(loads) < length:
        return None
    ordered = np.sort(loads)
    return [float(ordered[:length].mean()), float(ordered[-length:].mean())]


def shortage(bank: Bank, blueprint: Blueprint) -> str | None:
    """Return a message if fewer questions are eligible than the paper needs."""
    available = len(eligible(bank, blueprint))
    if available >= blueprint.shortest:
        return None
    asked = f"You asked for {counted(blueprint.length, 'question')}"
    if available == len(bank):
        return f"{asked}, but the bank has only {available:,}."
    return f"{asked}, but the scope and rules leave {available:,} of the bank's {len(bank):,}."


def reference_errors(bank: Bank, blueprint: Blueprint) -> dict[str, str]:
    """Return a message for each setting that names something that the bank lacks."""
    errors = topic_errors(bank, blueprint)
    if not len(bank):
        errors["bank"] = "The bank is empty: it has no question with topics, a Bloom level and steps."
    for rule in rules_of(blueprint):
        if message := rule.find_unknown(bank, blueprint):
            errors[rule.setting] = message
    return errors


def topic_errors(bank: Bank, blueprint: Blueprint) -> dict[str, str]:
    """Return a message for each setting that names an unknown topic, or one outside the scope."""
    graph, errors = bank.graph, {}
    for field, ids in (("key_topics", blueprint.key_topics), ("scope", blueprint.scope)):
        if unknown := [shown(id) for id in ids if id not in graph.position]:
            errors[field] = f"The course has no topic {listed(unknown)}."
    if errors:
        return errors
    scope = scope_of(bank, blueprint)
    if outside := [graph.name(id) for id in blueprint.key_topics if not scope[graph.position[id]]]:
        errors["key_topics"] = f"Key topics must lie inside the scope, which leaves out {listed(outside)}."
    return errors
