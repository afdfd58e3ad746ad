from dataclasses import replace

import pytest

from testbank.actions.bank.loading import load_bank
from testbank.actions.imports.bank_files import import_course
from testbank.content import Content, Entry, Labels, TopicEntry
from testbank.errors import Invalid
from testbank.models import Course, Question, QuestionVersion, Topic
from tests.support.builders import TOPICS, entries, make_paper


def counts():
    return [model.objects.count() for model in (Course, Topic, Question, QuestionVersion)]


def test_importing_twice_adds_nothing(db):
    file = [*entries(), Entry(Content("No id, no labels."))]
    _, first = import_course("C", TOPICS, file)
    _, second = import_course("C", TOPICS, file)
    assert counts() == [1, 3, 13, 13]
    assert (first["new_questions"], first["unlabelled_questions"], first["new_topics"]) == (13, 1, 3)
    assert (second["unchanged_questions"], second["changed_topics"], second["new_topics"]) == (13, 0, 0)


def test_only_fully_labelled_questions_are_ready(db):
    partial = Entry(Content("No steps."), Labels(("limits",), bloom=2), "partial")
    course, _ = import_course("C", TOPICS, [*entries(3), partial])
    assert course.questions.get(slug="partial").status == "draft"
    assert sorted(load_bank(course).version_ids) == ["q1", "q2", "q3"]


def test_a_changed_row_is_a_new_version_and_papers_keep_the_old(course, instructor):
    paper = make_paper(instructor, course, length=12)
    edited = [
        replace(entry, content=Content("Reworded.")) if entry.id == "q1" else entry for entry in entries()
    ]
    _, summary = import_course("CALC", TOPICS, edited)
    question = course.questions.get(slug="q1")
    assert (summary["changed_questions"], question.version.number) == (1, 2)
    assert paper.items.get(version__question=question).version.content == entries()[0].content
    assert load_bank(course).version_ids["q1"] == question.current_id


@pytest.mark.parametrize(
    ("topics", "extra", "words"),
    [
        (
            [TopicEntry("limits", "Limits", ("chain-rule",)), *TOPICS[1:]],
            [],
            ["Limits", "→", "Derivatives", "Chain rule"],
        ),
        (
            [*TOPICS, TopicEntry("a", "A", ("ghost",), "topics.csv, row 5")],
            [],
            ["topics.csv, row 5", "ghost"],
        ),
        (TOPICS, [Entry(Content("x"), Labels(("ghost",)), "x", "row 14")], ["row 14, topics", "ghost"]),
    ],
)
def test_a_bad_bank_saves_nothing(db, topics, extra, words):
    with pytest.raises(Invalid) as refusal:
        import_course("C", topics, [*entries(), *extra])
    assert [word for word in words if word not in str(refusal.value)] == []
    assert counts() == [0, 0, 0, 0]


def test_a_cycle_through_stored_edges_is_refused(course):
    with pytest.raises(Invalid, match="→"):
        import_course("CALC", [TopicEntry("limits", "Limits", ("chain-rule",))], [])


def test_a_course_code_differing_in_case_is_refused(course):
    with pytest.raises(Invalid, match="already exists"):
        import_course("calc", TOPICS, [])


def test_an_unchanged_bank_is_loaded_once(course, django_assert_num_queries):
    first = load_bank(course)
    with django_assert_num_queries(1):
        assert load_bank(course) is first
