import pytest
from django.core.exceptions import PermissionDenied

from testbank.actions.bank import topics
from testbank.actions.bank.loading import load_bank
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
