from dataclasses import replace

import pytest

from testbank.actions.bank import listing, question_checks, questions
from testbank.content import Content, Labels
from testbank.errors import Invalid


def test_a_version_cannot_be_changed(course):
    with pytest.raises(Invalid, match="cannot be changed"):
        course.questions.first().version.save()


def test_saving_the_same_question_adds_no_version(course, curator):
    question = course.questions.first()
    questions.revise_question(curator, question, question.version.content, question.version.labels)
    assert question.versions.count() == 1


def test_the_second_editor_is_told(course, curator):
    mine, theirs = course.questions.first(), course.questions.first()
    labels = mine.version.labels
    questions.revise_question(curator, theirs, Content("Theirs"), labels, based_on=1)
    with pytest.raises(question_checks.EditedMeanwhile, match="curator saved version 2"):
        questions.revise_question(curator, mine, Content("Mine"), labels, based_on=1)
    assert mine.version.content.text == "Theirs"


def test_labels_complete_a_draft_but_leave_a_retired_question_retired(course, curator):
    draft = questions.create_question(curator, course, Content("New"), Labels(steps=1))
    retired = course.questions.first()
    questions.revise_question(curator, retired, retired.version.content, retired.version.labels, "retired")
    ids = [draft.pk, retired.pk]
    assert questions.label_questions(curator, course, ids, topics=("chain-rule", "limits"), bloom=6) == 2
    labelled = course.questions.filter(pk__in=ids)
    assert [(q.status, q.bloom, [tag.topic.slug for tag in q.tags.all()]) for q in labelled] == [
        ("retired", 6, ["chain-rule", "limits"]),
        ("ready", 6, ["chain-rule", "limits"]),
    ]


@pytest.mark.parametrize(("change", "field"), [({"bloom": 9}, "bloom"), ({"topics": ("ghost",)}, "topics")])
def test_a_bad_label_names_its_field(course, curator, change, field):
    with pytest.raises(Invalid) as refusal:
        questions.create_question(curator, course, Content("New"), replace(Labels(), **change))
    assert list(refusal.value.errors) == [field]
    assert course.questions.count() == 12


def test_search_takes_wildcards_as_text_and_ignores_case(course, curator):
    questions.create_question(curator, course, Content("Über 50% of x_1"), Labels(), "wanted")
    for words in ("%", "über OF", "x_1"):
        assert [q.slug for q in listing.search_questions(course.questions.all(), words)] == ["wanted"]
