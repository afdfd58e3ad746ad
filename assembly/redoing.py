"""Keeping some of a paper's questions and picking the others anew."""

import time
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.checks import possible
from assembly.result import Result
from assembly.rules.eligibility import eligible
from assembly.solving import solve


def solve_again(
    bank: Bank,
    blueprint: Blueprint,
    keep: Sequence[str],
    avoid: Sequence[str],
    barred: Collection[str] = (),
    *,
    cancelled: Callable[[], bool] = lambda: False,
    **options: Any,
) -> Result:
    """Pick a paper with all of `keep`, none of `barred`, and as few of `avoid` as the rules allow."""
    asked = blueprint
    blueprint = _keeping(bank, replace(asked, forms=1, alternatives=0), keep)
    blueprint = _excluding(blueprint, (id for id in barred if id in bank.position))
    if asked.rules.spread:
        # Keeping and avoiding questions would move the quotas. They move only if the kept ones break them.
        same = replace(blueprint, spread_as=asked)
        blueprint = same if possible(bank, same) is not False else replace(blueprint, spread_as=blueprint)
    spare = [id for id in avoid if id in bank.position and id not in blueprint.rules.include]
    deadline = time.monotonic() + blueprint.time_limit
    fresh, waiting = blueprint, [spare] if spare and possible(bank, blueprint) is not False else []
    while waiting and not cancelled():
        ids = waiting.pop()
        if possible(bank, tried := _excluding(fresh, ids)) is not False:
            fresh = tried
        elif len(ids) > 1 and time.monotonic() < deadline:
            waiting += [ids[: len(ids) // 2], ids[len(ids) // 2 :]]
    result = solve(bank, fresh, cancelled=cancelled, **options)
    if result.forms or fresh is blueprint or cancelled():
        return result
    return solve(bank, blueprint, cancelled=cancelled, **options)


def _keeping(bank: Bank, blueprint: Blueprint, keep: Sequence[str]) -> Blueprint:
    """Require the kept questions, even if a rule bars them, and forget those that left the bank."""
    rules = blueprint.rules

    def present(ids: Iterable[str]) -> tuple[str, ...]:
        return tuple(id for id in dict.fromkeys(ids) if id in bank.position)

    widowed = [id for group in rules.together if present(group) != group for id in present(group)]
    rules = replace(
        rules,
        include=present((*rules.include, *keep)),
        exclude=present(rules.exclude),
        enemies=tuple(filter(None, map(present, rules.enemies))),
        together=tuple(filter(None, map(present, rules.together))),
    )
    blueprint = _excluding(replace(blueprint, rules=rules), widowed)
    allowed = {bank.questions[position].id for position in eligible(bank, blueprint)}
    if allowed.issuperset(keep):
        return blueprint
    topics = [topic for id in keep for topic in bank.questions[bank.position[id]].topics]
    lifted = replace(
        blueprint,
        scope=blueprint.scope and (*blueprint.scope, *topics),
        rules=replace(rules, exclude=(), require_answer=False, not_in_last=0),
    )
    return _excluding(lifted, (id for id in bank.position if id not in allowed))


def _excluding(blueprint: Blueprint, ids: Iterable[str]) -> Blueprint:
    rules, needed = blueprint.rules, set(blueprint.rules.include)
    exclude = dict.fromkeys((*rules.exclude, *(id for id in ids if id not in needed)))
    return replace(blueprint, rules=replace(rules, exclude=tuple(exclude)))
