import io

import pytest
from django.core.exceptions import PermissionDenied
from pypdf import PdfReader

from testbank.actions.bank.courses import create_course
from testbank.actions.papers.assembling import request_paper
from testbank.actions.papers.managing import delete_paper
from testbank.actions.printouts.downloads import build_download
from testbank.errors import Invalid
from testbank.models import Blueprint, Job, Paper
from tests.support.builders import BLUEPRINT, make_paper


def rows():
    return [model.objects.count() for model in (Paper, Blueprint, Job)]


def test_a_paper_holds_the_engines_questions_in_order(course, instructor):
    paper = make_paper(instructor, course)
    assert (paper.job.state, paper.result["status"]) == ("done", "optimal")
    assert [item.version.question.slug for item in paper.items.all()] == paper.result["forms"][0]["questions"]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"key_topics": ["ghost"]}, "key_topics"),
        ({"difficulty": 1.5}, "difficulty"),
        ({"weights": dict.fromkeys(["emphasis", "coverage", "bloom", "difficulty"], 0)}, "weights"),
        ({"length": 13}, "length"),
    ],
)
def test_a_bad_blueprint_names_its_field_and_saves_nothing(course, instructor, change, field):
    with pytest.raises(Invalid) as refusal:
        request_paper(instructor, course, "Quiz", BLUEPRINT | change)
    assert (list(refusal.value.errors), rows()) == ([field], [0, 0, 0])


def test_an_empty_bank_is_refused(instructor):
    empty = create_course(instructor, "EMPTY", "Nothing yet")
    with pytest.raises(Invalid, match="bank"):
        request_paper(instructor, empty, "Quiz", {"length": 1, "difficulty": 0.5})


def test_rules_that_cannot_be_met_fail_in_words(course, instructor):
    paper = make_paper(instructor, course, rules={"max_per_topic": 1})
    assert (paper.job.state, paper.result["status"]) == ("failed", "infeasible")
    assert paper.result["conflicts"][0]["message"] in paper.job.error


def test_only_a_member_may_ask(course, outsider):
    with pytest.raises(PermissionDenied):
        request_paper(outsider, course, "Quiz", BLUEPRINT)


def test_deleting_a_paper_leaves_nothing(course, instructor):
    delete_paper(instructor, make_paper(instructor, course))
    assert rows() == [0, 0, 0]


def test_a_title_is_text_on_the_page_and_safe_as_a_file_name(course, instructor):
    file = build_download(make_paper(instructor, course, title='../"Quiz" #1'), "paper.pdf", {})
    assert file.name == "Quiz 1.pdf"
    assert '../"Quiz" #1' in PdfReader(io.BytesIO(file.data)).pages[0].extract_text()
