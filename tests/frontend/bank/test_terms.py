"""From term to term: copying, archiving and deleting courses, and finding papers. Pages and the API."""

from dataclasses import replace

import pytest
from rest_framework.test import APIClient

from testbank.actions.accounts.api_tokens import create_token
from testbank.actions.bank import passages, ticks
from testbank.actions.bank.courses import create_course, set_difficulty_source
from testbank.actions.bank.images import upload_image
from testbank.actions.bank.questions import create_question
from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.bank.topics import create_topic
from testbank.actions.bank.units import move_topics
from testbank.actions.imports.copying import copy_questions
from testbank.actions.papers.finalising import finalise_paper
from testbank.content import Content, Labels, Passage
from testbank.models import Course
from tests.api.answers import CALC, read_refusal
from tests.permissions.world import picture
from tests.support.builders import make_paper
from tests.support.result_builders import mark

LABELS = Labels(("limits",), bloom=2, steps=2)


@pytest.fixture
def api(client, curator):
    client.force_login(curator)
    return APIClient(headers={"Authorization": f"Token {create_token(curator, 'Tests')[1]}"})


@pytest.fixture
def figure(course, curator):
    """The name of an image that only the passage of the question "reading" shows."""
    name = upload_image(curator, course, picture("red"))
    passage = passages.create_passage(curator, course, Passage(f"![A graph](images/{name})", "graph"))
    create_question(
        curator, course, Content("Where?", answer="0", passage=passage.content), LABELS, "reading"
    )
    return name


def list_questions(course):
    return [
        (q.slug, q.status, q.review_note, q.version.state, q.version.html, q.version.passage_html)
        for q in course.questions.exclude(slug="unapproved")
    ]


def test_a_copy_has_the_bank_and_nothing_private(client, api, course, curator, instructor, figure):
    move_topics(curator, course, ["limits"], "Basics")
    set_difficulty_source(curator, course, "blended")
    passages.create_passage(curator, course, Passage("Not used yet.", "spare"))
    create_question(instructor, course, Content("Mine?"), LABELS, "unapproved", "draft")
    upload_image(instructor, course, picture("blue"))
    make_paper(curator, course)
    course.questions.filter(slug="q1").update(status="retired")
    course.questions.filter(slug="q2").update(status="draft", review_note="It has no key.")

    answer = client.post("/courses/CALC/copy/", {"code": "CALC 2027", "name": "Next"})

    assert answer.url == "/courses/CALC-2027/"
    copy = Course.objects.get(code="CALC-2027")
    assert load_topics(copy.pk) == load_topics(course.pk)
    assert list_questions(copy) == list_questions(course)
    assert (copy.questions.count(), copy.difficulty_source) == (13, "blended")
    assert [each.content for each in copy.passages.all()] == [each.content for each in course.passages.all()]
    assert [image.name for image in copy.images.all()] == [figure]
    assert [each.user for each in copy.memberships.all()] == [curator]
    assert (copy.papers.count(), copy.blueprints.count()) == (0, 0)
    assert "exists" in read_refusal(api.post(CALC + "copy/", {"code": "calc 2027"}, "json"))["message"]
    assert api.post("/api/v1/courses/CALC-2027/delete/", {"confirm": "CALC-2027"}, "json").status_code == 204
    assert (course.questions.count(), course.images.count()) == (14, 2)


def test_copied_questions_replace_none_and_come_once(api, course, curator, figure):
    other = create_course(curator, "PSY 101", "Psychology")
    create_topic(curator, other, course.topics.get(slug="limits").name.upper(), "t1")
    create_topic(curator, other, "Age limits", "limits")
    reading = course.questions.get(slug="reading").version
    own = create_question(
        curator, other, replace(reading.content, answer="1", passage=None), Labels(), "reading"
    )
    chained = course.questions.filter(tags__topic__slug="chain-rule").first().slug
    body = {"questions": ["reading", chained], "into": "PSY 101"}

    first, second = (api.post(CALC + "copy-questions/", body, "json").json() for _ in range(2))

    assert first["copied"] == {chained: chained, "reading": "reading-2"}
    assert course.topics.get(slug="chain-rule").name in first["new_topics"]
    assert (second["copied"], second["duplicates"]) == ({}, [chained, "reading"])
    copy = other.questions.get(slug="reading-2")
    assert (copy.status, copy.version.labels.topics, copy.version.content) == (
        "ready",
        ("t1",),
        reading.content,
    )
    assert other.questions.get(slug="reading").current == own.version
    assert [image.name for image in other.images.all()] == [figure]


