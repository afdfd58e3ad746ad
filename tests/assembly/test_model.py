import json

import pytest

from assembly import Bank, InputError, Question, TopicGraph, explain, survey
from tests.assembly.banks import blueprint, little_bank


def test_the_worked_example_of_wang_et_al():
    """4 of at most 6 topics, level 1 of 3 and 1 step of 4 make a load of 0.42."""
    graph = TopicGraph({f"v{number}": [] for number in range(1, 10)})
    widest = Question("q2", graph.topics[:6], bloom=3, steps=4)
    bank = Bank(graph, [Question("q1", ["v1", "v2", "v3", "v8"], bloom=1, steps=1), widest])
    assert round(explain(bank, blueprint(length=1), ["q1"])["questions"][0]["difficulty"], 2) == 0.42


def test_emphasis_halves_with_each_edge_from_a_key_topic():
    # Slopes weighs 1; Limits and Chain rule 1/2; Areas 1/4; Sets has no path. That is 9/4 in all.
    questions = explain(little_bank(), blueprint(key_topics=["slopes"]), ["slope", "area", "set"])[
        "questions"
    ]
    assert [question["emphasis"] for question in questions] == pytest.approx([1, 8 / 9, 1 / 3])


def test_the_graph_gives_prerequisites_layers_and_names():
    graph = little_bank().graph
    assert graph.with_prerequisites(["chain", "sets"]) == {"chain", "slopes", "limits", "sets"}
    assert graph.with_prerequisites([]) == set()
    assert graph.layers() == {"limits": 0, "slopes": 1, "chain": 2, "areas": 1, "sets": 0}
    assert (graph.name("chain"), TopicGraph({"a": []}).name("a")) == ("Chain rule", "a")


def test_a_bank_cannot_be_changed_through_its_arrays():
    with pytest.raises(ValueError, match="read-only"):
        little_bank().bloom[0] = 2


def test_survey_describes_the_eligible_questions_against_the_whole_bank():
    limit, slope, easy, hard = 5 / 18, 23 / 36, 7 / 12, 1
    found = survey(little_bank(), blueprint(length=2, scope=["chain"]))
    held = [(topic["name"], topic["count"], topic["points"]) for topic in found.pop("topics")]
    assert held == [("Limits", 1, 1), ("Slopes", 1, 3), ("Chain rule", 2, 8)]
    assert found == {
        "eligible": 4,
        "difficulty_range": pytest.approx([(limit + easy) / 2, (slope + hard) / 2]),
        "typical_difficulty": pytest.approx((easy + slope) / 2),
        "bloom_counts": [1, 1, 1, 1, 0, 0],
        "topic_counts": {"limits": 1, "slopes": 1, "chain": 2},
        "difficulty_informative": True,
        "units": [],
    }


def test_survey_accepts_too_few_questions():
    assert survey(little_bank(), blueprint(length=7))["difficulty_range"] is None
    empty = survey(Bank(TopicGraph({}), []), blueprint())
    assert (empty["eligible"], empty["typical_difficulty"], empty["topic_counts"]) == (0, None, {})


def test_explain_sets_what_was_asked_beside_what_the_paper_has():
    asked = blueprint(length=2, key_topics=["chain"], bloom_mix=[1, 0, 0, 3, 0, 0], rules={"points": [5, 9]})
    explanation = explain(little_bank(), asked, ["limit", "chain-hard"])
    assert repr(json.loads(json.dumps(explanation))) == repr(explanation)
    assert explanation["bloom"][3] == {"level": 4, "asked": 1.5, "got": 1}
    assert explanation["points"] == {"asked": [5, 9], "got": 7}
    assert explanation["minutes"] == {"asked": None, "got": 14}
    assert explanation["topics"] == {
        "limits": "tested",
        "slopes": "implied",
        "chain": "tested",
        "areas": "missed",
        "sets": "missed",
    }
    assert explanation["questions"][1]["reasons"][:3] == [
        "Tests the key topic Chain rule.",
        "The only question that covers Chain rule and Slopes.",
        "The only question at the Analyse level.",
    ]
    assert explanation["broken"] == []


def test_explain_words_each_broken_rule():
    rules = {
        "max_per_topic": 1,
        "include": ["set"],
        "together": [["chain-easy", "slope"]],
        "minutes": [0, 10],
    }
    broken = explain(little_bank(), blueprint(rules=rules), ["chain-easy", "chain-hard"])["broken"]
    assert {entry["rule"]: entry["message"] for entry in broken} == {
        "length": "The paper has 2 questions; you asked for 3.",
        "max_per_topic": "The paper has 2 questions on Chain rule; you asked for at most 1.",
        "minutes": "The paper has 15 minutes; you asked for at most 10.",
        "include": "The paper lacks the question set, which must be included.",
        "together": "The paper has only one of chain-easy and slope, which belong together.",
    }


def test_explain_words_the_rules_on_reuse_and_likeness():
    texts = ["State the chain rule.", "state the chain rule", "Define a limit.", "Define a set."]
    questions = [Question(f"q{n}", ["t"], 1, 1, text=text, papers_ago=n + 1) for n, text in enumerate(texts)]
    rules = {"avoid_similar": True, "not_in_last": 2, "unlike": ["q1", "q2", "q3", "gone"], "include": ["q3"]}
    bank, asked = Bank(TopicGraph({"t": []}), questions), blueprint(length=4, rules=rules)
    assert {e["rule"]: e["message"] for e in explain(bank, asked, list(bank.position))["broken"]} == {
        "not_in_last": "The paper has 2 questions used in the last 2 papers; you asked for none.",
        "avoid_similar": "The questions q0 and q1 are near-duplicates.",
        "unlike": "The paper has 2 questions from the earlier paper; you asked for at most 1.",
    }


def test_no_reason_is_given_for_most_of_a_paper():
    ids = list(little_bank().position)
    questions = explain(little_bank(), blueprint(length=6, key_topics=["limits"]), ids)["questions"]
    reasons = [reason for question in questions for reason in question["reasons"]]
    assert all(question["reasons"] for question in questions)
    assert max(map(reasons.count, reasons)) <= 2


def test_a_changed_blueprint_is_read_as_strictly_as_a_new_one():
    asked = blueprint(scope=["chain"], rules={"minutes": [0, 5], "require_answer": True})
    changed = asked.changed({"rules.minutes": [0, 9], "scope": None, "search.epochs": 3})
    assert changed == blueprint(rules={"minutes": [0, 9], "require_answer": True}, search={"epochs": 3})
    with pytest.raises(InputError, match="no setting called"):
        asked.changed({"rules.minuets": [0, 9]})
