"""Why no paper meets a blueprint, in words, and the changes that would give one."""

import sys
from dataclasses import replace
from typing import Any

import numpy as np

from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.diagnosis.feasibility import out_of_reach, too_few_for_forms
from assembly.diagnosis.fixes import LISTS, Changes, Trials, value_of
from assembly.problem import Problem
from assembly.result import Conflict, Fix
from assembly.rules import eligible
from assembly.solvers.run import Run
from assembly.wording import counted, last_papers, listed, number, span

_NAMES = {
    "rules.minutes": "the total minutes",
    "rules.points": "the total points",
    "rules.max_per_topic": "the maximum per topic",
    "rules.min_per_key_topic": "the minimum per key topic",
    "rules.types": "the limits on question types",
    "forms": "the number of forms",
    "max_overlap": "the overlap between forms",
    "rules.not_in_last": "the ban on recently used questions",
    "rules.unlike": "the limit on questions from the earlier paper",
    "rules.avoid_similar": "the ban on similar questions",
    "rules.enemies": "the questions to keep apart",
    "rules.together": "the questions to keep together",
    "rules.include": "the questions to include",
    "rules.exclude": "the questions to exclude",
    "rules.require_answer": "the need for answers",
    "scope": "the scope",
}
_TURNED_OFF = {
    "rules.not_in_last": "allow recently used questions",
    "rules.unlike": "allow any number of questions from the earlier paper",
    "rules.avoid_similar": "allow similar questions",
    "rules.require_answer": "allow questions without an answer",
    "scope": "use every topic of the course",
}
_BARS = ("scope", "rules.require_answer", "rules.not_in_last", "rules.exclude")


def evidently_impossible(bank: Bank, blueprint: Blueprint, problem: Problem) -> bool:
    """Whether counting alone proves it. False does not mean that a paper exists."""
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


def clash(bank: Bank, blueprint: Blueprint, run: Run) -> list[Conflict]:
    """For a blueprint proven impossible: settings that clash, though without any one the rest would not."""
    if len(bank) < blueprint.shortest:
        return [_too_long(bank, blueprint, run)]
    trials = Trials(bank, blueprint, run)
    settings = trials.smallest_clash()
    doubt = " The search was cut short, so this set of settings may not be minimal." * bool(trials.undecided)
    conflicts = []
    for setting in settings:
        undecided = trials.undecided
        changes = trials.repair(setting, settings)
        nearest = changes if trials.undecided == undecided else None
        message = _finding(trials, setting, nearest) or _plain_finding(bank, blueprint, setting)
        if others := [_NAMES[other] for other in settings if other != setting]:
            message += f" This clashes with {listed(others, len(others))}."
        fix = _fix(blueprint, changes) if changes else None
        conflicts.append(Conflict(setting.removeprefix("rules."), message + doubt, fix))
    if length := trials.other_length():
        conflicts[0] = replace(conflicts[0], length_fix=_fix(blueprint, {"length": length}))
    return conflicts


def _too_long(bank: Bank, blueprint: Blueprint, run: Run) -> Conflict:
    message = f"You asked for {counted(blueprint.length, 'question')}, but the bank has only {len(bank):,}."
    if length := Trials(bank, blueprint, run).other_length():
        return Conflict("length", message, _fix(blueprint, {"length": length}))
    shorter = Trials(bank, blueprint.changed({"length": len(bank)}), run)
    settings = shorter.smallest_clash()
    changes = shorter.repair(settings[0], settings) if settings else None
    return Conflict("length", message, _fix(blueprint, {"length": len(bank)} | changes) if changes else None)


def _questions(blueprint: Blueprint) -> str:
    """As in "20 questions with answers"."""
    one, words = blueprint.length == 1, [counted(blueprint.length, "question")]
    if blueprint.shortest < blueprint.length:
        words.insert(0, "up to")
    if blueprint.scope:
        words.append("in scope")
    if blueprint.rules.require_answer:
        words.append("with an answer" if one else "with answers")
    return " ".join(words)


def _forms_of(blueprint: Blueprint) -> str:
    return f"{blueprint.forms} forms of " if blueprint.forms > 1 else ""


def _paper(blueprint: Blueprint) -> str:
    start = f"Each of {_forms_of(blueprint)}" if blueprint.forms > 1 else "A paper of "
    return start + _questions(blueprint)


