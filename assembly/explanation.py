"""Sets a paper beside its blueprint: what was asked, what it got, and why each question is there."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from assembly.arrays import Flags, Ints, unpack
from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.checks import difficulty_range, topic_errors
from assembly.errors import InputError
from assembly.holdings import count_by_table_row, count_by_unit, tells_questions_apart
from assembly.problem import Problem
from assembly.reports import Breach, Explanation
from assembly.rules import RULES
from assembly.rules.eligibility import eligible
from assembly.wording import BLOOM_NAMES, counted, listed, shown, tidy_number


def explain(bank: Bank, blueprint: Blueprint, question_ids: Sequence[str]) -> Explanation:
    """Set any paper beside a blueprint. One edited by hand shows the rules that it breaks.

    Args:
        bank: A bank that holds the paper's questions.
        blueprint: What was asked for.
        question_ids: The paper's questions, in order.

    Raises:
        InputError: The paper is empty, repeats a question, or names one that the bank lacks.
    """
    check_questions(bank, blueprint, question_ids)
    positions = np.array([bank.position[id] for id in question_ids])
    problem = Problem.of(bank, blueprint, positions)
    paper = np.arange(len(problem))
    covers = unpack(problem.cover, len(bank.graph.topics))
    levels = np.bincount(problem.level, minlength=6)
    allowed = eligible(bank, blueprint)
    eligible_loads = bank.loads(blueprint.load_weights)[allowed]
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
            "informative": tells_questions_apart(eligible_loads, bank.type[allowed]),
        },
        "points": {
            "asked": list(rules.points) if rules.points else None,
            "got": tidy_number(bank.points[positions].sum()),
        },
        "minutes": {
            "asked": list(rules.minutes) if rules.minutes else None,
            "got": tidy_number(bank.count_minutes(positions)),
        },
        "topics": _topics(bank, problem, np.logical_or.reduce(covers)),
        "questions": [
            {
                "id": id,
                "difficulty": float(problem.load[place]),
                "emphasis": float(problem.emphasis[place]),
                "points": tidy_number(bank.points[positions[place]]),
                "minutes": tidy_number(bank.minutes[positions[place]]),
                "reasons": list(_reasons(bank, blueprint, problem, covers, place))
                or [_place_in_topic(bank, problem, place)],
            }
            for place, id in enumerate(question_ids)
        ],
        "broken": _broken(bank, problem, paper),
        "units": count_by_unit(bank, blueprint, positions),
        "table": count_by_table_row(bank, blueprint, positions),
    }


def check_questions(bank: Bank, blueprint: Blueprint, ids: Sequence[str]) -> None:
    """Raise InputError unless the ids are a paper of the bank's questions."""
    errors = topic_errors(bank, blueprint)
    if not ids:
        errors["questions"] = "The paper has no questions."
    elif unknown := [shown(id) for id in ids if id not in bank.position]:
        errors["questions"] = f"The bank has no usable question {listed(unknown)}."
    elif repeated := [shown(id) for id, count in Counter(ids).items() if count > 1]:
        errors["questions"] = f"The paper repeats {listed(repeated)}."
    if errors:
        raise InputError(errors)


def _topics(bank: Bank, problem: Problem, covered: Flags) -> dict[str, str]:
    tagged = {topic for position in problem.origin for topic in bank.questions[position].topics}
    states = {bank.graph.topics[t]: "implied" if covered[t] else "missed" for t in problem.scope}
    return {topic: "tested" if topic in tagged else state for topic, state in states.items()}


def _broken(bank: Bank, problem: Problem, paper: Ints) -> list[Breach]:
    breaches: dict[tuple[str, str], None] = {}
    for row, total in problem.rows.broken(paper):
        ids = [bank.questions[position].id for position in np.intersect1d(row.questions, problem.origin)]
        breaches[row.rule, RULES[row.rule].describe_breach(row, total, ids)] = None
    broken: list[Breach] = [{"rule": rule, "message": message} for rule, message in breaches]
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
    if (
        question.passage
        and (fellows := np.count_nonzero(bank.passage[problem.origin] == bank.passage[problem.origin[place]]))
        > 1
    ):
        yield f"One of {fellows} questions on its passage."
    keys = [key for key in blueprint.key_topics if covers[place, graph.position[key]]]
    if tested := [graph.name(key) for key in keys if key in question.topics]:
        yield f"Tests the key topic{'s' if len(tested) > 1 else ''} {listed(tested)}."
    # A key topic that most of the paper rests on says nothing about this question.
    rare = [key for key in keys if covers[:, graph.position[key]].mean() <= 0.5]
    if implied := [graph.name(key) for key in rare if key not in question.topics]:
        yield f"Builds on the key topic{'s' if len(implied) > 1 else ''} {listed(implied)}."
    own = np.flatnonzero(covers[place])
    if alone := [graph.topics[topic] for topic in own[covers[:, own].sum(axis=0) == 1]]:
        alone.sort(key=lambda topic: topic not in question.topics)
        yield f"The only question that covers {listed(map(graph.name, alone), 3)}."
    level = problem.level[place]
    if np.count_nonzero(problem.level == level) == 1 and problem.bloom_mix[level] * len(problem) >= 0.5:
        yield f"The only question at the {BLOOM_NAMES[level]} level."
    of_type = np.count_nonzero(bank.type[problem.origin] == bank.type[problem.origin[place]])
    if of_type <= min(rules.types.get(question.type, (0, 0))[0], len(problem) / 2):
        yield f"Needed for the {question.type.replace('_', ' ')} questions that you asked for."
    if len(problem) > 2:
        load, others = problem.load[place], np.delete(problem.load, place)
        helps = abs(others.mean() - problem.difficulty) > abs(problem.load.mean() - problem.difficulty)
        if helps and load > others.max():
            yield "The hardest question: it raises the difficulty towards the target."
        elif helps and load < others.min():
            yield "The easiest question: it lowers the difficulty towards the target."


def _place_in_topic(bank: Bank, problem: Problem, place: int) -> str:
    """Give a reason for a question that nothing else singles out."""
    topics = bank.main_topic[problem.origin]
    name, fellows = bank.graph.name(bank.graph.topics[topics[place]]), topics == topics[place]
    if fellows.sum() == 1:
        return f"The only question mainly on {name}."
    return f"One of {fellows.sum()} questions on {name}, at the {BLOOM_NAMES[problem.level[place]]} level."
