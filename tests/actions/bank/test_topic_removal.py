from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied

from testbank.actions.bank import review
from testbank.actions.bank.loading import load_bank
from testbank.actions.bank.questions import create_question, label_questions, revise_question
from testbank.actions.bank.removal_preview import preview_removal
from testbank.actions.bank.topic_removal import delete_topic, merge_topics
from testbank.actions.bank.topics import change_topic, create_topic
from testbank.actions.core.actors import OPERATOR
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import Suggestion
from tests.support.builders import make_course, make_paper


@pytest.fixture
def topic(course):
    return {topic.slug: topic for topic in course.topics.all()}


def needs(course):
    return {topic.id: topic.prerequisites for topic in load_bank(course).topics}


def test_a_merge_does_what_it_said(course, curator, topic):
    both = create_question(curator, course, Content("Both"), Labels(("derivatives", "limits"), 1, 1))
    said = preview_removal(OPERATOR, topic["derivatives"], topic["limits"])
    assert (said.questions, said.no_longer_ready) == (5, 0)
    assert said.links_removed == [("Derivatives", "Chain rule"), ("Limits", "Derivatives")]
    assert said.links_added == [("Limits", "Chain rule")]
    assert merge_topics(curator, topic["derivatives"], topic["limits"]) == said
    assert needs(course) == {"limits": (), "chain-rule": ("limits",)}
    assert [v.labels.topics for v in both.versions.all()] == [("limits",), ("derivatives", "limits")]
    assert topic["limits"].tags.count() == 9
    assert len(load_bank(course).version_ids) == 13


def test_a_merge_that_makes_a_cycle_is_spelled_out(course, curator, topic):
    before = needs(course)
    with pytest.raises(Invalid, match=r"stand between them.*(Derivatives → Limits|Limits → Derivatives) →"):
        merge_topics(curator, topic["chain-rule"], topic["limits"])
    assert needs(course) == before
    assert topic["chain-rule"].tags.count() == 4


def test_a_merge_needs_a_curator_and_another_topic_of_the_course(course, curator, instructor, topic):
    for into in (topic["limits"], make_course("OTHER", 1).topics.get(slug="derivatives")):
        with pytest.raises(Invalid, match="another topic of this course"):
            merge_topics(curator, topic["limits"], into)
    with pytest.raises(PermissionDenied):
        merge_topics(instructor, topic["limits"], topic["derivatives"])
    delete_topic(curator, topic["derivatives"])
    with pytest.raises(Invalid, match="deleted in the meantime"):
        merge_topics(curator, topic["limits"], topic["derivatives"])


@pytest.mark.parametrize(("keep_paths", "left"), [(True, ("limits",)), (False, ())])
def test_deleting_makes_drafts_of_questions_with_no_other_topic(course, curator, topic, keep_paths, left):
    create_question(curator, course, Content("Both"), Labels(("derivatives", "limits"), 1, 1))
    effect = delete_topic(curator, topic["derivatives"], keep_paths)
    assert (effect.questions, effect.no_longer_ready) == (5, 4)
    assert {q.slug for q in course.questions.filter(status="draft")} == {"q1", "q4", "q7", "q10"}
    assert needs(course)["chain-rule"] == left


def test_a_paper_keeps_its_graph_while_its_saved_blueprint_follows(client, course, curator, topic):
    paper = make_paper(curator, course)
    saved = paper.blueprint
    saved.name = "Weekly"
    saved.save()
    change_topic(curator, topic["limits"], name="Renamed")
    effect = merge_topics(curator, topic["chain-rule"], topic["derivatives"])
    assert (effect.papers, effect.blueprints) == (1, 1)
    saved.refresh_from_db()
    assert saved.settings["key_topics"] == ["derivatives"]
    assert course.papers.get().blueprint.settings["key_topics"] == ["chain-rule"]
    client.force_login(curator)
    page = client.get(f"/papers/{paper.pk}/").text
    assert "Chain rule" in page
    assert "Renamed" not in page
    assert client.get(f"/courses/CALC/papers/new/?from={paper.pk}").status_code == 200


@pytest.mark.parametrize("edited_since", [False, True])
def test_a_proposal_follows_a_merge_and_can_be_approved(course, curator, instructor, topic, edited_since):
    question = course.questions.get(slug="q1")
    content, labels = question.version.state
    wanted = replace(labels, topics=("derivatives", "chain-rule"))
    proposal = review.propose_change(instructor, question, replace(content, text="Better"), wanted)
    if edited_since:
        revise_question(curator, question, replace(content, solution="Power rule"), labels)
    assert merge_topics(curator, topic["derivatives"], topic["limits"]).proposals == 1
    assert review.approve_proposals(curator, course, [], [proposal.pk]).refused == []
    content, labels = course.questions.get(slug="q1").version.state
    assert (content.text, content.solution) == ("Better", "Power rule" if edited_since else "")
    assert labels.topics == ("limits", "chain-rule")


def test_a_proposal_that_clashed_still_does(course, curator, instructor, topic):
    question = course.questions.get(slug="q1")
    content, labels = question.version.state
    proposal = review.propose_change(instructor, question, content, replace(labels, steps=8))
    label_questions(curator, course, [question.pk], steps=9)
    merge_topics(curator, topic["derivatives"], topic["limits"])
    assert question.proposals.get().labels.topics == ("limits",)
    assert (
        "changed after this was proposed"
        in review.approve_proposals(curator, course, [], [proposal.pk]).refused[0]
    )


def test_a_proposal_outlives_its_only_topic(course, curator, instructor):
    rates = create_topic(curator, course, "Rates")
    question = course.questions.get(slug="q1")
    proposal = review.propose_change(instructor, question, Content("Better"), Labels(("rates",), 1, 1))
    delete_topic(curator, rates)
    assert review.approve_proposals(curator, course, [], [proposal.pk]).done == 1
    question.refresh_from_db()
    assert question.version.state == (Content("Better"), Labels(("derivatives",), 1, 1))


def test_suggestions_follow(course, curator, topic):
    def now():
        return Suggestion.objects.values_list("topic", "confidence", "ranking").get()

    question = create_question(curator, course, Content("New"), Labels())
    ranking = [["limits", 0.4], ["chain-rule", 0.35], ["derivatives", 0.25]]
    Suggestion.objects.create(
        question=question, topic="limits", confidence=0.4, ranking=ranking, bloom=1, steps=1, place=0
    )
    merge_topics(curator, topic["chain-rule"], topic["derivatives"])
    assert now() == ("derivatives", 0.6, [["derivatives", 0.6], ["limits", 0.4]])
    delete_topic(curator, topic["derivatives"])
    assert now() == ("limits", 0.4, [["limits", 0.4]])
    delete_topic(curator, topic["limits"])
    assert now() == ("", 0, [])
