"""Ticking questions, and the paper that is made of them."""

from io import BytesIO

import pytest
from django.urls import reverse
from pypdf import PdfReader
from rest_framework.test import APIClient

from testbank.actions.bank import questions, ticks
from testbank.actions.papers import adjusting, finalising, hand_picking, replacements
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import Paper
from tests.support.builders import make_course, work

LIST = "/courses/CALC/questions/"
TICKED = "/courses/CALC/papers/ticked/"


def keys(course, ids):
    return [course.questions.get(slug=id).pk for id in ids.split()]


def tick(client, course, ids, how="tick"):
    return client.post(f"/courses/{course.code}/questions/ticks/", {how: keys(course, ids)}).json()


def list_ids(paper):
    return [item.version.question.slug for item in paper.items.all()]


def test_ticks_keep_their_order_and_are_private_to_a_person_and_a_course(web, course, curator, instructor):
    tick(web, course, "q9 q2")
    web.logout()
    web.force_login(curator)
    assert tick(web, course, "q5 q9")["ticked"] == ["q9", "q2", "q5"]
    assert tick(web, course, "q2", "untick")["ticked"] == ["q9", "q5"]
    assert 'aria-label="Select q9" checked' in web.get(LIST, {"topic": "limits"}).text
    assert "<span data-count>2</span>" in web.get(LIST, {"q": "nothing"}).text
    other = make_course("OTHER", 1)
    assert web.post(LIST + "ticks/", {"tick": [*keys(other, "q1"), "x"]}).json()["ticked"] == ["q9", "q5"]
    assert ticks.list_ticks(instructor, course) == ticks.list_ticks(curator, other) == []
    web.post(LIST, {"clear": ""})
    assert ticks.list_ticks(curator, course) == []


def test_too_many_ticks_are_refused_whole(web, course, monkeypatch):
    monkeypatch.setattr(ticks, "MAX_LENGTH", 2)
    tick(web, course, "q1")
    answer = tick(web, course, "q2 q3")
    assert answer["ticked"] == ["q1"]
    assert "You can tick 2 questions" in answer["refusal"]


def test_a_bulk_change_touches_only_this_page_and_an_export_takes_all(web, course, curator):
    tick(web, course, "q1 q2 q3")
    address = web.post(LIST, {"selected": keys(course, "q2"), "export": ""}).url
    assert "3 questions that you selected" in web.get(address).text
    web.post(LIST, {"selected": keys(course, "q2"), "label-rating": "hard"})
    web.post(LIST, {"selected": keys(course, "q3"), "label-rating": "easy", "keep_ticks": "on"})
    assert list(course.questions.values_list("rating", flat=True)[:3]) == ["", "hard", "easy"]
    assert ticks.list_ticks(curator, course) == ["q1", "q3"]


def test_an_instructor_orders_the_ticks_and_makes_a_paper(client, course, instructor):
    client.force_login(instructor)
    tick(client, course, "q9 q2 q5 q7")
    client.post(TICKED, {"id": "q5", "position": 1})
    client.post(TICKED, {"id": "q2", "do": "untick"})
    assert "from 1 to 3" in client.post(TICKED, {"id": "q5", "position": 9}, follow=True).text
    address = client.post(TICKED, {"do": "fill"}).url
    assert address == "/courses/CALC/papers/new/?include=q5&include=q9&include=q7"
    assert "at most 200 characters" in client.post(TICKED, {"do": "make", "title": "x" * 201}).text
    page = client.post(TICKED, {"do": "make", "selected": keys(course, "q1 q9")}, follow=True)
    paper = Paper.objects.get()
    assert list_ids(paper) == ["q5", "q9", "q7", "q1"]
    assert not any(words in page.text for words in ("Best possible", "best possible", "breaks", "is much"))
    assert ticks.list_ticks(instructor, course) == []
    pdf = PdfReader(BytesIO(client.get(f"/papers/{paper.pk}/key.pdf").getvalue()))
    assert "Exam" in pdf.pages[0].extract_text()


def test_it_is_a_normal_draft_that_breaks_no_rule(course, curator):
    paper = hand_picking.make_paper_of(curator, course, "Quiz", ["q8", "q1", "q4"])
    assert [item.points for item in paper.items.all()] == [4, 3, 3]
    assert (paper.hand_picked, paper.result["status"], paper.result["bound"]) == (True, "feasible", None)
    for id in ("q2", "q3"):
        adjusting.add_item(curator, paper, 1, course.questions.get(slug=id))
    assert paper.report["forms"][0]["broken"] == []
    for _ in range(3):
        adjusting.remove_item(curator, paper.items.last())
    better = replacements.find_replacements(curator, paper.items.first())[0].question
    adjusting.swap_item(curator, paper.items.first(), better)
    adjusting.set_scale(curator, paper, 100, {})
    finalising.finalise_paper(curator, paper)
    assert sum(item.points for item in paper.items.all()) == 100
    assert list_ids(paper) == [better.slug, "q1"]
    assert paper.report["forms"][0]["broken"] == []


def test_questions_that_are_not_ready_are_named_and_can_be_mended(web, course, curator):
    questions.create_question(curator, course, Content("Define it."), Labels(steps=3), "bare")
    retired, deleted = course.questions.all()[:2]
    questions.revise_question(curator, retired, *retired.version.state, "retired")
    tick(web, course, "q1 bare q2 q3")
    questions.delete_question(curator, deleted)
    for button in ("make", "fill"):
        page = web.post(TICKED, {"do": button}, follow=True).text
        assert "No paper was made yet" in page
        for reason in ("q1</a> is retired", "bare</a> lacks a topic and a Bloom level", "q2</a> is not in"):
            assert reason in page
    assert "Use them now with estimates" in page
    web.post(reverse("estimates", args=["CALC"]))
    assert work(course.jobs.get()).state == "done"
    web.post(TICKED, {"do": "untick", "id": ["q1", "q2"]})
    web.post(TICKED, {"do": "make"})
    assert list_ids(Paper.objects.get()) == ["bare", "q3"]


def test_the_api_makes_a_paper_or_names_every_fault(course, instructor):
    api, address = APIClient(), "/api/v1/courses/CALC/papers/hand-picked/"
    api.force_authenticate(instructor)
    questions.create_question(instructor, course, Content("Mine"), Labels(("limits",), 1, 1), "mine")
    refused = api.post(address, {"title": "T", "questions": ["q1", "mine", "no", "q1"]}, format="json")
    assert refused.status_code == 400
    assert "“mine” is a draft. “no” is not in the bank. “q1” is listed more than once." in refused.text
    with pytest.raises(Invalid, match="from 1 to 200"):
        hand_picking.make_paper_of(instructor, course, "T", [])
    assert not course.blueprints.exists()
    made = api.post(address, {"title": "T", "questions": ["q7", "q1"]}, format="json")
    read = api.get(made["Location"]).json()
    assert (made.status_code, read["state"], read["result"]["method"]) == (201, "done", "by_hand")
    assert read["result"]["forms"][0]["questions"] == ["q7", "q1"]
