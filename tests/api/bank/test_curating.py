from tests.api.answers import CALC, count_queries, finish_jobs, read_refusal
from tests.support.builders import make_paper


def describe_as_seen(question):
    return {name: question[name] for name in ("id", "version", "status")}


def test_suggestions_are_read_and_accepted(api, course):
    for n in range(3):
        api.post(CALC + "questions/", {"id": f"u{n}", "text": f"Find the limit of $x + {n}$."})
    assert api.get(CALC + "questions/?labelled=false").json()["count"] == 3
    assert api.get(CALC + "suggestions/run/").json() == {"job": None, "current": False}
    job = api.post(CALC + "suggestions/run/").json()["job"]["id"]
    finish_jobs()
    assert api.get(CALC + "suggestions/run/").json()["current"]
    assert count_queries(api, CALC + "suggestions/?page_size=1") == count_queries(api, CALC + "suggestions/")
    first, second, _ = api.get(CALC + "suggestions/").json()["results"]
    chosen = [first | {"topic": "chain-rule"}, second | {"version": 9}]
    assert api.post(CALC + "suggestions/accept/", {"suggestions": chosen}).json() == {"done": 1}
    assert api.get(f"{CALC}questions/{first['question']}/").json()["topics"] == ["chain-rule"]
    read_refusal(api.post(CALC + "suggestions/accept/", {"suggestions": [second | {"topic": "nope"}]}))
    read_refusal(api.post(CALC + "suggestions/accept-all/", {"job": job + 1, "confidence": 0}))
    assert api.post(CALC + "suggestions/accept-all/", {"job": job, "confidence": 0}).json() == {"done": 2}
    assert not course.questions.filter(labelled=False).exists()


def test_labels_and_statuses_in_bulk(api, course):
    stale = describe_as_seen(api.get(CALC + "questions/q2/").json())
    labels = {"topics": ["limits"], "bloom": "Create"}
    assert list(read_refusal(api.post(CALC + "labels/", {"questions": ["q1", "x"], **labels}))["fields"]) == [
        "questions"
    ]
    read_refusal(api.post(CALC + "labels/", {"questions": ["q1"]}))
    assert api.post(CALC + "labels/", {"questions": ["q1", "q2"], **labels}).json() == {"done": 2}
    assert api.post(CALC + "labels/", {"questions": ["q1", "q2"], **labels}).json() == {"done": 0}
    fresh = api.get(CALC + "questions/q1/").json()
    assert (fresh["topics"], fresh["bloom"], fresh["steps"]) == (["limits"], 6, 2)
    outcome = api.post(
        CALC + "statuses/", {"questions": [describe_as_seen(fresh), stale], "status": "retired"}
    ).json()
    assert (outcome["done"], len(outcome["refused"])) == (1, 1)
    assert course.questions.get(status="retired").slug == "q1"


def test_a_version_is_restored(api):
    before = api.get(CALC + "questions/q1/").json()
    api.patch(CALC + "questions/q1/", {"text": "Changed"})
    versions = CALC + "question-versions/q1/"
    read_refusal(api.post(versions, {"restore": 1, "version": 1}), 409)
    assert list(read_refusal(api.post(versions, {"restore": 2**62}))["fields"]) == ["restore"]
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
    finish_jobs()
    listed = CALC + "duplicates/"
    assert count_queries(api, listed + "?page_size=1") == count_queries(api, listed)
    pairs = {pair["first"]["id"]: pair for pair in api.get(listed).json()["results"]}
    assert api.patch(f"{listed}{pairs['a1']['id']}/", {"different": True}).json()["different"]
    assert api.get(listed + "?different=true").json()["count"] == 1
    keep, kept, other = (
        f"{listed}{pairs['b1']['id']}/keep/",
        describe_as_seen(pairs["b1"]["second"]),
        describe_as_seen(pairs["b1"]["first"]),
    )
    read_refusal(api.post(keep, {"kept": kept, "other": kept}))
    done = api.post(keep, {"kept": kept, "other": other, "delete": True}).json()
    assert done == {"message": "Kept b2 and deleted b1."}
    assert not course.questions.filter(slug="b1").exists()


def test_only_curators_curate(api_as, instructor, outsider):
    for user, status in ((instructor, 403), (outsider, 404)):
        api = api_as(user)
        for route in ("suggestions/", "suggestions/run/", "duplicates/", "duplicates/run/"):
            read_refusal(api.get(CALC + route), status)
        for route in ("labels/", "suggestions/run/", "suggestions/accept/", "duplicates/1/keep/"):
            read_refusal(api.post(CALC + route), status)
        read_refusal(api.post(CALC + "question-versions/q1/", {"restore": 1}), status)
        retiring = {"questions": [{"id": "q1", "version": 1, "status": "ready"}], "status": "retired"}
        read_refusal(api.post(CALC + "statuses/", retiring), status)


def test_health_counts_the_bank(api):
    api.post(CALC + "questions/", {"text": "Unlabelled"})
    health = api.get(CALC + "health/").json()
    assert [health[name] for name in ("total", "ready", "drafts", "unlabelled")] == [13, 12, 1, 1]
    assert {"id": "limits", "ready": [2, 0, 0, 2, 0, 0]} in health["topics"]
