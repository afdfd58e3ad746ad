import pytest
from django.core.exceptions import PermissionDenied

from testbank.actions.bank import topics
from testbank.actions.bank.loading import load_bank
from testbank.actions.core.actors import OPERATOR
from testbank.actions.imports.bank_files import import_course
from testbank.content import TopicEntry
from testbank.errors import Invalid


def needs(course):
    return {topic.id: topic.prerequisites for topic in load_bank(course).topics}


def test_edges_are_added_and_removed(course, curator):
    load_bank(course)
    topic = topics.create_topic(curator, course, "Related rates", prerequisites=["limits"])
    topics.add_prerequisite(curator, topic, "chain-rule")
    topics.remove_prerequisite(curator, topic, "limits")
    assert needs(course)["related-rates"] == ("chain-rule",)


@pytest.mark.parametrize("required", ["chain-rule", "limits"])
def test_a_cycle_is_spelled_out(course, curator, required):
    with pytest.raises(Invalid, match=r"Limits →.* Limits"):
        topics.add_prerequisite(curator, course.topics.get(slug="limits"), required)
    assert needs(course)["limits"] == ()


def test_a_repeated_name_gets_its_own_id(course, curator):
    assert topics.create_topic(curator, course, "Limits").slug == "limits-2"


def test_an_instructor_cannot_change_the_graph(course, instructor):
    with pytest.raises(PermissionDenied):
        topics.add_prerequisite(instructor, course.topics.get(slug="chain-rule"), "limits")


def describe(course):
    return " ".join(f"{topic.unit}:{topic.id}" for topic in load_bank(course).topics)


def parse(text):
    return [TopicEntry(id, id, unit=unit) for unit, id in (word.split(":") for word in text.split())]


@pytest.mark.parametrize(
    ("file", "expected", "new", "changed"),
    [
        ("A:a A:b B:c :d", "A:a A:b B:c :d", 0, 0),
        ("B:c A:a A:b :d", "B:c A:a A:b :d", 0, 1),
        ("A:a A:n A:b B:c :d", "A:a A:n A:b B:c :d", 1, 0),
        ("A:a B:c A:b :d", "A:a A:b B:c :d", 0, 0),
        (":d :a :c :b", ":d A:a A:b B:c", 0, 1),
        ("A:n :m C:o", "A:a A:b A:n B:c :d :m C:o", 3, 0),
        (":b :a :n", "A:a A:b B:c :d :n", 1, 0),
        ("B:a", "A:b B:c B:a :d", 0, 1),
        ("A:a :b", "A:a :b B:c :d", 0, 1),
        ("A:a A:b :c :d", "A:a A:b :c :d", 0, 1),
    ],
)
def test_a_file_sets_units_and_order(db, file, expected, new, changed):
    import_course("UNITS", parse("A:a A:b B:c :d"), [])
    course, summary = import_course("UNITS", parse(file), [])
    assert (describe(course), summary["new_topics"], summary["changed_topics"]) == (expected, new, changed)


def test_editing_a_topic_keeps_its_unit_and_place(db):
    course = import_course("UNITS", parse("A:a A:b B:c"), [])[0]
    topics.change_topic(OPERATOR, course.topics.get(slug="a"), "First", ["c"])
    topics.create_topic(OPERATOR, course, "n", unit=" a ")
    assert describe(course) == "A:a A:b A:n B:c"
