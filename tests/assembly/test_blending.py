import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assembly import Bank, Blueprint, InputError, Question, TopicGraph, explain, solve, survey, swaps
from tests.assembly.brute_force import BruteForce, small_cases
from tests.assembly.test_against_brute_force import as_if_large, assert_sound

EQUAL = (1, 1, 1)


class Blended(BruteForce):
    def load(self, question):
        formula = super().load
        if not question.students:
            return formula(question)
        trust = {q.id: q.students / (q.students + 30) for q in self.questions}
        surprise = {q.id: 1 - q.p_value - formula(q) for q in self.questions}
        usual = sum(trust[id] * surprise[id] for id in trust) / sum(trust.values())
        observed = 1 - question.p_value - usual
        weight = trust[question.id]
        return min(max((1 - weight) * formula(question) + weight * observed, 0.01), 1)


def prepare(case, seed):
    prerequisites, questions, asked = case
    rng = random.Random(seed)
    results = {q.id: (rng.choice([0, 5, 300]), rng.choice([0, 0.3, 0.8, 1])) for q in questions}
    bank = Bank(TopicGraph(prerequisites), questions).with_results(results)
    return bank, Blueprint.from_dict(asked), Blended(prerequisites, bank.questions, asked)


def four_alike():
    """The formula gives each of a to d 0.5."""
    questions = [Question(id, ["t"], 1, 1) for id in "abcd"] + [Question("top", ["t"], 4, 4)]
    return Bank(TopicGraph({"t": []}), questions)


@settings(max_examples=60)
@given(small_cases(), st.integers(0, 999))
def test_both_proofs_find_the_blended_optimum(case, seed):
    bank, blueprint, brute = prepare(case, seed)
    optimum, results = brute.optimum(), [solve(bank, blueprint, method="lp")]
    threshold, steps, columns = as_if_large()
    with threshold, steps, columns:
        results.append(solve(bank, blueprint))
    for result in results:
        assert result.status == ("infeasible" if optimum is None else "optimal")
        if optimum is not None:
            assert_sound(result, bank, brute, optimum)


@settings(max_examples=60)
@given(small_cases(), st.integers(0, 999))
def test_explanations_and_swaps_use_the_blend(case, seed):
    bank, blueprint, brute = prepare(case, seed)
    assert bank.loads(blueprint.load_weights) == pytest.approx(list(map(brute.load, bank.questions)))
    if not (paper := next(brute.papers(), None)):
        return
    ids = [question.id for question in paper]
    assert explain(bank, blueprint, ids)["scores"] == pytest.approx(brute.scores(paper))
    for swap in swaps(bank, blueprint, ids, ids[0]):
        after = [bank.questions[bank.position[swap.id]], *paper[1:]]
        gain = brute.scores(after)["fitness"] - brute.scores(paper)["fitness"]
        assert swap.fitness_change == pytest.approx(gain, abs=1e-9)


def test_the_example_in_the_manual():
    plain = four_alike()
    bank = plain.with_results({"a": (30, 0.9), "b": (30, 0.5)})
    assert bank.loads(EQUAL) == pytest.approx([0.4, 0.6, 0.5, 0.5, 1])
    assert plain.loads(EQUAL) == pytest.approx([0.5, 0.5, 0.5, 0.5, 1])
    assert survey(bank, Blueprint(length=1, difficulty=0.5))["difficulty_range"] == pytest.approx([0.4, 1])
    for asked, id in ((0.4, "a"), (0.6, "b")):
        blueprint = Blueprint.from_dict({"length": 1, "difficulty": asked})
        assert solve(bank, blueprint).forms[0].questions == [id]


@pytest.mark.parametrize("p_value", [0, 0.5, 1])
def test_merely_having_been_sat_moves_nothing(p_value):
    bank = four_alike().with_results({"a": (500, p_value), "b": (12, p_value)})
    assert bank.loads(EQUAL) == pytest.approx(four_alike().loads(EQUAL))


def test_more_students_count_for_more():
    banks = (four_alike().with_results({"a": (n, 0.9), "b": (n, 0.5)}) for n in (3, 30, 30_000))
    assert [bank.loads(EQUAL)[1] for bank in banks] == pytest.approx([0.518, 0.6, 0.7], abs=1e-3)


@pytest.mark.parametrize(("students", "p_value"), [(-1, 0.5), (9, 1.2), (9, float("nan")), ("many", 0.5)])
def test_impossible_results_are_refused_by_name(students, p_value):
    bank = four_alike()
    with pytest.raises(InputError, match="but a has"):
        Bank(bank.graph, [replace(bank.questions[0], students=students, p_value=p_value)])
