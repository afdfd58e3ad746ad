from tests.api.answers import CALC, finish_jobs
from tests.support.builders import BLUEPRINT


def test_a_survey_counts_and_every_preset_gives_a_paper(api):
    scoped = {"length": 4, "difficulty": 0.5, "scope": ["limits"]}
    assert api.post(CALC + "survey/", {"blueprint": scoped}).json()["topic_counts"] == {"limits": 4}
    for preset in api.get("/api/v1/presets/").json()["results"]:
        blueprint = api.post(CALC + "survey/", {"preset": preset["id"]}).json()["blueprint"]
        assert (blueprint["length"], blueprint["weights"]) == (min(12, preset["length"]), preset["weights"])
        address = api.post(CALC + "papers/", {"title": "T", "blueprint": blueprint})["Location"]
        finish_jobs()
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
