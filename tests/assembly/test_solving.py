import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from assembly import METHODS, Bank, InputError, Question, TopicGraph, explain, solve
from assembly.solvers import SOLVERS, exact
from assembly.solvers.run import Outcome
from tests.assembly.banks import WEIGHT_CASES, blueprint, little_bank, read_case, simulated_bank

RULE_CASES = ["calculus-quiz", "calculus-final", "metacademy"]


@pytest.mark.parametrize("name", WEIGHT_CASES + RULE_CASES)
@pytest.mark.parametrize("method", ["lp", "auto"])
def test_the_known_optimum_is_proven(shared, name, method):
    bank, asked, expected = read_case(shared, name, time_limit=120)
    result = solve(bank, asked, method=method)
    assert result.status == "optimal"
    assert result.forms[0].scores["fitness"] == pytest.approx(expected["scores"]["fitness"], abs=1e-4)
    assert result.bound >= expected["scores"]["fitness"] - 1e-7
    assert explain(bank, asked, expected["questions"])["scores"] == pytest.approx(expected["scores"])


@pytest.mark.parametrize("name", WEIGHT_CASES + RULE_CASES)
def test_dpga_as_comes_within_two_percent(shared, name):
    bank, asked, expected = read_case(shared, name, time_limit=120)
    result = solve(bank, asked, method="dpga-as")
    assert result.forms[0].scores["fitness"] >= 0.98 * expected["scores"]["fitness"]
    assert result.bound >= expected["scores"]["fitness"] - 1e-7


@pytest.mark.parametrize(
    ("settings", "rule", "words"),
    [
        ({"length": 7}, "length", "7 questions, but the bank has only 6"),
        ({"length": 6, "rules": {"max_per_topic": 1}}, "max_per_topic", "room for 2 on one topic"),
        (
            {"key_topics": ["sets"], "rules": {"min_per_key_topic": 2}},
            "min_per_key_topic",
            "1 question on Sets",
        ),
        ({"rules": {"points": [50, 60]}}, "points", "at most 13 points"),
        ({"rules": {"types": {"cloze": [1, 2]}}}, "types", "0 questions of the cloze type"),
        ({"rules": {"include": ["area"], "require_answer": True}}, "include", "cannot include area"),
        ({"rules": {"include": ["set", "area"], "enemies": [["set", "area"]]}}, "enemies", "apart"),
    ],
)
def test_a_clash_is_put_in_words(settings, rule, words):
    result = solve(little_bank(), blueprint(**settings))
    assert (result.status, result.conflicts[0].rule) == ("infeasible", rule)
    assert words in result.conflicts[0].message


def test_the_result_is_plain_json():
    result = solve(little_bank(), blueprint(), seed=4).to_dict()
    assert list(result)[:7] == ["status", "method", "seed", "bound", "seconds", "conflicts", "forms"]
    assert repr(json.loads(json.dumps(result))) == repr(result)
    assert (result["status"], result["method"], result["seed"]) == ("optimal", "auto", 4)


def test_prerequisites_print_first_then_easier_questions_and_groups_stay_together():
    order = solve(little_bank(), blueprint(length=6)).forms[0].questions
    assert order == ["limit", "set", "slope", "area", "chain-easy", "chain-hard"]
    grouped = blueprint(length=6, rules={"together": [["chain-easy", "limit"]]})
    order = solve(little_bank(), grouped).forms[0].questions
    assert order == ["set", "slope", "area", "limit", "chain-easy", "chain-hard"]


@pytest.mark.parametrize("method", METHODS)
def test_the_same_seed_gives_the_same_paper_even_in_parallel_threads(method):
    bank, asked = simulated_bank(150, 15), blueprint(length=6, key_topics=["t9"], time_limit=120)

    def forms(seed):
        return solve(bank, asked, method=method, seed=seed).forms

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(forms, [0, 1, 0, 1])) == [forms(0), forms(1)] * 2


@pytest.mark.parametrize("method", METHODS)
def test_twins_go_by_least_recent_use_then_by_seed(method):
    uses = {"latest": 1, "old": 5, "older": 9, "also-older": 9, "never": None}
    bank = Bank(TopicGraph({"a": []}), [Question(id, ["a"], 1, 1, papers_ago=n) for id, n in uses.items()])
    papers = {
        tuple(solve(bank, blueprint(length=2), method=method, seed=s).forms[0].questions) for s in range(6)
    }
    assert papers == {("older", "never"), ("also-older", "never")}


@pytest.mark.parametrize("method", METHODS)
def test_progress_rises_to_one(method):
    reports = []
    solve(little_bank(), blueprint(), method=method, progress=lambda *report: reports.append(report))
    fractions = [fraction for fraction, _ in reports]
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    assert len({message for _, message in reports}) > 2


def test_a_run_that_is_stopped_before_any_paper_is_unsolved():
    cancelled = solve(little_bank(), blueprint(), method="lp", cancelled=lambda: True)
    late = solve(little_bank(), blueprint(time_limit=1e-9), method="lp")
    assert [(r.status, r.conflicts[0].rule) for r in (cancelled, late)] == [
        ("unsolved", "cancelled"),
        ("unsolved", "time_limit"),
    ]
    assert late.bound >= solve(little_bank(), blueprint()).forms[0].scores["fitness"]


def test_a_cancelled_search_keeps_its_best_paper_so_far():
    bank, asked = simulated_bank(300, 40), blueprint(length=8, key_topics=["t30"], time_limit=120)
    early = solve(bank, asked, method="dpga-as", cancelled=lambda: True)
    assert (early.status, len(early.forms[0].questions)) == ("feasible", 8)
    assert early.forms[0].scores["fitness"] < solve(bank, asked, method="dpga-as").forms[0].scores["fitness"]


def test_lp_refuses_a_model_that_would_not_fit_in_memory(monkeypatch):
    monkeypatch.setattr(exact, "MAX_ENTRIES", 5)
    with pytest.raises(InputError, match="too many for the exact method"):
        solve(little_bank(), blueprint(), method="lp")
    assert solve(little_bank(), blueprint()).forms


def test_a_paper_that_breaks_a_rule_is_never_returned(monkeypatch):
    monkeypatch.setitem(
        SOLVERS, "lp", ("Faulty", lambda problem, run: Outcome(np.argsort(problem.origin)[:3]))
    )
    with pytest.raises(RuntimeError, match="2 questions on Chain rule"):
        solve(little_bank(), blueprint(rules={"max_per_topic": 1}), method="lp")
