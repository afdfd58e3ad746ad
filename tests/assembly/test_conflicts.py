import random
import time
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assembly import Bank, Blueprint, Question, TopicGraph, possible, solve
from assembly.diagnosis.conflicts import evidently_impossible, find_conflicts
from assembly.problem import Problem
from assembly.solvers.run import Run
from tests.assembly.banks import blueprint, little_bank, read_case
from tests.assembly.brute_force import BruteForce, small_cases


def clash_of(bank, asked, **run):
    return find_conflicts(bank, asked, Run(np.random.default_rng(0), time.monotonic() + 60, **run))


def exists(prerequisites, questions, asked):
    """By trying every paper, and every set of them."""
    brute, rules = BruteForce(prerequisites, questions, asked.to_dict()), asked.rules
    papers = [
        {q.id for q in paper}
        for length in brute.lengths()
        for paper in combinations(brute.eligible, length)
        if brute.allows(paper)
        and all(q.papers_ago is None or q.papers_ago > rules.not_in_last for q in paper)
        and sum(q.id in rules.unlike and q.id not in rules.include for q in paper) <= asked.length // 4
        and not (rules.avoid_similar and len({q.text for q in paper}) < len(paper))
    ]

    def extends(candidates, forms):
        return not forms or any(
            extends([other for other in candidates[n:] if len(paper & other) <= asked.max_overlap], forms - 1)
            for n, paper in enumerate(candidates)
        )

    return extends(papers, asked.forms)


def nearer_values(rule, asked, value):
    """One step back from a fix towards what was asked. Totals come in halves."""
    if rule in ("points", "minutes") and value:
        low, high = value
        return [[low + 0.5, high]] * (low < asked[0]) + [[low, high - 0.5]] * (high > asked[1])
    if rule in ("max_per_topic", "max_overlap"):
        return [value - 1]
    if rule in ("min_per_key_topic", "not_in_last", "forms"):
        return [(value or 0) + 1]
    return []


@settings(max_examples=150)
@given(small_cases(), st.integers(0, 10**6))
def test_a_clash_is_real_and_minimal_and_its_fixes_are_the_nearest_that_work(case, seed):
    prerequisites, questions, wanted = case
    rng = random.Random(seed)
    questions = [replace(q, text=f"Question {rng.randrange(8)}") for q in questions]
    extras = {
        "rules.not_in_last": rng.randint(1, 2),
        "rules.avoid_similar": True,
        "rules.unlike": [q.id for q in rng.sample(questions, 3)],
        "forms": rng.randint(2, 4),
    }
    asked = Blueprint.from_dict(wanted).changed(
        {name: value for name, value in extras.items() if rng.random() < 0.3}
        | {"max_overlap": rng.randint(0, 2)}
    )
    bank = Bank(TopicGraph(prerequisites), questions)

    def works(changes):
        return exists(prerequisites, questions, asked.changed(changes))

    assert possible(bank, asked, seconds=60) == works({})
    if works({}):
        assert not evidently_impossible(bank, asked, Problem.of(bank, asked))
        return
    conflicts = clash_of(bank, asked)
    for conflict in conflicts:
        assert works(conflict.fix.changes)
        assert "minimal" not in conflict.message
    if conflicts[0].rule == "length":
        assert len(conflicts) == 1
        assert len(questions) < asked.shortest
        return

    off = {f"rules.{rule}": None for rule in vars(asked.rules)} | {
        "scope": None,
        "forms": 1,
        "max_overlap": 9,
    }
    names = {name.removeprefix("rules."): name for name in off}
    alone = {name: value for name, value in off.items() if name not in [names[c.rule] for c in conflicts]}
    assert not works(alone)
    for conflict in conflicts:
        assert works(alone | {names[conflict.rule]: off[names[conflict.rule]]})
        changes = conflict.fix.changes
        for name, value in changes.items():
            rule = name.removeprefix("rules.")
            for nearer in nearer_values(rule, getattr(asked.rules, rule, None), value):
                assert not works(changes | {name: nearer})
    lengths = [length for length in range(1, len(questions) + 1) if works({"length": length})]
    if fix := conflicts[0].length_fix:
        assert works(fix.changes)
        assert all(abs(fix.changes["length"] - asked.length) <= abs(n - asked.length) for n in lengths)
    else:
        assert not lengths or asked.rules.unlike


def test_too_few_minutes_for_the_calculus_bank(shared):
    bank, asked, _ = read_case(shared, "calculus-impossible")
    [conflict] = clash_of(bank, asked)
    assert conflict.rule == "minutes"
    assert conflict.message == "20 questions with answers need at least 59 minutes; you allowed 30."
    assert conflict.fix.label == "Allow 59 minutes"
    for fix in (conflict.fix, conflict.length_fix):
        assert solve(bank, asked.changed(fix.changes)).forms
    assert possible(bank, asked.changed({"rules.minutes": [0, 58]}), seconds=60) is False


def test_a_fix_names_all_that_it_changes():
    asked = blueprint(rules={"points": [50, 60], "include": ["area", "set"], "require_answer": True})
    [conflict] = clash_of(little_bank(), asked)
    assert conflict.fix.changes == {"rules.points": [10.5, 60], "rules.include": ["set"]}
    assert conflict.fix.label == "Allow 10.5 to 60 points, and also stop requiring area"


@pytest.mark.parametrize(
    ("asked", "messages"),
    [
        (
            {"rules": {"include": ["set", "area"], "enemies": [["set", "area"], ["slope", "limit"]]}},
            ["cannot keep apart set and area", "cannot include area"],
        ),
        ({"forms": 3}, ["at most 2 forms of 3 questions; you asked for 3", "overlap of at least 1"]),
        ({"scope": ["slopes"]}, ["the scope leaves 2 of the bank's 6"]),
    ],
)
def test_each_setting_of_a_clash_has_its_numbers(asked, messages):
    for conflict, words in zip(clash_of(little_bank(), blueprint(**asked)), messages, strict=True):
        assert words in conflict.message


def test_a_range_is_widened_for_forms_on_both_sides_of_it():
    questions = [Question(f"q{points}", ["t"], 1, 1, points) for points in (1, 4, 7, 11)]
    asked = blueprint(length=1, forms=2, rules={"points": [5, 6]})
    [conflict] = clash_of(Bank(TopicGraph({"t": []}), questions), asked)
    assert conflict.fix.changes == {"rules.points": [4, 7]}


def test_a_cancelled_search_admits_that_its_clash_may_not_be_minimal():
    asked = blueprint(rules={"points": [50, 60], "require_answer": True})
    conflicts = clash_of(little_bank(), asked, cancelled=lambda: True)
    assert [conflict.rule for conflict in conflicts] == ["points", "require_answer"]
    assert all("may not be minimal" in conflict.message and not conflict.fix for conflict in conflicts)
