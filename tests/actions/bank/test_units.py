import random

import pytest
from django.core.exceptions import PermissionDenied

from testbank.actions.bank import units
from testbank.actions.bank.blueprint_tables import get_table, remove_topic_from_table
from testbank.actions.bank.outline_reader import read_outline
from testbank.actions.bank.outlines import add_outline, preview_outline
from testbank.actions.bank.topic_graph import group_by_unit, load_topics
from testbank.actions.bank.topic_removal import delete_topic, merge_topics
from testbank.actions.core.actors import OPERATOR
from testbank.actions.imports.bank_files import import_course
from testbank.actions.papers import adjusting
from testbank.actions.papers.blueprints import create_blueprint
from testbank.content import TopicEntry
from testbank.errors import Invalid
from tests.support.builders import BLUEPRINT, make_paper

TABLE = [{"units": ["Start"], "count": [3, 3]}, {"units": ["Rules"], "count": [1, 1]}]


def parse(text):
    groups = (group.split(":") for group in text.split())
    return [TopicEntry(id, id, unit=unit) for unit, ids in groups for id in ids.split(",")]


def build(text):
    return import_course("UNITS", parse(text), [])[0]


def describe(course):
    groups = group_by_unit(load_topics(course.pk))
    return " ".join(f"{unit}:{','.join(topic.name for topic in topics)}" for unit, topics in groups)


@pytest.mark.parametrize(
    ("action", "arguments", "expected"),
    [
        (units.move_topics, (["d"], "New"), "A:a,b :c New:d B:e C:f"),
        (units.move_topics, (["a", "d"], "b"), "A:b :c B:e,a,d C:f"),
        (units.move_topics, (["a"], ""), ":a A:b :c,d B:e C:f"),
        (units.move_topics_before, (["e", "f"], "b"), "A:a,e,f,b :c,d"),
        (units.shift_topic, ("a", True), "A:b,a :c,d B:e C:f"),
        (units.shift_topic, ("a", False), "A:a,b :c,d B:e C:f"),
        (units.shift_topic, ("b", True), "A:a,b :c,d B:e C:f"),
        (units.shift_unit, ("B", False), "A:a,b B:e :c,d C:f"),
        (units.shift_unit, ("A", False), "A:a,b :c,d B:e C:f"),
        (units.place_unit, ("C", 1), "C:f :c,d A:a,b B:e"),
        (units.order_units, (["B", "C", "A"],), "B:e :c,d C:f A:a,b"),
        (units.order_topics, ("A", ["b", "a"]), "A:b,a :c,d B:e C:f"),
        (units.rename_unit, ("A", "a"), "a:a,b :c,d B:e C:f"),
        (units.dissolve_unit, ("B",), "A:a,b :c,d,e C:f"),
    ],
)
def test_units_and_topics_are_rearranged(db, action, arguments, expected):
    action(OPERATOR, course := build("A:a,b :c,d B:e C:f"), *arguments)
    assert describe(course) == expected


