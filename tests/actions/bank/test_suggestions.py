import pytest
from django.core.exceptions import PermissionDenied

from testbank.actions.bank import suggesting, suggestion_lookup, suggestions
from testbank.actions.bank.loading import load_bank
from testbank.actions.bank.questions import create_question, label_questions, revise_question
from testbank.actions.bank.topic_removal import merge_topics
from testbank.actions.bank.versions import NewVersion, render_question, write_versions
from testbank.actions.core.locks import change_bank
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import Suggestion
from tests.support.builders import work

CHAIN = Content("Use the chain rule.")


def worked_out(curator, course):
    job = work(suggesting.refresh_suggestions(curator, course, at_once=True).job)
    assert job.state == "done"
    return job.pk


def test_a_suggestion_is_on_no_paper_until_accepted(course, curator):
    question = create_question(curator, course, CHAIN, Labels(points=7))
    job = worked_out(curator, course)
    question.refresh_from_db()
    assert question.suggestion.topic == "chain-rule"
    assert (question.status, question.version.labels) == ("draft", Labels(points=7))
    assert question.slug not in load_bank(course).version_ids
    assert suggestions.accept_all_suggestions(curator, course, 0, job) == 1
    question.refresh_from_db()
    assert (question.version.labels.topics, question.points) == (("chain-rule",), 7)
    assert question.version.author == curator
    assert question.slug in load_bank(course).version_ids


def test_the_folder_that_a_question_came_in_counts(course, curator):
    content = Content("What happens near zero?")
    revision = NewVersion(
        "new", content, Labels(), render_question(course, content), category="Term / Limits"
    )
    with change_bank(course):
        write_versions(curator, course, [revision])
    worked_out(curator, course)
    assert suggestion_lookup.list_suggestions(course, 0.9).get().topic == "limits"


def test_accepting_keeps_own_labels_and_approves_nothing(course, curator, instructor):
    question = create_question(instructor, course, CHAIN, Labels(("limits",), bloom=6))
    create_question(curator, course, CHAIN, Labels(), status="retired")
    assert suggestions.accept_all_suggestions(curator, course, 0, worked_out(curator, course)) == 1
    question.refresh_from_db()
    assert (question.version.labels.topics, question.bloom) == (("limits",), 6)
    assert (question.labelled, question.status) == (True, "draft")


def test_only_what_was_seen_is_accepted(course, curator):
    question = create_question(curator, course, CHAIN, Labels())
    first = worked_out(curator, course)
    revise_question(curator, question, Content("Take the limit."), Labels())
    assert (
        suggestions.accept_suggestions(
            curator, course, [suggestions.SeenSuggestion(question.pk, 1, "chain-rule", 3, 2)]
        )
        == 0
    )
    assert (
        suggestions.accept_suggestions(
            curator, course, [suggestions.SeenSuggestion(question.pk, 2, "gone", 3, 2)]
        )
        == 0
    )
    with pytest.raises(Invalid, match="Bloom level"):
        suggestions.accept_suggestions(
            curator, course, [suggestions.SeenSuggestion(question.pk, 2, "limits", 7, 2)]
        )
    worked_out(curator, course)
    with pytest.raises(Invalid, match="changed since you saw them"):
        suggestions.accept_all_suggestions(curator, course, 0, first)
    assert suggestion_lookup.list_unlabelled(course).count() == 1


def test_accepting_all_passes_over_a_question_rewritten_since(course, curator):
    rewritten, _ = (create_question(curator, course, CHAIN, Labels()) for _ in range(2))
    job = worked_out(curator, course)
    revise_question(curator, rewritten, Content("Take the limit."), Labels())
    assert suggestions.accept_all_suggestions(curator, course, 0, job) == 1
    assert suggestion_lookup.list_unlabelled(course).get() == rewritten


def test_accepting_all_keeps_to_the_topic_and_confidence(course, curator):
    for content in (CHAIN, Content("Limits: take the limit."), Content("Hm?")):
        create_question(curator, course, content, Labels())
    job = worked_out(curator, course)
    least = Suggestion.objects.order_by("confidence")[1].confidence
    assert suggestions.accept_all_suggestions(curator, course, least, job, "chain-rule") == 1
    assert suggestions.accept_all_suggestions(curator, course, least, job) == 1
    assert suggestion_lookup.list_unlabelled(course).get().version.content.text == "Hm?"


def test_a_suggestion_can_be_accepted_after_its_topic_is_merged(course, curator):
    question = create_question(curator, course, CHAIN, Labels())
    job = worked_out(curator, course)
    merge_topics(curator, course.topics.get(slug="chain-rule"), course.topics.get(slug="derivatives"))
    assert suggestions.accept_all_suggestions(curator, course, 0, job) == 1
    assert question.tags.get().topic.slug == "derivatives"


def test_a_run_starts_only_when_there_is_something_new(course, curator):
    assert suggesting.refresh_suggestions(curator, course) is None
    first, _ = (create_question(curator, course, CHAIN, Labels()) for _ in range(2))
    job = suggesting.refresh_suggestions(curator, course).job
    assert suggesting.refresh_suggestions(curator, course, at_once=True).job == job
    work(job)
    assert suggesting.refresh_suggestions(curator, course, at_once=True).job == job
    label_questions(curator, course, [first.pk], topics=("limits",), bloom=1, steps=1)
    assert worked_out(curator, course) != job.pk
    assert Suggestion.objects.count() == 1


def test_an_instructor_accepts_nothing(course, instructor):
    question = create_question(instructor, course, CHAIN, Labels())
    for refused in (
        lambda: suggesting.refresh_suggestions(instructor, course),
        lambda: suggestions.accept_suggestions(instructor, course, []),
        lambda: suggestions.accept_all_suggestions(instructor, course, 0, 1),
        lambda: suggestions.set_labels(instructor, question, 1, ["limits"], 1, 1),
    ):
        with pytest.raises(PermissionDenied):
            refused()
