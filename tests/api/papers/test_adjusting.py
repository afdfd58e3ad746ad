from testbank.actions.bank.questions import label_questions
from tests.api.answers import build_paper_url, finish_paper
from tests.support.builders import make_paper


def list_items(api, url):
    return api.get(f"{url}items/").json()["results"]


def test_changing_items(api, course, curator):
    url = build_paper_url(make_paper(curator, course))
    first, second, *_ = before = list_items(api, url)
    assert [item["position"] for item in before] == [1, 2, 3, 4]
    address, change = f"{url}items/{first['id']}/", {"pinned": True, "points": 7.5, "position": 3}
    assert list(api.patch(address, change | {"position": 9}).json()["error"]["fields"]) == ["position"]
    assert list_items(api, url) == before
    assert api.patch(address, first | change).json() == first | change | {"points_by_hand": True}

    best, other = api.get(f"{address}replacements/?count=2").json()
    assert list(api.get(f"{address}replacements/?count=0").json()["error"]["fields"]) == ["count"]
    swapped = api.post(f"{address}swap/", {"question": best["question"]}).json()
    assert (swapped["question"], swapped["position"]) == (best["question"], 3)
    assert api.delete(address).status_code == 404
    assert "no question “q99”" in api.post(f"{url}items/", {"question": "q99"}).json()["error"]["message"]
    added = api.post(f"{url}items/", {"question": other["question"]})
    assert (added.status_code, added.json()) == (201, list_items(api, url)[4])
    report = api.get(f"{url}report/").json()
    assert (report["forms"][0]["broken"][0]["rule"], report["last_change"]) == ("length", "Added a question")

    label_questions(curator, course, [course.questions.get(slug=second["question"]).pk], points=9)
    address = f"{url}items/{second['id']}/"
    assert api.get(address).json()["newest_version"] == 2
    assert api.post(f"{address}update-version/").json()["points"] == 9
    assert api.delete(address).status_code == 204
    assert (api.get(url).json()["adjusted"], len(list_items(api, url))) == (True, 4)


def test_a_total_is_set_kept_and_turned_off(api, course, curator):
    url = build_paper_url(make_paper(curator, course))
    own = [item["points"] for item in list_items(api, url)]
    assert list(api.put(f"{url}points/", {"total_points": 0}).json()["error"]["fields"]) == ["total_points"]
    paper = api.put(f"{url}points/", {"total_points": 100}).json()
    first, *_ = scaled = list_items(api, url)
    assert paper["result"]["forms"][0]["points"] == [item["points"] for item in scaled]
    assert (sum(paper["result"]["forms"][0]["points"]), paper["result"]["status"]) == (100, "optimal")
    address = f"{url}items/{first['id']}/"
    assert api.patch(address, first).json() == first
    assert api.patch(address, {"points": 55}).json()["points_by_hand"]
    assert sum(item["points"] for item in list_items(api, url)[1:]) == 45
    assert not api.patch(address, {"points_by_hand": False}).json()["points_by_hand"]
    assert "total_points" not in api.put(f"{url}points/", {}).json()["blueprint"]
    assert [item["points"] for item in list_items(api, url)] == own


def test_changing_the_whole_paper(api, course, curator):
    url = build_paper_url(make_paper(curator, course))
    assert api.post(f"{url}order/", {"by": "type"}).json()["sections"][0]["title"] == "Short answer"
    sections = [{"title": "Part 1", "instructions": "No notes."}, {"title": "Part 2", "instructions": ""}]
    assert api.put(f"{url}sections/", {"sections": sections}).json()["sections"] == sections
    moved = api.patch(f"{url}items/{list_items(api, url)[0]['id']}/", {"section": 2}).json()
    assert (moved["section"], moved["position"]) == (2, 4)
    before = api.get(url).json()["result"]
    assert finish_paper(api, api.post(f"{url}redo/"))["result"]["forms"] != before["forms"]
    assert api.post(f"{url}undo/").json()["result"] == before
    copy = api.post(f"{url}copy/")
    assert (copy.status_code, copy.json()["result"], copy.json()["sections"]) == (201, before, sections)


def test_saved_blueprints_and_other_peoples_papers(api, api_as, course, curator, instructor):
    url, colleague = build_paper_url(make_paper(curator, course)), api_as(instructor)
    saved = api.post(f"{url}save-blueprint/", {"name": "Autumn"}).json()
    listing, item = "/api/v1/courses/CALC/blueprints/", f"items/{list_items(api, url)[0]['id']}/"
    assert (api.get(listing).json()["results"], colleague.get(listing).json()["results"]) == ([saved], [])
    for route in ("items/", item, f"{item}replacements/", "report/"):
        assert colleague.get(url + route).status_code == 404
    for route in ("items/", f"{item}swap/", "order/", "redo/", "undo/", "copy/", "save-blueprint/"):
        assert colleague.post(url + route, {}).status_code == 404
    assert colleague.delete(f"{listing}{saved['id']}/").status_code == 404
    again = api.post("/api/v1/courses/CALC/papers/", {"title": "Next term", "blueprint": saved["settings"]})
    assert finish_paper(api, again)["state"] == "done"
    assert api.delete(f"{listing}{saved['id']}/").status_code == 204
    assert api.get(listing).json()["results"] == []
