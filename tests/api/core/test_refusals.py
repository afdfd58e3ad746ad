"""What every area's routes do with strangers and with bad input."""

from testbank.models import Paper
from tests.api.answers import CALC, read_refusal
from tests.support.builders import BLUEPRINT, make_paper

QUESTIONS = CALC + "questions/"


def test_who_may_see_and_change(api, api_as, client, course, instructor, outsider):
    paper = f"/api/v1/papers/{make_paper(instructor, course).pk}/"
    for address in (paper, paper + "key.pdf"):
        read_refusal(api.get(address), 404)
    read_refusal(api.delete(paper), 404)
    read_refusal(api.post(paper + "cancel/"), 404)
    assert api.get("/api/v1/papers/").json()["count"] == 0
    for ending in ("", "topics/", "questions/", "questions/q1/", "question-versions/q1/", "papers/"):
        read_refusal(api_as(outsider).get(CALC + ending), 404)
        read_refusal(client.get(CALC + ending), 401)
    read_refusal(api_as(instructor).patch(QUESTIONS + "q1/", {"text": "Mine"}), 403)
    client.force_login(instructor)
    assert client.get(paper).json()["state"] == "done"


def test_bad_input_is_named_and_saves_nothing(api, course):
    for name, value in (("bloom", 9), ("topics", ["nope"]), ("colour", 1), ("points", "nan"), ("id", "q1")):
        assert list(read_refusal(api.post(QUESTIONS, {"text": "T", name: value}))["fields"]) == [name]
    zeros = dict.fromkeys(("emphasis", "coverage", "bloom", "difficulty"), 0)
    for name, value in (("difficulty", 1.5), ("weights", zeros), ("length", 13), ("key_topics", ["nope"])):
        order = {"title": "T", "blueprint": BLUEPRINT | {name: value}}
        assert list(read_refusal(api.post(CALC + "papers/", order))["fields"]) == [name]
    api.post("/api/v1/courses/", {"code": "EMPTY", "name": "Empty"})
    empty = api.post(
        "/api/v1/courses/EMPTY/papers/", {"title": "T", "blueprint": {"length": 1, "difficulty": 1}}
    )
    assert "question" in read_refusal(empty)["message"]
    for body in ("{", "[]", "null", "[" * 100_000, b"\xff"):
        assert (
            read_refusal(api.post(QUESTIONS, body, content_type="application/json"))["code"] == "parse_error"
        )
    for address in ("/api/v2/", QUESTIONS + "%00/", f"/api/v1/papers/{10**30}/", QUESTIONS + "?page=9"):
        read_refusal(api.get(address), 404)
    read_refusal(api.delete(CALC), 405)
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


def test_odd_blueprint_values_are_refused(api):
    fields = "key_topics length length_mode difficulty bloom_mix weights load_weights scope rules forms"
    for name in fields.split():
        for value in (True, "x", -1, 2**62, [[]], [{}] * 6, {"x": []}):
            order = {"title": "T", "blueprint": BLUEPRINT | {name: value}}
            assert name in read_refusal(api.post(CALC + "papers/", order))["message"], order
