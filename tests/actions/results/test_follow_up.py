import pytest

from testbank.actions.bank.topic_removal import delete_topic, merge_topics
from testbank.actions.results.follow_up import request_follow_up
from testbank.errors import Invalid
from tests.support.builders import make_paper, work
from tests.support.result_builders import mark

ON_DERIVATIVES = ["q1", "q4", "q7", "q10"]


def marked(owner, course, ids=("q1", "q2", "q3"), **settings):
    """The class got nothing on derivatives, half on the chain rule, and everything on limits."""
    paper = make_paper(owner, course, length=len(ids), rules={"include": list(ids)}, **settings)
    shares = {"derivatives": 0, "chain-rule": 0.5, "limits": 1}
    return mark(
        owner, paper, [[item.points * shares[item.version.labels.topics[0]] for item in paper.items.all()]]
    )


def follow_up(owner, paper):
    """Its key topics and its questions, once assembled."""
    quiz = request_follow_up(owner, paper)
    assert work(quiz.job).state == "done"
    return quiz.blueprint.settings["key_topics"], set(
        quiz.items.values_list("version__question__slug", flat=True)
    )


def test_it_asks_new_questions_on_the_weakest_topics(curator, course):
    keys, ids = follow_up(curator, marked(curator, course))
    assert keys == ["derivatives"]
    assert len(ids) == 6
    assert len(ids.intersection(ON_DERIVATIVES)) >= 2
    assert ids.isdisjoint({"q1", "q2", "q3"})


def test_a_topic_with_nothing_new_repeats_one_question(curator, course):
    keys, ids = follow_up(curator, marked(curator, course, [*ON_DERIVATIVES, "q2", "q3"]))
    assert keys == ["derivatives"]
    assert len(ids.intersection(ON_DERIVATIVES)) == 1
    assert ids.isdisjoint({"q2", "q3"})


def test_a_paper_that_used_the_whole_bank(curator, course):
    _, ids = follow_up(curator, marked(curator, course, [f"q{n}" for n in range(1, 13)]))
    assert len(ids) == 3
    assert ids < set(ON_DERIVATIVES)


def test_a_merged_topic_passes_to_its_heir(curator, course):
    paper = marked(curator, course, scope=["derivatives", "chain-rule"])
    merge_topics(curator, course.topics.get(slug="derivatives"), course.topics.get(slug="limits"))
    assert follow_up(curator, paper)[0] == ["limits"]


def test_deleted_topics_drop_out(client, curator, course):
    paper = marked(curator, course, scope=["derivatives", "chain-rule"])
    delete_topic(curator, course.topics.get(slug="derivatives"))
    assert follow_up(curator, paper)[0] == ["chain-rule"]
    for topic in course.topics.all():
        delete_topic(curator, topic)
    with pytest.raises(Invalid, match="no longer has a ready question"):
        request_follow_up(curator, paper)
    client.force_login(curator)
    assert "Derivatives" in client.get(f"/papers/{paper.pk}/results/").text
