from io import BytesIO

import pytest
from django.core.management import call_command
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from testbank.models import Paper
from tests.support.builders import BLUEPRINT, make_course, make_paper, work

CALC = "/api/v1/courses/CALC/"
QUESTIONS = CALC + "questions/"


def refused(response, status=400):
    assert response.status_code == status, response.content
    error = response.json()["error"]
    assert set(error) == {"code", "message", "fields"}
    assert error["message"]
    return error


def test_courses_and_topics(api):
    make_course("OTHER", 1)
    assert api.post("/api/v1/courses/", {"code": "A.1", "name": "Algebra"}).status_code == 201
    assert api.patch("/api/v1/courses/A.1/", {"description": "Rings"}).status_code == 200
    assert api.get("/api/v1/courses/").json()["results"] == [
        {"code": "A.1", "name": "Algebra", "description": "Rings", "difficulty_source": "formula"},
        {"code": "CALC", "name": "Calculus", "description": "", "difficulty_source": "formula"},
    ]
    topic = {"id": "1.2 a/b", "name": "Rates", "prerequisites": ["limits"]}
    assert api.post(CALC + "topics/", topic).json() == topic
    assert api.patch(CALC + "topics/1.2%20a/b/", {"name": "R"}).json() == topic | {"name": "R"}
    assert api.put(CALC + "topics/1.2%20a/b/", {"name": "R"}).json()["prerequisites"] == []
    cycle = refused(api.patch(CALC + "topics/limits/", {"prerequisites": ["chain-rule"]}))["message"]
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
    assert refused(api.patch(address, {"text": "Late", "version": 1}), 409)["code"] == "edited_meanwhile"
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
        assert list(refused(api.get(f"{QUESTIONS}?{query}"))["fields"]) == [query.split("=")[0]]
    for _ in range(2):
        api.post(CALC + "papers/", {"title": "T", "blueprint": BLUEPRINT})
    for rows in ("questions", "topics", "papers"):
        counts = []
        for size in (1, 50):
            with CaptureQueriesContext(connection) as queries:
                assert api.get(f"{CALC}{rows}/?page_size={size}").json()["count"] > 1
            counts.append(len(queries))
        assert counts[0] == counts[1]


def test_a_paper_from_request_to_download(api):
    response = api.post(CALC + "papers/", {"title": 'Mid/"term"', "blueprint": BLUEPRINT})
    paper = Paper.objects.get()
    assert (response.status_code, response.json()) == (202, {"id": paper.pk, "state": "queued"})
    address = response["Location"]
    assert refused(api.get(address + "paper.pdf", HTTP_ACCEPT="application/pdf"), 409)["code"] == "not_ready"
    work(paper.job)
    done = api.patch(address, {"date": "2030-01-02"}).json()
    assert (done["state"], done["date"], done["result"]["status"]) == ("done", "2030-01-02", "optimal")
    assert list(refused(api.patch(address, {"seed": 5}))["fields"]) == ["seed"]
    for kind, name in (("paper.pdf", "Mid term.pdf"), ("key.pdf", "Mid term - key.pdf")):
        file = api.get(address + kind, HTTP_ACCEPT="application/pdf")
        assert file["Content-Disposition"] == f'attachment; filename="{name}"'
        assert "Calculus" in PdfReader(BytesIO(file.getvalue())).pages[0].extract_text()
    assert api.delete(address).status_code == 204
    address = api.post(CALC + "papers/", {"title": "T", "blueprint": BLUEPRINT})["Location"]
    assert api.post(address + "cancel/").json()["state"] == "cancelled"
    assert list(Paper.objects.values_list("title", flat=True)) == ["T"]


