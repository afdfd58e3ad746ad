"""Passages, and a question's passage, parts and shuffling."""

from tests.api.answers import CALC, read_refusal

PARTS = [{"text": "Find its speed.", "points": 2, "answer": "4", "lines": 0}, {"text": "Why?", "points": 3}]
QUESTION, RAMP = CALC + "questions/ball/", CALC + "passages/ramp/"


def test_a_passage_is_changed_at_its_own_address(api):
    assert api.post(CALC + "passages/", {"id": "ramp", "text": "A ball rolls."}).status_code == 201
    read = api.post(CALC + "questions/", {"id": "ball", "text": "", "parts": PARTS, "passage": "ramp"}).json()
    assert (read["points"], read["parts"][0], read["passage"]["text"]) == (5, PARTS[0], "A ball rolls.")
    assert api.put(QUESTION, read).json() == read
    edited = {"passage": read["passage"] | {"text": "A cube slides."}}
    assert "at its own address" in read_refusal(api.patch(QUESTION, edited))["message"]
    assert "no passage “slope”" in read_refusal(api.patch(QUESTION, {"passage": "slope"}))["message"]
    assert api.patch(RAMP, {"text": "A ball falls.", "version": 1}).json()["questions"] == ["ball"]
    assert api.patch(RAMP, {"title": "Late", "version": 1}).status_code == 409
    assert api.patch(QUESTION, {"passage": read["passage"]}).json()["passage"]["text"] == "A ball falls."
    assert api.post(CALC + "passage-versions/ramp/", {"restore": 1}).json()["version"] == 3
    assert api.delete(RAMP).status_code == 400
    assert api.patch(QUESTION, {"passage": None}).json()["passage"] is None
    assert api.delete(RAMP).status_code == 204


def test_a_put_from_an_older_program_keeps_what_it_does_not_know(api):
    new = {"parts": PARTS, "passage": {"text": "A ball rolls."}, "shuffle": False}
    before = api.post(CALC + "questions/", {"id": "ball", "text": "Look.", **new}).json()
    after = api.put(QUESTION, {"text": "Look again."}).json()
    assert after == before | {"text": "Look again.", "version": 2}
    assert (after["shuffle"], len(after["parts"]), bool(after["passage"]["id"])) == (False, 2, True)
    cleared = api.put(QUESTION, {"text": "Look.", "parts": [], "passage": None, "shuffle": None}).json()
    assert (cleared["parts"], cleared["passage"], cleared["shuffle"]) == ([], None, None)