def test_an_instructors_copies_wait_for_a_curator(client, course, curator, instructor):
    other = create_course(curator, "OTHER", "Another")
    client.force_login(instructor)
    ticks.tick_questions(instructor, course, [course.questions.get(slug="q1").pk])
    assert "no other course" in client.post("/courses/CALC/questions/copy/", {"into": "OTHER"}).text
    assert not other.questions.exists()
    other.memberships.create(user=instructor)
    assert "1 ticked question," in client.get("/courses/CALC/questions/copy/").text

    page = client.post("/courses/CALC/questions/copy/", {"into": "OTHER"}, follow=True).text

    assert "for a curator to approve" in page
    assert "were left off" in page
    assert [(q.status, q.drafted_by) for q in other.questions.all()] == [("proposed", instructor)]
    assert not other.topics.exists()
    assert copy_questions(curator, course, ["q1"], other).duplicates == ["q1"]


def test_an_archived_course_leaves_the_main_list_and_still_works(client, api, course):
    home = client.post("/courses/CALC/archive/", follow=True)
    assert (home.context["courses"], home.context["archived"]) == ([], [course])
    assert "This course is archived" in client.get("/courses/CALC/").text
    assert api.put(CALC, {"code": "CALC", "name": "Calculus"}, "json").json()["archived"] is True
    assert api.get(CALC + "questions/").json()["count"] == 12
    client.post("/courses/CALC/archive/", {"unarchive": ""})
    assert client.get("/").context["courses"] == [course]
    assert api.patch(CALC, {"archived": True}, "json").json()["archived"] is True


def test_deleting_needs_the_code_and_no_papers(client, api, course, curator):
    create_course(curator, "PSY 101", "Psychology")
    assert "to delete it" in client.post("/courses/PSY-101/delete/", {"confirm": "CALC"}).text
    assert client.post("/courses/PSY-101/delete/", {"confirm": "psy 101"}).url == "/"
    paper = make_paper(curator, course)
    assert "Delete those papers first" in client.get("/courses/CALC/delete/").text
    finalise_paper(curator, paper)
    assert "archive" in read_refusal(api.post(CALC + "delete/", {"confirm": "CALC"}, "json"))["message"]
    assert list(Course.objects.all()) == [course]


def test_a_code_may_be_typed_with_a_space(client, api, curator):
    assert client.post("/", {"code": " PSY  101 ", "name": "Psychology"}).url == "/courses/PSY-101/"
    assert client.get("/courses/PSY 101/").status_code == 200
    renamed = api.put("/api/v1/courses/PSY 101/", {"code": "PSY 101", "name": "Minds"}, "json")
    assert renamed.json()["code"] == "PSY-101"
    curator.is_superuser = curator.is_staff = True
    curator.save()
    client.post("/admin/testbank/course/add/", {"code": "PSY 102", "name": "More"})
    assert Course.objects.filter(code="PSY-102").exists()


def test_papers_are_found_by_title_and_stage(client, api, course, curator, instructor):
    make_paper(curator, course, "Épreuve (1)")
    mark(curator, make_paper(curator, course, "Final épreuve"))
    make_paper(instructor, course, "A private épreuve")
    for query, titles in {
        "search=ÉPREUVE": ["Final épreuve", "Épreuve (1)"],
        "search=(1+épreuve": ["Épreuve (1)"],
        "stage=draft&other=ignored": ["Épreuve (1)"],
        "stage=finalised": ["Final épreuve"],
        "stage=marked": ["Final épreuve"],
        "search=final&stage=draft": [],
    }.items():
        page = client.get(f"/courses/CALC/?{query}")
        assert [paper.title for paper in page.context["papers"]] == titles
        assert "Search papers" in page.text
        for address in (CALC + "papers/", "/api/v1/papers/"):
            assert [paper["title"] for paper in api.get(f"{address}?{query}").json()["results"]] == titles
    assert "stage" in read_refusal(api.get("/api/v1/papers/?stage=lost"))["fields"]
    assert not client.get("/courses/CALC/?search=%00").context["papers"]
