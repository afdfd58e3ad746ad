from tests.api.answers import CALC, finish, queries_for, refused
from tests.support.builders import BLUEPRINT, make_paper


def seen(question):
    return {name: question[name] for name in ("id", "version", "status")}


def test_suggestions_are_read_and_accepted(api, course):
    for n in range(3):
        api.post(CALC + "questions/", {"id": f"u{n}", "text": f"Find the limit of $x + {n}$."})
    assert api.get(CALC + "questions/?labelled=false").json()["count"] == 3
    assert api.get(CALC + "suggestions/run/").json() == {"job": None, "current": False}
    job = api.post(CALC + "suggestions/run/").json()["job"]["id"]
    finish()
    assert api.get(CALC + "suggestions/run/").json()["current"]
    assert queries_for(api, CALC + "suggestions/?page_size=1") == queries_for(api, CALC + "suggestions/")
    first, second, _ = api.get(CALC + "suggestions/").json()["results"]
    chosen = [first | {"topic": "chain-rule"}, second | {"version": 9}]
    assert api.post(CALC + "suggestions/accept/", {"suggestions": chosen}).json() == {"done": 1}
    assert api.get(f"{CALC}questions/{first['question']}/").json()["topics"] == ["chain-rule"]
    refused(api.post(CALC + "suggestions/accept/", {"suggestions": [second | {"topic": "nope"}]}))
    refused(api.post(CALC + "suggestions/accept-all/", {"job": job + 1, "confidence": 0}))
    assert api.post(CALC + "suggestions/accept-all/", {"job": job, "confidence": 0}).json() == {"done": 2}
    assert not course.questions.filter(labelled=False).exists()


def test_labels_and_statuses_in_bulk(api, course):
    stale = seen(api.get(CALC + "questions/q2/").json())
    labels = {"topics": ["limits"], "bloom": "Create"}
    assert list(refused(api.post(CALC + "labels/", {"questions": ["q1", "x"], **labels}))["fields"]) == [
        "questions"
    ]
    refused(api.post(CALC + "labels/", {"questions": ["q1"]}))
    assert api.post(CALC + "labels/", {"questions": ["q1", "q2"], **labels}).json() == {"done": 2}
    assert api.post(CALC + "labels/", {"questions": ["q1", "q2"], **labels}).json() == {"done": 0}
    fresh = api.get(CALC + "questions/q1/").json()
    assert (fresh["topics"], fresh["bloom"], fresh["steps"]) == (["limits"], 6, 2)
    outcome = api.post(CALC + "statuses/", {"questions": [seen(fresh), stale], "status": "retired"}).json()
    assert (outcome["done"], len(outcome["refused"])) == (1, 1)
    assert course.questions.get(status="retired").slug == "q1"


def test_a_version_is_restored(api):
    before = api.get(CALC + "questions/q1/").json()
    api.patch(CALC + "questions/q1/", {"text": "Changed"})
    versions = CALC + "question-versions/q1/"
    refused(api.post(versions, {"restore": 1, "version": 1}), 409)
    assert list(refused(api.post(versions, {"restore": 2**62}))["fields"]) == ["restore"]
    assert api.post(versions, {"restore": 1, "version": 2}).json() == before | {"version": 3}


def test_usage_does_not_show_a_colleagues_paper(api, api_as, course, instructor):
    paper = make_paper(instructor, course)
    address = f"{CALC}question-usage/{paper.forms[0]['questions'][0]}/"
    [use] = api_as(instructor).get(address).json()["results"]
    assert (use["id"], use["title"], use["version"]) == (paper.pk, "Midterm", 1)
    assert api.get(address).json()["count"] == 0


def test_duplicates_are_found_and_settled(api, course):
    for id, text in (
        ("a", "State the mean value theorem for integrals"),
        ("b", "Why is the sky blue by day"),
    ):
        for copy, ending in (("1", "."), ("2", "!")):
            api.post(CALC + "questions/", {"id": id + copy, "text": text + ending})
    assert api.post(CALC + "duplicates/run/").status_code == 202
    finish()
    listed = CALC + "duplicates/"
    assert queries_for(api, listed + "?page_size=1") == queries_for(api, listed)
    pairs = {pair["first"]["id"]: pair for pair in api.get(listed).json()["results"]}
    assert api.patch(f"{listed}{pairs['a1']['id']}/", {"different": True}).json()["different"]
    assert api.get(listed + "?different=true").json()["count"] == 1
    keep, kept, other = (
        f"{listed}{pairs['b1']['id']}/keep/",
        seen(pairs["b1"]["second"]),
        seen(pairs["b1"]["first"]),
    )
    refused(api.post(keep, {"kept": kept, "other": kept}))
    done = api.post(keep, {"kept": kept, "other": other, "delete": True}).json()
    assert done == {"message": "Kept b2 and deleted b1."}
    assert not course.questions.filter(slug="b1").exists()


def test_only_curators_curate(api_as, instructor, outsider):
    for user, status in ((instructor, 403), (outsider, 404)):
        api = api_as(user)
        for route in ("suggestions/", "suggestions/run/", "duplicates/", "duplicates/run/"):
            refused(api.get(CALC + route), status)
        for route in ("labels/", "suggestions/run/", "suggestions/accept/", "duplicates/1/keep/"):
            refused(api.post(CALC + route), status)
        refused(api.post(CALC + "question-versions/q1/", {"restore": 1}), status)
        retiring = {"questions": [{"id": "q1", "version": 1, "status": "ready"}], "status": "retired"}
        refused(api.post(CALC + "statuses/", retiring), status)


def test_health_counts_the_bank(api):
    api.post(CALC + "questions/", {"text": "Unlabelled"})
    health = api.get(CALC + "health/").json()
    assert [health[name] for name in ("total", "ready", "drafts", "unlabelled")] == [13, 12, 1, 1]
    assert {"id": "limits", "ready": [2, 0, 0, 2, 0, 0]} in health["topics"]


def test_a_survey_counts_and_every_preset_gives_a_paper(api):
    scoped = {"length": 4, "difficulty": 0.5, "scope": ["limits"]}
    assert api.post(CALC + "survey/", {"blueprint": scoped}).json()["topic_counts"] == {"limits": 4}
    for preset in api.get("/api/v1/presets/").json()["results"]:
        blueprint = api.post(CALC + "survey/", {"preset": preset["id"]}).json()["blueprint"]
        assert (blueprint["length"], blueprint["weights"]) == (min(12, preset["length"]), preset["weights"])
        address = api.post(CALC + "papers/", {"title": "T", "blueprint": blueprint})["Location"]
        finish()
        assert api.get(address).json()["state"] == "done"


def test_no_odd_value_breaks_a_preset(api):
    odd = (None, True, "limits", -1, 2.0, 2**62, [[]], {"x": []})
    changes = [
        {name: value} for name in ("key_topics", "length", "forms", "rules", "weights") for value in odd
    ]
    changes += [{"rules": {name: value}} for name in ("max_per_topic", "min_per_key_topic") for value in odd]
    for change in changes:
        response = api.post(CALC + "survey/", {"preset": "quiz", "blueprint": BLUEPRINT | change})
        assert response.status_code in (200, 400), change
