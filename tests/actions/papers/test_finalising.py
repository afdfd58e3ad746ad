import pytest
from django.core.exceptions import PermissionDenied

from testbank.actions.bank.loading import build_bank, load_bank
from testbank.actions.imports.bank_files import import_course
from testbank.actions.papers import assembling, managing
from testbank.actions.papers.finalising import finalise_paper
from testbank.actions.papers.sharing import share_paper
from testbank.content import Choice, Content, Entry, Labels
from testbank.errors import Invalid
from testbank.models import Paper
from tests.support.builders import BLUEPRINT, TOPICS, make_paper, work


def ages(course, reader):
    return {q.id: q.papers_ago for q in load_bank(course, reader).bank.questions if q.papers_ago}


def test_only_finalised_papers_count_as_use_whoever_shared_them(course, instructor, curator):
    first = make_paper(instructor, course)
    assert ages(course, instructor) == {}
    finalise_paper(instructor, first)
    share_paper(instructor, first, "curator")
    second = make_paper(curator, course, rules={"not_in_last": 1})
    finalise_paper(curator, second)
    older, newer = (paper.forms[0]["questions"] for paper in (first, second))
    assert ages(course, curator) == dict.fromkeys(older, 2) | dict.fromkeys(newer, 1)
    assert len(ages(course, curator)) == 8


def test_every_form_is_used_but_only_the_picked_alternative(course, instructor):
    paper = make_paper(instructor, course, alternatives=3)
    managing.pick_alternative(instructor, paper, 2)
    finalise_paper(instructor, paper)
    assert set(ages(course, instructor)) == set(paper.forms[1]["questions"])
    finalise_paper(instructor, make_paper(instructor, course, forms=3))
    assert list(ages(course, instructor).values()) == [1] * 12


def test_a_finalised_paper_is_fixed_even_for_a_stale_copy(course, instructor, curator):
    paper = make_paper(instructor, course)
    with pytest.raises(PermissionDenied):
        finalise_paper(curator, paper)
    changes = [(managing.change_paper, "New", None), (managing.delete_paper,), (finalise_paper,)]
    copies = [Paper.objects.get() for _ in changes]
    finalise_paper(instructor, paper)
    for (action, *arguments), copy in zip(changes, copies, strict=True):
        with pytest.raises(Invalid, match="is finalised"):
            action(instructor, copy, *arguments)
    assert Paper.objects.get().title == "Midterm"


def test_a_paper_without_questions_cannot_be_finalised(course, instructor):
    with pytest.raises(Invalid, match="no questions"):
        finalise_paper(instructor, assembling.request_paper(instructor, course, "Quiz", BLUEPRINT))


def test_another_paper_does_not_return_to_an_earlier_one(course, instructor):
    paper, seen = make_paper(instructor, course), set()
    for _ in range(2):
        seen |= set(paper.forms[0]["questions"])
        paper = assembling.request_another(instructor, paper)
        work(paper.job)
        paper.refresh_from_db()
        assert len(seen.intersection(paper.forms[0]["questions"])) <= 1


def test_the_engine_reads_the_same_wording_from_files_and_database(db, django_assert_num_queries):
    content = Content("Pick one.", "multiple_choice", (Choice("12", True), Choice("13")), solution="Hidden")
    bank = [Entry(content, Labels(("limits",), 1, 1), id="q")]
    course = import_course("ONE", TOPICS, bank)[0]
    assert load_bank(course).bank.questions[0].text == "Pick one.\n12\n13"
    with django_assert_num_queries(1):
        assert load_bank(course).bank.questions == build_bank(TOPICS, bank).questions
