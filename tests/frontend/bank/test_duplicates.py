from datetime import timedelta

import pytest
from django.db.models import F

from frontend.templatetags.pages import format_seen
from testbank.actions.bank import duplicate_lookup, duplicates
from testbank.actions.bank.questions import create_question, delete_question, label_questions, revise_question
from testbank.content import Content, Labels
from tests.support.builders import make_paper, work

URL = "/courses/CALC/duplicates/"


@pytest.fixture
def pair(web, course, curator):
    copy = create_question(curator, course, Content("Please differentiate $x^2$"), Labels(), '"><script>x')
    assert "Looking for duplicates" in web.get(URL).text
    assert work(course.jobs.get()).state == "done"
    return course.questions.get(slug="q2"), copy


def decide(web, choice, *questions):
    return web.post(URL, {"do": choice, "seen": [format_seen(each) for each in questions]}, follow=True).text


def test_a_copy_is_shown_with_its_differences_and_deleted(web, course, pair):
    page = web.get(URL).text
    assert "1 likely pair" in page
    assert "<ins>Please differentiate</ins>" in page
    assert "<script>" not in page
    assert "Kept q2 and deleted" in decide(web, "delete", *pair)
    assert course.questions.count() == 12


def test_pairs_whose_answers_differ_come_last(web, course, curator):
    create_question(curator, course, Content("Differentiate $x^2$.", answer="$2$"), Labels())
    create_question(curator, course, Content("Now differentiate $x^3$.", answer="3x²"), Labels())
    web.get(URL)
    work(course.jobs.get())
    assert [each.first.slug for each in duplicate_lookup.list_open_pairs(course)] == ["q3", "q2"]
    assert web.get(URL).text.count("Their answers differ") == 1


@pytest.mark.parametrize("own", [True, False])
def test_a_used_question_is_retired(web, course, curator, instructor, pair, own):
    make_paper(curator if own else instructor, course, rules={"include": ["q2"]})
    assert ("Used on 1 paper" in web.get(URL).text) == own  # a colleague's draft paper is private
    assert "retired q2" in decide(web, "retire" if own else "delete", *reversed(pair))
    assert course.questions.get(slug="q2").status == "retired"
    assert not duplicate_lookup.list_open_pairs(course)


def test_different_outlasts_a_search_and_can_be_undone(web, course, pair):
    decide(web, "different", *pair)
    decide(web, "search")
    assert work(course.jobs.get()).state == "done"
    assert "No likely duplicates" in web.get(URL).text
    assert ">q2<" in web.get(URL + "?show=different").text
    assert "1 likely pair" in decide(web, "undo", *pair)


def test_two_curators_cannot_lose_both_questions(web, course, pair):
    decide(web, "retire", *pair)
    assert "Nothing was changed" in decide(web, "delete", *reversed(pair))
    assert course.questions.get(slug="q2").status == "ready"


def test_a_question_changed_since_it_was_seen_is_not_deleted(web, course, curator, pair):
    label_questions(curator, course, [pair[1].pk], steps=2)
    page = decide(web, "delete", *pair)
    assert "saved version 2 in the meantime" in page
    assert "1 likely pair" in page


def test_a_rewritten_question_drops_out_and_the_page_searches_again(web, course, curator, pair):
    revise_question(curator, pair[1], Content("Differentiate $x^3$"), Labels())
    assert "No pairs to decide on" in web.get(URL).text
    course.jobs.update(finished=F("finished") - timedelta(minutes=1))
    web.get(URL)
    work(course.jobs.get())
    assert [each.first.slug for each in duplicate_lookup.list_open_pairs(course)] == ["q3"]


def test_a_question_deleted_during_the_search_is_left_out(web, course, curator, pair, monkeypatch):
    compare = duplicates.find_near_pairs
    monkeypatch.setattr(
        duplicates, "find_near_pairs", lambda *given: delete_question(curator, pair[1]) or compare(*given)
    )
    decide(web, "search")
    assert (work(course.jobs.get()).state, list(duplicate_lookup.list_open_pairs(course))) == ("done", [])


def test_only_a_listed_pair_can_be_decided(web, course, pair):
    unlike = course.questions.get(slug="q5")
    for choice, questions in [
        ("delete", [pair[0], unlike]),
        ("different", [pair[0], unlike]),
        ("delete", []),
    ]:
        assert "Nothing was changed" in decide(web, choice, *questions)
    assert course.questions.count() == 13


def test_only_curators_get_in(client, instructor, outsider):
    for user, status in ((instructor, 403), (outsider, 404)):
        client.force_login(user)
        assert client.get(URL).status_code == client.post(URL, {"do": "search"}).status_code == status
