"""Asking for a paper; fixes, forms, alternatives, another paper and finalising."""

from io import BytesIO

from pypdf import PdfReader

from testbank.models import Paper
from tests.api.answers import CALC, build_paper_url, finish_paper, read_refusal
from tests.support.builders import BLUEPRINT, make_paper, work


def test_a_fix_gives_a_paper_in_place_of_the_failure(api, course, curator):
    url = build_paper_url(make_paper(curator, course, rules={"minutes": [0, 5]}))
    assert api.get(url).json()["result"]["conflicts"][0]["fix"]["changes"]
    for bad in ({}, {"conflict": 0}, {"conflict": "first"}):
        assert list(api.post(f"{url}fix/", bad).json()["error"]["fields"]) == ["conflict"]
    assert finish_paper(api, api.post(f"{url}fix/", {"conflict": 1}))["state"] == "done"
    assert api.get(url).status_code == 404


def test_each_form_is_a_file(api, course, curator):
    url = build_paper_url(make_paper(curator, course, forms=2))
    assert "form 2.pdf" in api.get(f"{url}paper.pdf?form=2")["Content-Disposition"]
    for bad in ("0", "3", "B", ""):
        assert list(api.get(f"{url}key.pdf?form={bad}").json()["error"]["fields"]) == ["form"]
    assert "no alternatives" in api.post(f"{url}pick/", {"alternative": 1}).json()["error"]["message"]


def test_pick_finalise_and_ask_for_another(api, api_as, course, curator, instructor):
    url = build_paper_url(make_paper(curator, course, alternatives=3))
    for step in ("fix", "pick", "another", "finalise"):
        assert api_as(instructor).post(f"{url}{step}/", {}).status_code == 404
    assert api.post(f"{url}pick/", {"alternative": 6}).status_code == 400
    paper = api.post(f"{url}pick/", {"alternative": 2}).json()
    picked = paper["result"]["forms"][1]
    assert (paper["picked"], paper["blueprint"]["weights"]) == (2, picked["weights"])
    assert api.post(f"{url}finalise/").json()["finalised"]
    answers = [api.delete(url), api.patch(url, {"title": "New"}), api.post(f"{url}pick/", {"alternative": 1})]
    assert [answer.status_code for answer in answers] == [400] * 3
    (form,) = finish_paper(api, api.post(f"{url}another/"))["result"]["forms"]
    assert len({*form["questions"]} & {*picked["questions"]}) <= 1


def test_a_shorter_paper_is_a_fix_that_keeps_the_rule(api, course, curator):
    url = build_paper_url(make_paper(curator, course, rules={"minutes": [0, 5]}))
    paper = finish_paper(api, api.post(f"{url}fix/", {"conflict": 1, "by_length": True}))
    assert (paper["state"], paper["blueprint"]["length"]) == ("done", 2)
    assert paper["blueprint"]["rules"]["minutes"] == [0, 5]


def test_a_paper_from_request_to_download(api):
    response = api.post(CALC + "papers/", {"title": 'Mid/"term"', "blueprint": BLUEPRINT})
    paper = Paper.objects.get()
    assert (response.status_code, response.json()) == (202, {"id": paper.pk, "state": "queued"})
    address = response["Location"]
    assert (
        read_refusal(api.get(address + "paper.pdf", HTTP_ACCEPT="application/pdf"), 409)["code"]
        == "not_ready"
    )
    work(paper.job)
    done = api.patch(address, {"date": "2030-01-02"}).json()
    assert (done["state"], done["date"], done["result"]["status"]) == ("done", "2030-01-02", "optimal")
    assert list(read_refusal(api.patch(address, {"seed": 5}))["fields"]) == ["seed"]
    for kind, name in (("paper.pdf", "Mid term.pdf"), ("key.pdf", "Mid term - key.pdf")):
        file = api.get(address + kind, HTTP_ACCEPT="application/pdf")
        assert file["Content-Disposition"] == f'attachment; filename="{name}"'
        assert "Calculus" in PdfReader(BytesIO(file.getvalue())).pages[0].extract_text()
    assert api.delete(address).status_code == 204
    address = api.post(CALC + "papers/", {"title": "T", "blueprint": BLUEPRINT})["Location"]
    assert api.post(address + "cancel/").json()["state"] == "cancelled"
    assert list(Paper.objects.values_list("title", flat=True)) == ["T"]
