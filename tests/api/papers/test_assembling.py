"""Fixes, forms, alternatives, another paper and finalising."""

from testbank.models import Paper
from tests.support.builders import make_paper, work


def url_of(paper):
    return f"/api/v1/papers/{paper.pk}/"


def finished(api, accepted):
    assert accepted.status_code == 202, accepted.json()
    work(Paper.objects.get(pk=accepted.json()["id"]).job)
    return api.get(accepted["Location"]).json()


def test_a_fix_gives_a_paper_in_place_of_the_failure(api, course, curator):
    url = url_of(make_paper(curator, course, rules={"minutes": [0, 5]}))
    assert api.get(url).json()["result"]["conflicts"][0]["fix"]["changes"]
    for bad in ({}, {"conflict": 0}, {"conflict": "first"}):
        assert list(api.post(f"{url}fix/", bad).json()["error"]["fields"]) == ["conflict"]
    assert finished(api, api.post(f"{url}fix/", {"conflict": 1}))["state"] == "done"
    assert api.get(url).status_code == 404


def test_each_form_is_a_file(api, course, curator):
    url = url_of(make_paper(curator, course, forms=2))
    assert "form 2.pdf" in api.get(f"{url}paper.pdf?form=2")["Content-Disposition"]
    for bad in ("0", "3", "B", ""):
        assert list(api.get(f"{url}key.pdf?form={bad}").json()["error"]["fields"]) == ["form"]
    assert "no alternatives" in api.post(f"{url}pick/", {"alternative": 1}).json()["error"]["message"]


def test_pick_finalise_and_ask_for_another(api, api_as, course, curator, instructor):
    url = url_of(make_paper(curator, course, alternatives=3))
    for step in ("fix", "pick", "another", "finalise"):
        assert api_as(instructor).post(f"{url}{step}/", {}).status_code == 404
    assert api.post(f"{url}pick/", {"alternative": 6}).status_code == 400
    paper = api.post(f"{url}pick/", {"alternative": 2}).json()
    picked = paper["result"]["forms"][1]
    assert (paper["picked"], paper["blueprint"]["weights"]) == (2, picked["weights"])
    assert api.post(f"{url}finalise/").json()["finalised"]
    refused = [api.delete(url), api.patch(url, {"title": "New"}), api.post(f"{url}pick/", {"alternative": 1})]
    assert [answer.status_code for answer in refused] == [400] * 3
    (form,) = finished(api, api.post(f"{url}another/"))["result"]["forms"]
    assert len({*form["questions"]} & {*picked["questions"]}) <= 1


def test_a_shorter_paper_is_a_fix_that_keeps_the_rule(api, course, curator):
    url = url_of(make_paper(curator, course, rules={"minutes": [0, 5]}))
    paper = finished(api, api.post(f"{url}fix/", {"conflict": 1, "by_length": True}))
    assert (paper["state"], paper["blueprint"]["length"]) == ("done", 2)
    assert paper["blueprint"]["rules"]["minutes"] == [0, 5]
