import random

import pytest
from hypothesis import given, settings

from assembly import Bank, Blueprint, TopicGraph, explain, solve
from tests.assembly.brute_force import BruteForce, small_cases


def prepare(case):
    prerequisites, questions, asked = case
    return Bank(TopicGraph(prerequisites), questions), Blueprint.from_dict(asked), BruteForce(*case)


def assert_sound(result, bank, brute, optimum):
    (form,) = result.forms
    paper = [bank.questions[bank.position[id]] for id in form.questions]
    assert brute.allows(paper)
    assert form.scores == pytest.approx(brute.scores(paper))
    assert result.bound >= optimum - 1e-7
    if result.status == "optimal":
        assert form.scores["fitness"] >= optimum - 1e-4


@settings(max_examples=400)
@given(small_cases())
def test_lp_finds_the_optimum_or_proves_there_is_none(case):
    bank, blueprint, brute = prepare(case)
    result, optimum = solve(bank, blueprint, method="lp"), brute.optimum()
    if optimum is None:
        assert (result.status, result.forms, result.bound) == ("infeasible", [], None)
        assert result.conflicts
    else:
        assert result.status == "optimal"
        assert_sound(result, bank, brute, optimum)


@settings(max_examples=60)
@given(small_cases())
def test_dpga_as_meets_every_rule_and_claims_no_more_than_it_knows(case):
    bank, blueprint, brute = prepare(case)
    result, optimum = solve(bank, blueprint, method="dpga-as"), brute.optimum()
    if optimum is None:
        assert result.status in ("infeasible", "unsolved")
        assert result.conflicts
    else:
        assert_sound(result, bank, brute, optimum)
        assert result.forms[0].scores["fitness"] >= 0.98 * optimum


@settings(max_examples=300)
@given(small_cases())
def test_explain_finds_a_broken_rule_exactly_when_there_is_one(case):
    bank, blueprint, brute = prepare(case)
    paper = random.Random(0).sample(bank.questions, min(len(bank), blueprint.length))
    explanation = explain(bank, blueprint, [question.id for question in paper])
    assert (explanation["broken"] == []) == brute.allows(paper)
    if brute.allows(paper):
        assert explanation["scores"] == pytest.approx(brute.scores(paper))


@given(small_cases())
def test_a_blueprint_survives_the_round_trip(case):
    blueprint = Blueprint.from_dict(case[2])
    assert Blueprint.from_dict(blueprint.to_dict()) == blueprint
