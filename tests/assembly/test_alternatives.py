from itertools import combinations, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assembly import METHODS, Bank, Blueprint, TopicGraph, solve
from tests.assembly.banks import blueprint, little_bank, read_case, simulated_bank
from tests.assembly.brute_force import OBJECTIVES, BruteForce, small_cases


def assert_none_beats_or_equals_another(result, objectives):
    for one, other in permutations(result.forms, 2):
        assert any(one.scores[name] > other.scores[name] + 1e-9 for name in objectives)


@given(small_cases(), st.integers(3, 5))
def test_each_alternative_is_the_best_under_its_weights(case, wanted):
    prerequisites, questions, settings = case
    truth = BruteForce(*case)
    asked = Blueprint.from_dict(settings | {"alternatives": wanted, "time_limit": 60})

    result = solve(Bank(TopicGraph(prerequisites), questions), asked)

    if truth.optimum() is None:
        assert (result.status, result.forms) == ("infeasible", [])
        return
    objectives = OBJECTIVES if settings["key_topics"] else OBJECTIVES[1:]
    assert result.status == "optimal"
    assert result.bound >= truth.optimum() - 1e-7
    assert 1 <= len(result.forms) <= wanted
    assert result.forms[0].weights == settings["weights"]
    assert all(form.weights[name] > 0 for form in result.forms[1:] for name in objectives)
    assert_none_beats_or_equals_another(result, objectives)
    for form in result.forms:
        paper = [question for question in questions if question.id in form.questions]
        assert truth.allows(paper)
        assert form.scores == pytest.approx(truth.scores(paper))
        picked = BruteForce(prerequisites, questions, settings | {"weights": form.weights})
        assert picked.scores(paper)["fitness"] >= picked.optimum() - 1e-4


def test_a_real_quiz_has_five_that_really_differ_and_can_be_solved_again(shared):
    bank, asked, _ = read_case(shared, "calculus-quiz", alternatives=5, time_limit=300)
    result = solve(bank, asked)
    assert len(result.forms) == 5
    assert_none_beats_or_equals_another(result, OBJECTIVES)
    for one, other in combinations(result.forms, 2):
        assert max(abs(one.scores[name] - other.scores[name]) for name in OBJECTIVES) >= 0.02
    for form in result.forms:
        again = solve(bank, read_case(shared, "calculus-quiz", weights=form.weights, time_limit=300)[1])
        fitness = sum(form.weights[name] * form.scores[name] for name in OBJECTIVES)
        assert again.forms[0].scores["fitness"] == pytest.approx(
            fitness / sum(form.weights.values()), abs=1e-4
        )


@pytest.mark.parametrize("method", METHODS)
def test_every_method_offers_alternatives_with_the_fittest_first(method):
    asked = blueprint(
        key_topics=["t5"], alternatives=3, search={"epochs": 2, "population": 10}, time_limit=300
    )
    result = solve(simulated_bank(60, 10), asked, method=method)
    assert len(result.forms) == 3
    assert_none_beats_or_equals_another(result, OBJECTIVES)
    assert result.forms[0].scores["fitness"] >= max(form.scores["fitness"] for form in result.forms) - 1e-9


def test_a_bank_with_one_possible_paper_offers_just_that():
    result = solve(little_bank(), blueprint(length=6, alternatives=3))
    assert (result.status, len(result.forms)) == ("optimal", 1)


def test_cancelling_keeps_the_papers_so_far():
    fractions = [0]
    result = solve(
        simulated_bank(400, 60),
        blueprint(length=8, key_topics=["t30"], alternatives=5, time_limit=300),
        progress=lambda fraction, message: fractions.append(fraction),
        cancelled=lambda: fractions[-1] > 0.3,
    )
    assert result.status == "optimal"
    assert result.forms
