from tests.api.answers import CALC


def test_proposing_reviewing_and_deleting(api_as, curator, instructor):
    theirs, ours = api_as(instructor), api_as(curator)
    sent = {"id": "new", "text": "Why?", "topics": ["limits"], "bloom": 1, "steps": 1}
    assert theirs.post(CALC + "questions/", sent | {"status": "ready"}).status_code == 403
    assert theirs.post(CALC + "questions/", sent).json()["status"] == "draft"
    assert theirs.patch(CALC + "questions/new/", {"status": "proposed"}).json()["status"] == "proposed"
    stale = {"status": "retired", "from_status": "draft"}
    assert ours.patch(CALC + "questions/new/", stale).status_code == 409
    proposal = theirs.post(CALC + "proposals/", {"question": "q1", "text": "Better"}).json()
    assert ours.get(CALC + "proposals/").json()["results"] == [proposal]
    assert ours.get(CALC + "questions/q1/").json()["version"] == 1

    decision = {
        "decision": "approve",
        "questions": [{"id": "new", "version": 1}],
        "proposals": [proposal["id"]],
    }
    assert theirs.post(CALC + "reviews/", decision).status_code == 403
    assert ours.post(CALC + "reviews/", decision).json() == {"done": 2, "refused": []}
    assert ours.get(CALC + "questions/q1/").json()["text"] == "Better"
    assert theirs.delete(CALC + "questions/new/").status_code == 403
    assert ours.delete(CALC + "questions/new/").status_code == 204
    assert ours.get(CALC + "questions/new/").status_code == 404
