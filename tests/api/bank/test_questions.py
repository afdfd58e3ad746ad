"""Courses, topics and questions."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.api.answers import CALC, read_refusal
from tests.support.builders import BLUEPRINT, make_course

QUESTIONS = CALC + "questions/"


def test_courses_and_topics(api):
    make_course("OTHER", 1)
    assert api.post("/api/v1/courses/", {"code": "A.1", "name": "Algebra"}).status_code == 201
    assert api.patch("/api/v1/courses/A.1/", {"description": "Rings"}).status_code == 200
    assert api.get("/api/v1/courses/").json()["results"] == [
        {
            "code": "A.1",
            "name": "Algebra",
            "description": "Rings",
            "difficulty_source": "formula",
            "archived": False,
        },
        {
            "code": "CALC",
            "name": "Calculus",
            "description": "",
            "difficulty_source": "formula",
            "archived": False,
        },
    ]
    topic = {"id": "1.2 a/b", "name": "Rates", "prerequisites": ["limits"], "unit": ""}
    assert api.post(CALC + "topics/", topic).json() == topic
    assert api.patch(CALC + "topics/1.2%20a/b/", {"name": "R"}).json() == topic | {"name": "R"}
    assert api.put(CALC + "topics/1.2%20a/b/", {"name": "R"}).json()["prerequisites"] == []
    cycle = read_refusal(api.patch(CALC + "topics/limits/", {"prerequisites": ["chain-rule"]}))["message"]
    assert all(name in cycle for name in ("Limits", "Derivatives", "Chain rule"))


def test_a_question_is_written_read_back_and_versioned(api):
    sent = {"id": "a/versions", "text": "Pick", "choices": ["x", "y"], "answer": "B", "bloom": "Apply"}
    made = api.post(QUESTIONS, sent).json()
    assert (made["type"], made["bloom"], made["status"]) == ("multiple_choice", 3, "draft")
    assert made["choices"] == [{"text": "x", "correct": False}, {"text": "y", "correct": True}]
    address = QUESTIONS + "a/versions/"
    assert api.put(address, made).json() == made
    changed = api.patch(address, {"answer": "x", "version": 1}).json()
    assert [choice["correct"] for choice in changed["choices"]] == [True, False]
    assert read_refusal(api.patch(address, {"text": "Late", "version": 1}), 409)["code"] == "edited_meanwhile"
    versions = api.get(CALC + "question-versions/a/versions/").json()["results"]
    assert [(each["version"], each["text"]) for each in versions] == [(2, "Pick"), (1, "Pick")]


def test_filters_and_constant_queries(api, curator, course):
    make_course("OTHER")
    for query, ids in {
        "topic=limits": "q3 q6 q9 q12",
        "bloom=remember&status=ready": "q6 q12",
        "search=q11": "q11",
        "type=essay": "",
        "page_size=2&page=2": "q3 q4",
    }.items():
        assert [row["id"] for row in api.get(f"{QUESTIONS}?{query}").json()["results"]] == ids.split()
    for query in ("topic=nope", "bloom=9", "colour=red", "page_size=0", "search=%00"):
        assert list(read_refusal(api.get(f"{QUESTIONS}?{query}"))["fields"]) == [query.split("=")[0]]
    for _ in range(2):
        api.post(CALC + "papers/", {"title": "T", "blueprint": BLUEPRINT})
    for rows in ("questions", "topics", "papers"):
        counts = []
        for size in (1, 50):
            with CaptureQueriesContext(connection) as queries:
                assert api.get(f"{CALC}{rows}/?page_size={size}").json()["count"] > 1
            counts.append(len(queries))
        assert counts[0] == counts[1]
