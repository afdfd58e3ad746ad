"""Passages and parts in the bank: storing, editing, proposing and importing them."""

from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied

from testbank.actions.bank import duplicate_lookup, duplicates, passages, questions, review
from testbank.actions.bank.courses import delete_course
from testbank.actions.bank.listing import search_questions
from testbank.actions.bank.loading import load_bank
from testbank.actions.bank.statistics import hash_wording_and_key
from testbank.actions.imports.bank_files import import_course
from testbank.actions.imports.importing import import_reading
from testbank.content import Content, Entry, Labels, Part, Passage
from testbank.errors import Invalid
from testbank.formats.reading import Reading
from testbank.labelling.estimates import estimate_minutes
from testbank.models import PassageVersion, QuestionVersion
from tests.support.builders import work

LABELS = Labels(("limits",), 2, 2)
STUDY = Passage("A study followed 40 voles through one winter.", "study", "Voles", 2)
LARGER = replace(STUDY, text="A study followed 60 voles through one winter.")
OTHER = Passage("Tides rise twice a day.", "study")


def entry(id, passage):
    return Entry(Content(f"What does the {id} of the study show?", answer=id, passage=passage), LABELS, id)


def upload(user, course, *entries):
    return import_reading(user, course, Reading("bank-files", entries=list(entries)))


def merge(user, course, *entries):
    return import_course(course.code, [], entries)[1]


def under(course):
    """Return each question's passage, having checked that its copy and HTML are the bank's."""
    found = {}
    for question in course.questions.exclude(passage=None):
        assert question.version.content.passage == question.passage.content
        assert question.passage.content.text[:5] in question.version.passage_html
        found[question.slug] = question.passage.content
    return found


@pytest.fixture
def study(course, curator):
    upload(curator, course, entry("size", STUDY), entry("length", STUDY))
    return course.passages.get()


def test_the_same_text_is_one_passage_and_the_engine_knows_it(course, curator, study):
    respelt = Passage(STUDY.text.replace(" ", "  "))
    questions.create_question(curator, course, Content("Why?", passage=respelt), LABELS, "why")
    assert under(course) == dict.fromkeys(("size", "length", "why"), STUDY)
    loaded = {q.id: (q.passage, q.reading_minutes) for q in load_bank(course).bank.questions}
    assert (loaded["why"], loaded["q1"]) == (("study", 2), ("", 0))
    assert search_questions(course.questions.all(), "winter").count() == 3
    delete_course(curator, course)
    assert not PassageVersion.objects.exists()


@pytest.mark.parametrize("bring", [upload, merge])
def test_an_import_updates_only_the_passage_of_its_own_questions(course, curator, study, bring):
    for entries in ([entry("tide", OTHER)], [entry("size", LARGER)], [entry("moon", Passage("Moons wane."))]):
        bring(curator, course, *entries)
        versions = QuestionVersion.objects.count(), PassageVersion.objects.count()
        bring(curator, course, *entries)
        assert (QuestionVersion.objects.count(), PassageVersion.objects.count()) == versions
    found = under(course)
    assert found["size"] == found["length"] == LARGER
    assert (found["tide"].text, course.passages.count()) == (OTHER.text, 3)


def test_a_passage_with_no_id_is_updated_only_with_all_its_questions(course, curator, study):
    upload(curator, course, *(entry(id, Passage(LARGER.text)) for id in ("size", "length")))
    assert under(course) == {"size": LARGER, "length": LARGER}
    upload(curator, course, entry("size", Passage(STUDY.text)))
    assert (under(course)["size"].text, under(course)["length"]) == (STUDY.text, LARGER)


def test_the_same_stem_under_another_passage_is_another_question(course, curator, study):
    assert upload(curator, course, entry("size", OTHER))["new_questions"] == 1
    assert under(course)["size"] == STUDY
    questions.create_question(curator, course, entry("size", STUDY).content, LABELS, "copy")
    duplicates.start_search(curator, course)
    work(duplicate_lookup.get_latest_search(course).job)
    pairs = duplicate_lookup.list_open_pairs(course).values_list("first__slug", "second__slug")
    assert list(pairs) == [("size", "copy")]


