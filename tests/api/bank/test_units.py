import pytest

from testbank.actions.bank import units
from tests.support.builders import make_paper
from tests.support.result_builders import POINTS, mark

COURSE = "/api/v1/courses/CALC"


def test_units_are_made_renamed_and_ordered(api):
    for id, unit in (("limits", "Weeks 1/2"), ("derivatives", "Weeks 1/2"), ("chain-rule", "Rules")):
        assert api.patch(f"{COURSE}/topics/{id}/", {"unit": unit}).json()["unit"] == unit
    assert api.put(f"{COURSE}/topics/limits/", {"name": "Limits"}).json()["unit"] == "Weeks 1/2"
    start = {"name": "Start", "topics": ["derivatives", "limits"]}
    assert api.patch(f"{COURSE}/units/Weeks 1%2F2/", start).json() == start
    assert api.put(f"{COURSE}/units/", {"units": ["Rules", "Start"]}).status_code == 200
    api.post(f"{COURSE}/topics/", {"name": "Sums", "unit": "Rules"})
    rules = {"name": "Rules", "topics": ["chain-rule", "sums"]}
    assert api.get(f"{COURSE}/units/").json()["results"] == [rules, start]
    assert api.patch(f"{COURSE}/units/Gone/", {"name": "Back"}).status_code == 404
    refused = api.patch(f"{COURSE}/units/Rules/", {"name": "Start", "topics": ["sums", "chain-rule"]})
    assert "already a unit" in refused.json()["error"]["fields"]["name"][0]
    assert api.get(f"{COURSE}/units/").json()["results"] == [rules, start]


def test_results_are_by_the_units_that_the_paper_stored(api, client, course, curator):
    units.move_topics(curator, course, ["limits", "derivatives"], "Start")
    units.move_topics(curator, course, ["chain-rule"], "Rules")
    table = [{"units": ["Start"], "count": [3, 3]}]
    paper = mark(curator, make_paper(curator, course, rules={"table": table}))
    units.rename_unit(curator, course, "Start", "Basics")
    start, rules = api.get(f"/api/v1/papers/{paper.pk}/results/").json()["units"]
    [item] = [item for item in paper.items.all() if item.version.labels.topics == ("chain-rule",)]
    share = sum(row[item.position] for row in POINTS) / (len(POINTS) * item.points)
    assert (start["name"], start["questions"]) == ("Start", 3)
    assert rules == {"name": "Rules", "questions": 1, "share": pytest.approx(share), "suspect_key": False}
    client.force_login(curator)
    assert '<th scope="row">Rules</th><td>1</td>' in client.get(f"/papers/{paper.pk}/results/").text