@pytest.mark.parametrize(
    ("action", "arguments", "reason"),
    [
        (units.move_topics, ([], "A"), "Tick"),
        (units.move_topics, (["z"], "A"), "no topic “z”"),
        (units.move_topics, (["a"], "x" * 201), "200 characters"),
        (units.move_topics_before, (["a"], "a"), "one of the topics to move"),
        (units.rename_unit, ("A", "b"), "already a unit “B”"),
        (units.rename_unit, ("A", " "), "needs a name"),
        (units.dissolve_unit, ("Z",), "no unit “Z”"),
        (units.place_unit, ("A", 3), "from 1 to 2"),
        (units.order_units, (["B"],), "“A” exactly once"),
        (units.order_topics, ("A", ["a", "b"]), "“b” is not among"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(db, action, arguments, reason):
    course = build("A:a B:b")
    with pytest.raises(Invalid, match=reason):
        action(OPERATOR, course, *arguments)
    assert describe(course) == "A:a B:b"


@pytest.mark.parametrize(
    ("stored", "text", "expected"),
    [
        (":a,b,c,d", "X\n- C\n- n\nY\n- 2.1 a", "X:c,n Y:a :b,d"),
        ("A:a B:b :z", "C\n- c\n- d", "A:a B:b C:c,d :z"),
        ("A:a B:b,c,d E:e", "Week 2: b\n- b\n- n\n- d", "A:a B:b,c,n,d E:e"),
        ("A:a B:b C:c", "C\n- c\nN\n- n\nA\n- a", "C:c N:n B:b A:a"),
        ("A:a,b", "A\nB\n- c", "A:a,b B:c"),
        (":z", "A\n- r\n- r\nB\n- r\nC", ":z A:r B:r (B) C:C"),
    ],
)
def test_an_outline_files_topics_by_name_and_does_nothing_a_second_time(db, stored, text, expected):
    course, outline = build(stored), read_outline(text)
    preview_outline(OPERATOR, course, outline)
    assert describe(course) == stored
    add_outline(OPERATOR, course, outline)
    assert describe(course) == expected
    with pytest.raises(Invalid, match="already"):
        add_outline(OPERATOR, course, outline)


def test_no_outline_loses_a_topic_or_splits_a_unit(db):
    course, rng = build("A:a,b :c B:d :e"), random.Random(0)
    openings = ["", "", "  ", "\t", "- ", "## ", "1. ", "2.1 ", "Week 1: ", "Week 2\t", "| ", "第一章", "A\t"]
    words = ["a", "b", "c", "d", "A", "B", "n", "n; m", "3", ":", "**", "x\ty", ""]
    planned = 0
    for _ in range(500):
        text = "\n".join(rng.choice(openings) + rng.choice(words) for _ in range(rng.randint(1, 8)))
        try:
            topics = preview_outline(OPERATOR, course, read_outline(text), in_order=True).topics
        except Invalid:
            continue
        planned += 1
        ids, names = [topic.id for topic in topics], [name for name, _ in group_by_unit(topics) if name]
        assert set("abcde") <= set(ids), text
        assert (len(set(ids)), len(set(names))) == (len(ids), len(names)), text
    assert planned > 400


@pytest.fixture
def saved(course, curator):
    add_outline(curator, course, read_outline("Start\n- Limits\n- Derivatives\nRules\n- Chain rule"))
    return create_blueprint(curator, course, "Usual", BLUEPRINT | {"rules": {"table": TABLE}})


def read_table(blueprint):
    blueprint.refresh_from_db()
    return get_table(blueprint.settings)


def test_an_instructor_cannot_rearrange(course, instructor):
    with pytest.raises(PermissionDenied):
        units.move_topics(instructor, course, ["limits"], "Start")


def test_a_saved_table_follows_a_unit_that_is_renamed_and_then_dissolved(course, curator, saved):
    units.rename_unit(curator, course, "Start", "Basics")
    assert read_table(saved) == [{"units": ["Basics"], "count": [3, 3]}, TABLE[1]]
    units.dissolve_unit(curator, course, "Basics")
    assert read_table(saved) == [{"topics": ["limits", "derivatives"], "count": [3, 3]}, TABLE[1]]
    assert make_paper(curator, course, **saved.settings).items.count() == 4


def test_a_saved_table_follows_a_unit_that_a_file_renames(course, saved):
    import_course("CALC", [TopicEntry("chain-rule", "Chain rule", unit="Tools")], [])
    assert read_table(saved)[1]["units"] == ["Tools"]


def test_a_saved_table_survives_the_loss_of_a_units_last_topic(course, curator, saved):
    chain, derivatives = (course.topics.get(slug=id) for id in ("chain-rule", "derivatives"))
    assert merge_topics(curator, chain, derivatives).blueprints == 1
    assert read_table(saved) == [{"units": ["Start"], "count": [4, 4]}]
    assert make_paper(curator, course, **saved.settings).items.count() == 4


@pytest.mark.parametrize(
    ("rows", "heir", "expected"),
    [
        ({"a": 2, "b": 3}, "b", {"b": 5}),
        ({"a": 2, "c": 3}, "b", {"b": 2, "c": 3}),
        ({"ac": 2, "b": 3}, "b", {"c": 2, "b": 3}),
        ({"ab": 2}, "b", {"b": 2}),
        ({"a": 2, "ab": 3}, None, {"b": 3}),
    ],
)
def test_rows_lose_a_topic(rows, heir, expected):
    before, after = (
        [{"topics": [*ids], "count": [n, n]} for ids, n in one.items()] for one in (rows, expected)
    )
    assert remove_topic_from_table(before, parse(":a,b,c"), "a", heir) == after


def test_a_drafts_table_still_holds_after_its_units_change(course, curator, saved):
    paper = make_paper(curator, course, **saved.settings)

    def rescore(points):
        adjusting.set_points(curator, paper.items.first(), points)
        paper.refresh_from_db()
        [report] = paper.report["forms"]
        assert not report["broken"]
        return [(row["subject"], row["got"]) for row in report["table"]]

    units.rename_unit(curator, course, "Start", "Basics")
    units.rename_unit(curator, course, "Rules", "Start")
    assert rescore(7) == [("from Basics", 3), ("from Start", 1)]
    delete_topic(curator, course.topics.get(slug="chain-rule"))
    assert rescore(8) == [("from Basics", 3), ("on Chain rule", 1)]