def _finding(trials: Trials, setting: str, changes: Changes | None) -> str | None:
    """The setting beside the nearest value that works, where there is a proven one."""
    if not changes:
        return None
    blueprint, value, rule = trials.blueprint, changes[setting], setting.removeprefix("rules.")
    fixed, asked = blueprint.changed(changes), value_of(blueprint, setting)
    questions, s = _questions(fixed), "s" * (fixed.length == fixed.forms == 1)
    if rule in ("minutes", "points") and value:
        (low, high), unit = asked, rule.removesuffix("s")
        if fixed.forms > 1:
            return f"{_paper(fixed)} cannot have {span(low, high)} {rule}; {span(*value)} would do."
        if value[1] > high and trials.verdict(changes | {setting: [0, high]}).possible is False:
            allowed = span(low, high) if low else number(high)
            return _sentence(f"{questions} need{s} at least {counted(value[1], unit)}; you allowed {allowed}")
        if value[0] < low and trials.verdict(changes | {setting: [low, sys.maxsize]}).possible is False:
            most = f"{questions} give{s} at most {counted(value[0], unit)}"
            return _sentence(f"{most}; you asked for {span(low, high)}")
        return f"No paper of {questions} has {span(low, high)} {rule}; {span(*value)} would do."
    if rule == "types" and value:
        moved = [name for name in asked if list(asked[name]) != value[name]]
        wanted = listed(_of_type(name, asked[name]) for name in moved)
        offered = listed(span(*value[name]) for name in moved)
        types = trials.bank.type[eligible(trials.bank, fixed)]
        held = {name: int((types == trials.bank.type_codes.get(name, -1)).sum()) for name in moved}
        short = listed(
            f"{counted(n, 'question')} of the {name.replace('_', ' ')} type"
            for name, n in held.items()
            if n < asked[name][0] * fixed.forms
        )
        supply = f"The bank offers {short}." if short else f"The nearest that works is {offered}."
        return f"{_paper(fixed)} cannot have {wanted}. {supply}"
    if rule == "max_per_topic" and value:
        return _sentence(
            f"{_forms_of(fixed)}{questions} need{s} room for {value} on one topic; you allowed {asked}"
        )
    if rule == "min_per_key_topic":
        stock = np.bincount(
            trials.bank.main_topic[eligible(trials.bank, fixed)], minlength=len(trials.bank.graph.topics)
        )
        counts = {trials.bank.graph.name(t): stock[trials.bank.graph.position[t]] for t in fixed.key_topics}
        short = listed(f"{counted(n, 'question')} on {name}" for name, n in counts.items() if n < asked)
        reach = f"{_paper(fixed)} can have at most {value or 0} on every key topic"
        return f"{reach}; you asked for {asked}." + f" The bank offers {short}." * bool(short)
    if rule == "forms":
        return f"The bank gives at most {counted(value, 'form')} of {questions}; you asked for {asked}."
    if rule == "max_overlap":
        need = f"{fixed.forms} forms of {questions} need an overlap of at least {value}"
        return f"{need}; you allowed {asked}."
    if setting in LISTS:
        verb = {"include": "include", "exclude": "do without", "enemies": "keep apart"}.get(
            rule, "keep together"
        )
        rest = f" as well as the other {len(value)} that you listed" if value else ""
        return f"{_paper(fixed)} cannot {verb} {_left_out(asked, value)}{rest}."
    return None


def _plain_finding(bank: Bank, blueprint: Blueprint, setting: str) -> str:
    asked, rule = value_of(blueprint, setting), setting.removeprefix("rules.")
    refusal = f"{_paper(blueprint)} cannot"
    if setting in _BARS:
        alone = blueprint.changed({bar: None for bar in _BARS if bar != setting})
        cause = _NAMES[setting]
        if rule == "not_in_last":
            cause = f"avoiding {last_papers(asked)}"
        elif rule == "exclude":
            cause = f"excluding {len(asked):,}"
        left = f"{cause} leaves {len(eligible(bank, alone)):,} of the bank's {len(bank):,}"
        together = len(eligible(bank, blueprint))
        if together < len(eligible(bank, alone)):
            left += f", and the other settings {together:,} of those"
        return f"You asked for {_forms_of(blueprint)}{counted(blueprint.length, 'question')}; {left}."
    if rule == "unlike":
        return f"{refusal} take only {blueprint.length // 4} or fewer from the earlier paper."
    if rule == "avoid_similar":
        alike = {int(position) for group in bank.similar_groups() for position in group}
        count = len(alike.intersection(eligible(bank, blueprint).tolist()))
        return f"{refusal} avoid similar ones: {count:,} of those on offer have a near-duplicate."
    if rule in ("minutes", "points"):
        return f"{refusal} have {span(*asked)} {rule}."
    return f"{refusal} keep to {_NAMES[setting]}{f' of {asked}' * isinstance(asked, int)}."


def _fix(blueprint: Blueprint, changes: Changes) -> Fix:
    steps = [_step(blueprint, setting, value) for setting, value in changes.items()]
    also = f", and also {listed(steps[1:], len(steps))}" if steps[1:] else ""
    return Fix(_sentence(steps[0] + also).removesuffix("."), changes)


def _step(blueprint: Blueprint, setting: str, value: Any) -> str:
    asked, rule = value_of(blueprint, setting), setting.removeprefix("rules.")
    if setting in LISTS:
        verb = {"include": "stop requiring", "exclude": "stop excluding", "enemies": "stop keeping apart"}
        return f"{verb.get(rule, 'stop keeping together')} {_left_out(asked, value)}"
    if value is None:
        return _TURNED_OFF.get(setting, f"drop {_NAMES[setting]}")
    if rule in ("minutes", "points"):
        return f"allow {span(*value) if value[0] else number(value[1])} {rule}"
    if rule == "types":
        return (
            f"allow {listed(_of_type(name, value[name]) for name in asked if [*asked[name]] != value[name])}"
        )
    return {
        "length": f"ask for {counted(value, 'question')}",
        "forms": f"make {counted(value, 'form')}",
        "max_overlap": f"let two forms share {counted(value, 'question')}",
        "max_per_topic": f"allow {value} per topic",
        "min_per_key_topic": f"ask for {value} per key topic",
        "not_in_last": f"avoid only {last_papers(value)}",
    }[rule]


def _of_type(name: str, limits: Any) -> str:
    return f"{span(*limits) if limits[1] else 0} of the {name.replace('_', ' ')} type"


def _left_out(asked: tuple, kept: list | None) -> str:
    staying = {item if isinstance(item, str) else tuple(item) for item in kept or ()}
    gone = [item for item in asked if item not in staying]
    if len(gone) > 1 and not isinstance(gone[0], str):
        return listed(f"({listed(group)})" for group in gone)
    return listed(item if isinstance(item, str) else listed(item) for item in gone)


def _sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."
