"""Every way of choosing questions honours the table and the spread."""

import random
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given, settings

from assembly import METHODS, explain, solve, swaps
from assembly.redoing import solve_again
from tests.assembly.planned_cases import planned_cases, prepare
from tests.assembly.test_against_brute_force import as_if_large, assert_sound
from tests.assembly.test_forms import best_weakest


def questions_of(bank, form):
    return [bank.questions[bank.position[id]] for id in form.questions]


@settings(max_examples=200)
@given(planned_cases())
def test_the_exact_methods_find_the_optimum_or_offer_fixes_that_work(case):
    bank, asked, brute = prepare(*case)
    optimum, (threshold, steps, columns) = brute.optimum(), as_if_large()
    with threshold, steps, columns:
        large = solve(bank, asked)
    for result in (solve(bank, asked, method="lp"), large):
        assert result.status == ("infeasible" if optimum is None else "optimal")
        if optimum is not None:
            assert_sound(result, bank, brute, optimum)
    assert optimum is not None or all(conflict.fix for conflict in large.conflicts)
    for fix in filter(None, (fix for one in large.conflicts for fix in (one.fix, one.length_fix))):
        assert solve(bank, asked.changed(fix.changes)).forms, fix


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"auto", "lp"}))
@settings(max_examples=12)
@given(case=planned_cases())
def test_the_searches_meet_the_rules(method, case):
    bank, asked, brute = prepare(*case)
    result = solve(bank, asked.changed({"search.epochs": 12, "search.population": 40}), method=method)
    if (optimum := brute.optimum()) is None:
        assert not result.forms
    else:
        assert_sound(result, bank, brute, optimum)


@settings(max_examples=150)
@given(planned_cases())
def test_explain_and_swaps_agree_with_brute_force(case):
    bank, asked, brute = prepare(*case)
    rng = random.Random(0)
    for paper in rng.sample(list(combinations(bank.questions, asked.length)), 3):
        ids = [question.id for question in paper]
        assert (explain(bank, asked, ids)["broken"] == []) == brute.allows(paper)
    for leaving, *rest in list(brute.papers())[-2:]:
        offered = swaps(bank, asked, [q.id for q in (leaving, *rest)], leaving.id, count=20)
        expected = {new.id for new in bank.questions if new is not leaving and brute.allows([*rest, new])}
        assert {swap.id for swap in offered} == expected


@settings(max_examples=60)
@given(planned_cases())
def test_alternatives_and_redo_keep_the_rules_that_were_asked_for(case):
    bank, asked, brute = prepare(*case)
    if not (papers := [{question.id for question in paper} for paper in brute.papers()]):
        return
    for form in solve(bank, asked.changed({"alternatives": 3})).forms:
        assert brute.allows(questions_of(bank, form))
    keep, *avoid = sorted(papers[-1])
    [form] = solve_again(bank, asked, [keep], avoid).forms
    assert keep in form.questions
    assert brute.allows(questions_of(bank, form))
    repeated = set(avoid) & set(form.questions)
    assert not any(keep in paper and paper & set(avoid) < repeated for paper in papers)


@settings(max_examples=50)
@given(planned_cases())
def test_forms_agree_with_brute_force(case):
    prerequisites, questions, wanted, units = case
    # Every topic can then serve both forms, which is the case that the oracle knows.
    questions = questions + [replace(q, id=f"{q.id}b", steps=3) for q in questions[: len(units)]]
    wanted = wanted | {"forms": 2, "length": min(wanted["length"], 3), "time_limit": 60}
    bank, asked, brute = prepare(prerequisites, questions, wanted, units)
    best, result = best_weakest(brute, 2, 0), solve(bank, asked)
    assert len(result.forms) == (0 if best is None else 2)
    assert all(brute.allows(questions_of(bank, form)) for form in result.forms)
    assert best is None or result.weakest_bound >= best - 1e-7
