"""A paper beside its blueprint: what was asked, what it got, and why each question is there."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from assembly.arrays import Flags, Ints, unpack
from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.checks import difficulty_range, topic_errors
from assembly.errors import InputError
from assembly.problem import Problem
from assembly.rules import eligible
from assembly.wording import BLOOM_NAMES, counted, listed, shown


def explain(bank: Bank, blueprint: Blueprint, question_ids: Sequence[str]) -> dict[str, Any]:
    """Takes any of the bank's questions, so a paper edited by hand shows the rules that it breaks."""
    _check(bank, blueprint, question_ids)
    positions = np.array([bank.position[id] for id in question_ids])
    problem = Problem.of(bank, blueprint, positions)
    paper = np.arange(len(problem))
    covers = unpack(problem.cover, len(bank.graph.topics))
    levels = np.bincount(problem.level, minlength=6)
    eligible_loads = bank.loads(blueprint.load_weights)[eligible(bank, blueprint)]
    rules = blueprint.rules
    return {
        "scores": problem.scores(paper),
        "bloom": [
            {"level": level + 1, "asked": round(float(share) * len(paper), 9), "got": int(levels[level])}
            for level, share in enumerate(problem.bloom_mix)
        ],
        "difficulty": {
            "asked": blueprint.difficulty,
            "got": float(problem.load.mean()),
            "range": difficulty_range(eligible_loads, blueprint),
        },
        "points": {"asked": rules.points and list(rules.points), "got": _total(bank.points[positions])},
        "minutes": {"asked": rules.minutes and list(rules.minutes), "got": _total(bank.minutes[positions])},
        "topics": _topics(bank, problem, np.logical_or.reduce(covers)),
        "questions": [
            {
                "id": id,
                "difficulty": float(problem.load[place]),
                "emphasis": float(problem.emphasis[place]),
                "points": _total(bank.points[positions[place]]),
                "minutes": _total(bank.minutes[positions[place]]),
                "reasons": list(_reasons(bank, blueprint, problem, covers, place))
                or [f"Adds a question on {bank.graph.name(bank.questions[positions[place]].topics[0])}."],
            }
            for place, id in enumerate(question_ids)
        ],
        "broken": _broken(problem, paper),
    }


def _check(bank: Bank, blueprint: Blueprint, ids: Sequence[str]) -> None:
    errors = topic_errors(bank, blueprint)
    if not ids:
        errors["questions"] = "The paper has no questions."
    elif unknown := [shown(id) for id in ids if id not in bank.position]:
        errors["questions"] = f"The bank has no usable question {listed(unknown)}."
    elif repeated := [shown(id) for id, count in Counter(ids).items() if count > 1]:
        errors["questions"] = f"The paper repeats {listed(repeated)}."
    if errors:
        raise InputError(errors)


def _total(values: Any) -> float:
    total = round(float(np.sum(values)), 6)
    return int(total) if total.is_integer() else total


def _topics(bank: Bank, problem: Problem, covered: Flags) -> dict[str, str]:
    tagged = {topic for position in problem.origin for topic in bank.questions[position].topics}
    states = {bank.graph.topics[t]: "implied" if covered[t] else "missed" for t in problem.scope}
    return {topic: "tested" if topic in tagged else state for topic, state in states.items()}


def _broken(problem: Problem, paper: Ints) -> list[dict[str, str]]:
    broken = [{"rule": row.rule, "message": row.breach(total)} for row, total in problem.rows.broken(paper)]
    if not problem.shortest <= len(paper) <= problem.longest:
        asked = f"{'at most ' if problem.shortest < problem.longest else ''}{problem.longest}"
        message = f"The paper has {counted(len(paper), 'question')}; you asked for {asked}."
        broken.insert(0, {"rule": "length", "message": message})
    return broken


def _reasons(bank: Bank, blueprint: Blueprint, problem: Problem, covers: Flags, place: int) -> Iterator[str]:
    graph, rules = bank.graph, blueprint.rules
    question = bank.questions[problem.origin[place]]
    if question.id in rules.include:
        yield "You asked for it."
    for group in rules.together:
        if question.id in group:
            yield f"Goes with {listed(id for id in group if id != question.id)}."
    keys = [key for key in blueprint.key_topics if covers[place, graph.position[key]]]
    if tested := [graph.name(key) for key in keys if key in question.topics]:
        yield f"Tests the key topic{'s' if len(tested) > 1 else ''} {listed(tested)}."
    if implied := [graph.name(key) for key in keys if key not in question.topics]:
        yield f"Builds on the key topic{'s' if len(implied) > 1 else ''} {listed(implied)}."
    own = np.flatnonzero(covers[place])
    if alone := [graph.topics[topic] for topic in own[covers[:, own].sum(axis=0) == 1]]:
        alone.sort(key=lambda topic: topic not in question.topics)
        yield f"The only question that covers {listed(map(graph.name, alone), 3)}."
    level = problem.level[place]
    if np.count_nonzero(problem.level == level) < problem.bloom_mix[level] * len(problem) + 1 - 1e-9:
        yield f"Fills the {BLOOM_NAMES[level]} share."
    if rules.types.get(question.type, (0, 0))[0]:
        yield f"Counts towards the {question.type.replace('_', ' ')} questions that you asked for."
    if len(problem) > 1:
        mean, without = problem.load.mean(), np.delete(problem.load, place).mean()
        if abs(without - problem.difficulty) - abs(mean - problem.difficulty) > 0.005:
            yield f"{'Raises' if mean > without else 'Lowers'} the difficulty towards the target."
