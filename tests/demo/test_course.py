from collections import Counter
from importlib import import_module
from pathlib import Path

import networkx as nx

from testbank.content import BLOOM_LEVELS, GAP_MARK, TYPES
from tests.demo.course import ROWS, rows
from tests.demo.not_computable import NOT_COMPUTABLE

TOPICS = rows("topics.csv")
TOPIC_IDS = {topic["id"] for topic in TOPICS}


def of_type(*types):
    return [row for row in ROWS if row["type"] in types]


def test_topics_form_one_acyclic_graph():
    graph = nx.DiGraph(
        (needed, topic["id"]) for topic in TOPICS for needed in topic["prerequisites"].split(";") if needed
    )
    assert len(TOPICS) == len(TOPIC_IDS) == 33
    assert set(graph) == TOPIC_IDS
    assert nx.is_directed_acyclic_graph(graph)
    assert nx.is_weakly_connected(graph)


def test_there_are_enough_distinct_questions():
    assert len(ROWS) == len({row["id"] for row in ROWS}) == len({row["text"] for row in ROWS}) >= 210


def test_every_topic_leads_at_least_five_questions():
    leads = Counter(row["topics"].split(";")[0] for row in ROWS)
    assert set(leads) == {topic for row in ROWS for topic in row["topics"].split(";")} == TOPIC_IDS
    assert min(leads.values()) >= 5


def test_every_level_and_type_is_there():
    levels = Counter(int(row["bloom"]) for row in ROWS)
    assert set(levels) == set(BLOOM_LEVELS)
    assert min(levels.values()) >= 15
    assert {row["type"] for row in ROWS} == set(TYPES)


def test_every_question_has_labels_a_key_and_a_solution():
    for row in ROWS:
        assert all(int(row[label]) >= 1 for label in ("steps", "points", "minutes")), row["id"]
        assert row["source"] == "Testbank demo, model-labelled", row["id"]
        assert row["solution"], row["id"]
        assert bool(row["answer"] or row["parts"]) != (row["type"] in ("matching", "ordering")), row["id"]


def test_keys_name_their_choices_and_fill_their_gaps():
    for row in of_type("multiple_choice", "multiple_answer"):
        assert set(row["answer"].splitlines()) < set(row["choices"].splitlines()), row["id"]
    for row in of_type("cloze"):
        gaps = [int(number) for number in GAP_MARK.findall(row["text"])]
        assert gaps == list(range(1, len(row["answer"].splitlines()) + 1)), row["id"]


def test_right_choices_are_spread_over_the_positions():
    positions = Counter(
        row["choices"].splitlines().index(row["answer"]) for row in of_type("multiple_choice")
    )
    assert set(positions) == {0, 1, 2, 3}
    assert max(positions.values()) <= positions.total() / 3


def test_every_question_is_checked_or_listed_as_not_computable():
    modules = [import_module(f"tests.demo.{path.stem}") for path in Path(__file__).parent.glob("test_*.py")]
    checked = [question_id for module in modules for question_id in getattr(module, "CHECKS", ())]
    assert sorted([*checked, *NOT_COMPUTABLE]) == sorted(row["id"] for row in ROWS)
    assert len(NOT_COMPUTABLE) <= len(ROWS) / 8