def test_who_may_see_and_change(api, api_as, client, course, instructor, outsider):
    paper = f"/api/v1/papers/{make_paper(instructor, course).pk}/"
    for address in (paper, paper + "key.pdf"):
        refused(api.get(address), 404)
    refused(api.delete(paper), 404)
    refused(api.post(paper + "cancel/"), 404)
    assert api.get("/api/v1/papers/").json()["count"] == 0
    for ending in ("", "topics/", "questions/", "questions/q1/", "question-versions/q1/", "papers/"):
        refused(api_as(outsider).get(CALC + ending), 404)
        refused(client.get(CALC + ending), 401)
    refused(api_as(instructor).patch(QUESTIONS + "q1/", {"text": "Mine"}), 403)
    client.force_login(instructor)
    assert client.get(paper).json()["state"] == "done"


def test_bad_input_is_named_and_saves_nothing(api, course):
    for name, value in (("bloom", 9), ("topics", ["nope"]), ("colour", 1), ("points", "nan"), ("id", "q1")):
        assert list(refused(api.post(QUESTIONS, {"text": "T", name: value}))["fields"]) == [name]
    zeros = dict.fromkeys(("emphasis", "coverage", "bloom", "difficulty"), 0)
    for name, value in (("difficulty", 1.5), ("weights", zeros), ("length", 13), ("key_topics", ["nope"])):
        order = {"title": "T", "blueprint": BLUEPRINT | {name: value}}
        assert list(refused(api.post(CALC + "papers/", order))["fields"]) == [name]
    api.post("/api/v1/courses/", {"code": "EMPTY", "name": "Empty"})
    empty = api.post(
        "/api/v1/courses/EMPTY/papers/", {"title": "T", "blueprint": {"length": 1, "difficulty": 1}}
    )
    assert "question" in refused(empty)["message"]
    for body in ("{", "[]", "null", "[" * 100_000, b"\xff"):
        assert refused(api.post(QUESTIONS, body, content_type="application/json"))["code"] == "parse_error"
    for address in ("/api/v2/", QUESTIONS + "%00/", f"/api/v1/papers/{10**30}/", QUESTIONS + "?page=9"):
        refused(api.get(address), 404)
    refused(api.delete(CALC), 405)
    assert (course.questions.count(), Paper.objects.count()) == (12, 0)


def test_no_odd_value_is_a_server_error(api):
    values = [
        '"\\u0000"',
        '"\\ud800"',
        "1e999",
        "NaN",
        "9" * 400,
        f'"{"9" * 400}"',
        "true",
        "null",
        "[[]]",
        "{}",
    ]
    question = "id text type choices answer gaps topics bloom steps points source status version"
    for address, valid, names in (
        (QUESTIONS, '"text": ""', question),
        (CALC + "topics/", '"name": "T"', "id name prerequisites"),
        (CALC + "papers/", '"title": "T", "blueprint": {}', "title blueprint date method seed"),
    ):
        for name in names.split():
            for value in values:
                body = f'{{{valid}, "{name}": {value}}}'
                send, to = (api.patch, address + "q1/") if address == QUESTIONS else (api.post, address)
                response = send(to, body.replace('"text": "", ', ""), content_type="application/json")
                assert response.status_code < 500, body


def test_the_schema_is_valid(api, client, tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yml")
    assert "/api/v1/papers/{id}/key.pdf" in client.get("/api/v1/schema/").json()["paths"]


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL is asked on another connection")
def test_health_follows_the_database(client, db):
    def down(*query):
        raise OperationalError("gone")

    with connection.execute_wrapper(down):
        assert refused(client.get("/healthz"), 503)["code"] == "unavailable"
    no_worker = {"status": "degraded", "database": "ok", "broker": "ok", "worker": "down"}
    assert client.get("/healthz").json() == no_worker


def test_odd_blueprint_values_are_refused(api):
    fields = "key_topics length length_mode difficulty bloom_mix weights load_weights scope rules forms"
    for name in fields.split():
        for value in (True, "x", -1, 2**62, [[]], [{}] * 6, {"x": []}):
            order = {"title": "T", "blueprint": BLUEPRINT | {name: value}}
            assert name in refused(api.post(CALC + "papers/", order))["message"], order
