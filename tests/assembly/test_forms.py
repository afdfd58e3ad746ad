from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assembly import METHODS, Bank, Blueprint, Question, TopicGraph, solve
from tests.assembly.banks import blueprint, read_case, simulated_bank
from tests.assembly.brute_force import BruteForce, small_cases


def fitnesses(result):
    return [form.scores["fitness"] for form in result.forms]


def most_shared(result):
    return max(len({*one.questions} & {*other.questions}) for one, other in combinations(result.forms, 2))


def mean_loads(bank, result):
    loads = bank.loads([1, 1, 1])
    return [loads[[bank.position[id] for id in form.questions]].mean() for form in result.forms]


def best_weakest(truth, count, overlap):
    """Going down from the best paper, the first that completes a set with those above it is the weakest."""

    def completes(candidates, missing):
        return not missing or any(
            completes([other for other in candidates[n:] if len(paper & other) <= overlap], missing - 1)
            for n, paper in enumerate(candidates)
        )

    weakest = []
    for length in truth.lengths():
        papers = [paper for paper in combinations(truth.eligible, length) if truth.allows(paper)]
        above = []
        for paper in sorted(papers, key=lambda paper: -truth.scores(paper)["fitness"]):
            above.append(ids := {question.id for question in paper})
            if completes([other for other in above if len(ids & other) <= overlap], count - 1):
                weakest.append(truth.scores(paper)["fitness"])
                break
    return max(weakest, default=None)


@given(small_cases(), st.integers(2, 3), st.sampled_from([0, 0, 1, 1, 2, 3]))
def test_forms_agree_with_brute_force(case, count, overlap):
    prerequisites, questions, settings = case
    truth = BruteForce(*case)
    best = best_weakest(truth, count, overlap)
    asked = Blueprint.from_dict(settings | {"forms": count, "max_overlap": overlap, "time_limit": 60})

    result = solve(Bank(TopicGraph(prerequisites), questions), asked)

    if best is None:
        assert (result.status, result.forms, result.weakest_bound) == ("infeasible", [], None)
        assert result.conflicts
        return
    assert len(result.forms) == count
    assert most_shared(result) <= overlap
    assert len({len(form.questions) for form in result.forms}) == 1
    for form in result.forms:
        paper = [question for question in questions if question.id in form.questions]
        assert truth.allows(paper)
        assert form.scores == pytest.approx(truth.scores(paper))
    assert result.bound >= truth.optimum() - 1e-7
    assert result.weakest_bound >= best - 1e-7
    assert result.status == "feasible" or min(fitnesses(result)) >= best - 1e-4


def test_four_forms_of_the_calculus_final_are_good_and_equally_hard(shared):
    bank, asked, _ = read_case(shared, "calculus-final", forms=4, time_limit=300)
    result = solve(bank, asked)
    assert len(result.forms) == 4
    assert most_shared(result) == 0
    assert 0.945 <= min(fitnesses(result)) <= result.weakest_bound < result.bound
    assert np.ptp(fitnesses(result)) <= 0.01
    assert np.ptp(mean_loads(bank, result)) <= 0.02


def test_the_first_form_does_not_starve_the_second():
    # The paper q0, q1 is as good as any, but leaves two questions on one topic.
    graph = TopicGraph({"a": [], "b": [], "c": []})
    labels = [("a", 3), ("b", 3), ("c", 3), ("c", 3)]
    questions = [Question(f"q{n}", [topic], 1, 1, points) for n, (topic, points) in enumerate(labels)]
    result = solve(Bank(graph, questions), blueprint(length=2, forms=2, rules={"max_per_topic": 1}))
    assert result.status == "optimal"
    assert all(len({"q2", "q3"} & {*form.questions}) == 1 for form in result.forms)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_the_same_forms_for_the_same_seed(method):
    bank = simulated_bank(60, 10)
    asked = blueprint(
        forms=3,
        max_overlap=1,
        rules={"include": ["q7"]},
        search={"epochs": 2, "population": 10},
        time_limit=300,
    )
    result = solve(bank, asked, method=method, seed=4)
    assert [len(form.questions) for form in result.forms] == [3, 3, 3]
    assert most_shared(result) == 1
    assert all("q7" in form.questions for form in result.forms)
    assert solve(bank, asked, method=method, seed=4).forms == result.forms


def test_forms_stay_equally_hard_when_the_difficulty_is_out_of_reach():
    bank = simulated_bank(120, 12)
    result = solve(bank, blueprint(length=8, difficulty=1, forms=4, time_limit=300))
    assert np.ptp(mean_loads(bank, result)) <= 0.02


def alike(**labels):
    rows = zip(*labels.values(), strict=True)
    questions = [
        Question(f"q{n}", ["a"], 1, 1, **dict(zip(labels, row, strict=True))) for n, row in enumerate(rows)
    ]
    return Bank(TopicGraph({"a": []}), questions)


@pytest.mark.parametrize("label", ["points", "minutes"])
@pytest.mark.parametrize("seed", range(3))
def test_equally_good_forms_get_equal_totals(label, seed):
    bank = alike(**{label: [1, 2, 3, 4, 5, 6]})
    result = solve(bank, blueprint(length=2, forms=3), seed=seed)
    for form in result.forms:
        assert sum(getattr(bank.questions[bank.position[id]], label) for id in form.questions) == 7


def test_forms_take_the_least_recently_used_of_interchangeable_questions():
    result = solve(alike(papers_ago=[1, None, 2, 5, None, 4]), blueprint(length=2, forms=2))
    assert {id for form in result.forms for id in form.questions} == {"q1", "q3", "q4", "q5"}


def test_forms_share_no_question_that_has_an_unused_equal():
    result = solve(alike(points=[1] * 9), blueprint(forms=3, max_overlap=3))
    assert most_shared(result) == 0


def test_cancelling_keeps_the_best_complete_set():
    messages = []
    result = solve(
        simulated_bank(400, 60),
        blueprint(length=12, forms=6, time_limit=300),
        progress=lambda fraction, message: messages.append(message),
        cancelled=lambda: "Balancing the forms" in messages,
    )
    assert (result.status, len(result.forms), most_shared(result)) == ("feasible", 6, 0)
    assert messages.count("Balancing the forms") <= 2


def test_cancelling_at_once_claims_no_proof():
    result = solve(simulated_bank(60, 10), blueprint(forms=3), cancelled=lambda: True)
    assert (result.status, result.forms, result.conflicts[0].rule) == ("unsolved", [], "cancelled")
