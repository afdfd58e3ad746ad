import random
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assembly import Bank, Question, TopicGraph, explain, possible, solve, survey
from tests.assembly.banks import blueprint
from tests.assembly.brute_force import small_cases
from tests.assembly.planned_cases import random_table


def course(sizes, each=6, units=True):
    """Units A, B, ... of so many topics in one chain, so that the last topic alone covers them all."""
    topics = [f"{unit}{n}" for unit, size in zip("ABCDEFGH", sizes, strict=False) for n in range(size)]
    graph = TopicGraph(
        {topic: topics[max(n - 1, 0) : n] for n, topic in enumerate(topics)},
        units={topic: topic[0] for topic in topics} if units else None,
    )
    return Bank(graph, [Question(f"{t}-{n}", [t], 1 + n % 3, 1 + n % 2) for t in topics for n in range(each)])


def pick(bank, length, rules=None, **settings):
    result = solve(bank, blueprint(length=length, rules={"spread": True} | (rules or {}), **settings))
    assert result.forms, result.conflicts
    return result.forms[0].questions


def by_unit(ids):
    return dict(Counter(id[0] for id in ids))


def by_topic(ids):
    return Counter(id.partition("-")[0] for id in ids)


def test_units_share_the_paper_by_their_topics_and_print_in_teaching_order():
    ids = pick(course([1, 8, 3]), 6)
    assert by_unit(ids) == {"A": 1, "B": 4, "C": 1}
    assert [int(id[1]) // 2 for id in ids if id[0] == "B"] == [0, 1, 2, 3]
    assert ids == sorted(ids)


def test_key_topics_take_their_share_first():
    ids = pick(course([2, 2, 2]), 8, {"min_per_key_topic": 3}, key_topics=["B0"])
    assert by_topic(ids) == {"A0": 1, "A1": 1, "B0": 3, "B1": 1, "C0": 1, "C1": 1}


def test_pinned_questions_count_towards_their_unit():
    assert by_unit(pick(course([3, 3, 3]), 6, {"include": ["A0-0", "A0-1"]})) == {"A": 2, "B": 2, "C": 2}
    ids = pick(course([3, 3, 3]), 6, {"include": ["A0-0", "A0-1", "A0-2"], "together": [["A0-0", "A1-0"]]})
    assert by_unit(ids) == {"A": 4, "B": 1, "C": 1}


def test_more_questions_than_topics_are_levelled_and_open_differently():
    bank = course([2, 1], units=False)
    # The easiest questions share an opening line, and an easy paper would take them together.
    texts = [f"{'Solve' if q.bloom == 1 else f'Prove {q.bloom}'}:\n\n{q.id}" for q in bank.questions]
    bank = Bank(bank.graph, [replace(q, text=text) for q, text in zip(bank.questions, texts, strict=True)])
    ids = pick(bank, 7, difficulty=0.01, bloom_mix=[1, 0, 0, 0, 0, 0])
    assert sorted(by_topic(ids).values()) == [2, 2, 3]
    assert len({(id[:2], texts[bank.position[id]].partition(":")[0]) for id in ids}) == 7


def test_no_unit_takes_all_the_long_questions():
    bank = course([1, 1, 1])
    # Unit A's essays suit a hard paper best.
    essays = [
        Question(f"{t}-e{n}", [t], 3, 9 if t == "A0" else 1, 5, type="essay")
        for t in bank.graph.topics
        for n in range(3)
    ]
    ids = pick(Bank(bank.graph, [*bank.questions, *essays]), 9, {"types": {"essay": [3, 3]}}, difficulty=1)
    assert by_unit(id for id in ids if "e" in id) == {"A": 1, "B": 1, "C": 1}


def test_topics_in_alphabetical_order_are_taught_as_the_graph_has_them():
    needs = {"a": ["z"], "b": ["y"], "c": ["a"], "d": ["b"], "y": [], "z": []}
    graph = TopicGraph(needs)
    assert "".join(graph.topics[topic] for topic in graph.teaching_order) == "ybdzac"
    assert TopicGraph(needs, units=dict.fromkeys(needs, "All")).teaching_order.tolist() == list(range(6))


def test_a_topic_too_small_for_every_form_is_passed_over():
    bank = course([3], each=2)
    bank = Bank(bank.graph, bank.questions[1:])
    result = solve(bank, blueprint(length=2, forms=2, rules={"spread": True}))
    assert [by_topic(form.questions) for form in result.forms] == [{"A1": 1, "A2": 1}] * 2


def test_the_table_sets_the_units_and_the_spread_the_rest():
    table = [{"units": ["A"], "count": [5, 5]}, {"topics": ["B0"], "count": [0, 0]}]
    ids = pick(course([2, 3, 2]), 9, {"table": table})
    assert by_unit(ids) == {"A": 5, "B": 2, "C": 2}
    assert sorted(by_topic(ids).values()) == [1, 1, 1, 1, 2, 3]


@pytest.mark.parametrize(
    "rows",
    [
        [{"units": ["A"], "bloom": [1], "count": [2, 2]}, {"units": ["A"], "bloom": [2, 3], "count": [4, 4]}],
        [{"units": ["A"], "points": [6, 6]}],
        [{"units": ["B", "C"], "count": [2, 2]}],
    ],
)
def test_the_spread_reads_cells_points_and_rows_of_several_units(rows):
    assert by_unit(pick(course([2, 2, 2]), 8, {"table": rows})) == {"A": 6, "B": 1, "C": 1}


def test_a_clash_with_the_spread_offers_to_keep_the_units():
    bank = course([2, 2])
    bank = Bank(bank.graph, [replace(q, minutes=9 if q.topics == ["A0"] else 1) for q in bank.questions])
    result = solve(bank, blueprint(length=4, rules={"spread": True, "minutes": [0, 5]}))
    fixes = {conflict.rule: conflict.fix.changes for conflict in result.conflicts}
    assert fixes == {"minutes": {"rules.minutes": [0, 12]}, "spread": {"rules.spread": "units"}}
    assert by_unit(pick(bank, 4, {"spread": "units", "minutes": [0, 5]})) == {"A": 2, "B": 2}


def test_explain_and_survey_count_by_unit():
    bank, asked = course([1, 2, 3]), blueprint(length=6, rules={"spread": True})
    report = explain(bank, asked, ["B0-0", "B1-0", "C0-0", "C1-0", "C2-0", "C2-1"])
    assert [(u["name"], u["asked"], u["got"]) for u in report["units"]] == [
        ("A", [1, 1], 0),
        ("B", [2, 2], 2),
        ("C", [3, 3], 4),
    ]
    assert report["broken"] == [
        {"rule": "spread", "message": "The paper has no question from A; an even spread has 1."}
    ]
    units = survey(bank, asked)["units"]
    assert [(u["share"], u["count"], u["bloom"][0]) for u in units] == [(1, 6, 2), (2, 12, 4), (3, 18, 6)]


@settings(max_examples=300)
@given(small_cases(), st.integers(0, 10**6))
def test_the_spread_never_makes_a_paper_impossible_beside_the_rules_that_it_reads(case, seed):
    prerequisites, questions, wanted = case
    rng = random.Random(seed)
    units = {topic: rng.choice(["", "One", "Two"]) for topic in prerequisites}
    questions = [replace(q, text=f"Opening {rng.randrange(3)}\n{q.id}") for q in questions]
    bank = Bank(TopicGraph(prerequisites, units=units), questions)
    read = ("include", "exclude", "require_answer", "min_per_key_topic", "max_per_topic")
    asked = blueprint(**wanted | {"rules": {name: wanted["rules"].get(name) for name in read}})
    spread = asked.changed({"rules.spread": True})
    assert possible(bank, spread, 60) == possible(bank, asked, 60)
    if possible(bank, asked, 60) and asked.length_mode == "exact":
        assert sum(topic["share"] for topic in survey(bank, spread)["topics"]) == asked.length
    # Whatever the table, there is a paper or a clash in words.
    result = solve(bank, spread.changed({"rules.table": random_table(rng, units)})) if seed % 3 == 0 else None
    assert result is None or result.forms or result.conflicts
