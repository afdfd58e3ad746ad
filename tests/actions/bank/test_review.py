from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied
from hypothesis import given
from hypothesis import strategies as st

from testbank.actions.bank import questions, review, usage
from testbank.actions.bank.differences import list_differences
from testbank.actions.bank.loading import load_bank
from testbank.actions.bank.question_checks import EditedMeanwhile
from testbank.actions.bank.questions import create_question, label_questions, restore_version, revise_question
from testbank.actions.bank.versions import NewVersion, get_rendered, write_versions
from testbank.actions.core.actors import OPERATOR
from testbank.actions.papers.finalising import finalise_paper
from testbank.content import Content, Labels
from testbank.errors import Invalid
from tests.support.builders import make_paper, make_user

LABELS = Labels(("limits",), 2, 1)


def seen(question):
    question.refresh_from_db()
    return [review.SeenQuestion(question.pk, question.version.number, question.status)]


def test_an_instructors_question_is_assembled_only_once_approved(course, curator, instructor):
    question = create_question(instructor, course, Content("Mine"), Labels(), "mine")
    label_questions(curator, course, [question.pk], topics=("limits",), bloom=2, steps=1)
    assert seen(question)[0].status == "draft"
    for forbidden in (
        lambda: create_question(instructor, course, Content("Mine"), LABELS, status="ready"),
        lambda: review.set_status(instructor, course, seen(question), "ready"),
        lambda: review.approve_proposals(instructor, course, seen(question), []),
        lambda: revise_question(make_user("other", course), question, Content("Theirs"), LABELS),
    ):
        with pytest.raises(PermissionDenied):
            forbidden()
    review.set_status(instructor, course, seen(question), "proposed")
    with pytest.raises(Invalid, match="Say what should change"):
        review.send_back_proposals(curator, course, seen(question), [], " ")
    review.send_back_proposals(curator, course, seen(question), [], "Add a key.")
    assert (seen(question)[0].status, question.review_note) == ("draft", "Add a key.")
    revise_question(instructor, question, Content("Mine", answer="1"), LABELS, "proposed")
    assert "mine" not in load_bank(course).version_ids
    assert review.approve_proposals(curator, course, seen(question), []).done == 1
    assert "mine" in load_bank(course).version_ids
    for forbidden in (
        lambda: revise_question(instructor, question, Content("Later"), LABELS),
        lambda: questions.delete_question(instructor, question),
    ):
        with pytest.raises(PermissionDenied):
            forbidden()


def test_a_stale_decision_is_refused_and_the_rest_go_through(course, curator):
    edited, retired, fine = (
        create_question(curator, course, Content(name), LABELS, name, "proposed") for name in "abc"
    )
    read = [*seen(edited), *seen(retired), *seen(fine)]
    revise_question(curator, edited, Content("Other"), LABELS)
    review.set_status(curator, course, seen(retired), "retired")
    outcome = review.approve_proposals(curator, course, read, [])
    assert (outcome.done, len(outcome.refused)) == (1, 2)
    assert [seen(each)[0].status for each in (edited, retired, fine)] == ["proposed", "retired", "ready"]
    with pytest.raises(EditedMeanwhile):
        revise_question(curator, edited, *edited.version.state, "ready", based_on=1)


def test_a_proposed_change_waits_and_is_joined_with_later_edits(course, curator, instructor):
    question = course.questions.first()
    content, labels = question.version.state
    read = review.propose_change(instructor, question, replace(content, text="First try"), labels)
    proposal = review.propose_change(instructor, question, replace(content, text="Better"), labels)
    rival = review.propose_change(
        make_user("other", course), question, replace(content, text="Rival"), labels
    )
    assert load_bank(course).version_ids["q1"] == question.current_id == proposal.base_id
    label_questions(curator, course, [question.pk], steps=9)
    outcome = review.approve_proposals(curator, course, [], [read.pk, proposal.pk, rival.pk])
    assert outcome.done == 1
    assert "edited, withdrawn" in outcome.refused[0]
    assert "Its text changed" in outcome.refused[1]
    assert seen(question)[0].status == "ready"
    assert (question.version.content.text, question.steps, question.version.author) == (
        "Better",
        9,
        instructor,
    )
    assert list(question.proposals.all()) == [rival]


def test_restoring_adds_a_version_and_keeps_the_category(course, curator):
    question = course.questions.first()
    first = question.version
    write_versions(
        OPERATOR, course, [NewVersion("q1", Content("New"), LABELS, get_rendered(first), category="A / B")]
    )
    with pytest.raises(EditedMeanwhile):
        restore_version(curator, first, based_on=1)
    restore_version(curator, first, based_on=2)
    assert (seen(question)[0].version, question.version.state, question.category) == (3, first.state, "A / B")


def test_a_used_question_stays_and_colleagues_papers_are_not_counted(course, curator, instructor):
    question = course.questions.first()
    theirs, _unfinished, mine = (
        make_paper(user, course, rules={"include": ["q1"]}) for user in (instructor, instructor, curator)
    )
    finalise_paper(instructor, theirs)
    assert usage.list_uses(curator, question) == [(mine, 1)]
    with pytest.raises(Invalid, match="retired instead"):
        questions.delete_question(curator, question)
    questions.delete_question(instructor, create_question(instructor, course, Content("Unused"), LABELS))
    assert course.questions.count() == 12


@given(st.text("ab $\n", max_size=30), st.text("ab $\n", max_size=30))
def test_a_difference_holds_both_texts(old, new):
    found = list_differences((Content(old), Labels()), (Content(new), Labels()), {})
    assert bool(found) == (old != new)
    for difference in found:
        assert "".join(text for kind, text in difference.runs if kind != "added") == old
        assert "".join(text for kind, text in difference.runs if kind != "removed") == new