def test_an_instructor_never_changes_a_shared_passage(course, curator, instructor, study):
    upload(instructor, course, entry("size", LARGER))
    size = course.questions.get(slug="size")
    changed = replace(size.version.content, passage=replace(STUDY, text="No voles."))
    review.approve_proposals(
        curator, course, [], [review.propose_change(instructor, size, changed, LABELS).pk]
    )
    with pytest.raises(PermissionDenied):
        passages.revise_passage(instructor, study, LARGER)
    assert under(course)["length"] == STUDY


def test_proposals_and_restored_questions_keep_todays_passage(course, curator, instructor, study):
    size = course.questions.get(slug="size")
    proposal = review.propose_change(instructor, size, replace(size.version.content, answer="60"), LABELS)
    passages.revise_passage(curator, study, LARGER)
    assert review.approve_proposals(curator, course, [], [proposal.pk]).refused == []
    questions.restore_version(curator, size.versions.get(number=1))
    assert under(course) == {"size": LARGER, "length": LARGER}
    assert [version.content.answer for version in size.versions.all()] == ["size", "60", "size", "size"]
    passages.restore_passage(curator, study.versions.get(number=1))
    assert under(course) == {"size": STUDY, "length": STUDY}


def test_an_edit_is_all_or_nothing_and_only_an_unused_passage_is_deleted(course, curator, study):
    with pytest.raises(Invalid, match="size, with its passage"):
        passages.revise_passage(curator, study, Passage("x" * 49_990))
    with pytest.raises(Invalid, match="Detach or delete them first"):
        passages.delete_passage(curator, study)
    assert study.versions.count() == 1
    assert (
        passages.attach_questions(curator, course, course.questions.values_list("pk", flat=True), None) == 2
    )
    passages.delete_passage(curator, study)
    passages.create_passage(curator, course, OTHER)  # takes the freed id
    questions.restore_version(curator, QuestionVersion.objects.get(question__slug="size", number=1))
    assert under(course)["size"].text == STUDY.text


@pytest.mark.parametrize("bring", [upload, merge])
def test_points_follow_the_parts_until_they_are_set(course, curator, bring):
    def worth(*points):
        return Content("", parts=tuple(Part(f"Find {n}.", each) for n, each in enumerate(points)))

    bring(curator, course, Entry(worth(1, 2), LABELS, "parts"))
    assert bring(curator, course, Entry(worth(1, 2), LABELS, "parts"))["changed_questions"] == 0
    bring(curator, course, Entry(worth(2, 2), LABELS, "parts"))
    question = course.questions.get(slug="parts")
    questions.revise_question(curator, question, worth(2, 3), question.version.labels)
    questions.revise_question(curator, question, worth(2, 3), replace(LABELS, points=10))
    questions.revise_question(curator, question, worth(1, 1), question.version.labels)
    assert [version.labels.points for version in question.versions.order_by("number")] == [3, 4, 5, 10, 10]


def test_minutes_and_statistics_count_what_is_asked():
    plain = Content("Find it.", "numerical", answer="4")
    long = replace(plain, passage=Passage("word " * 900))
    assert estimate_minutes(long, 2, 1) == estimate_minutes(plain, 2, 1) == 1.5
    assert estimate_minutes(replace(plain, parts=(Part("Speed?"), Part("Mass?"))), 2, 1) == 3
    one, renamed, reworded = (replace(plain, passage=p) for p in (STUDY, Passage(STUDY.text), LARGER))
    assert hash_wording_and_key(one) == hash_wording_and_key(replace(renamed, shuffle=False))
    assert hash_wording_and_key(one) != hash_wording_and_key(reworded)
