"""Uploading scans and changing sheets through the API."""

import pytest

from testbank.content import Content, Part
from testbank.models import Sheet
from tests.api.answers import build_paper_url, finish_jobs, read_refusal
from tests.support.graded_papers import choose_from, make_quiz, store_roster
from tests.support.scanned_sheets import fill_pages, pdf_file, photo_file

MB = 2**20


@pytest.fixture
def paper(transactional_db):
    written = Content("Explain.", "essay", parts=(Part("This."), Part("That.")))
    return make_quiz([choose_from("Which?"), choose_from("Which ones?", "ab", "multiple_answer"), written])


@pytest.fixture
def names(paper):
    """The printed number of each question."""
    return {item.version.question.slug: str(item.position + 1) for item in paper.items.all()}


@pytest.fixture
def author(api_as, paper):
    return api_as(paper.owner)


def type_sheet(author, paper, names, student="007"):
    letters = "".join({"q1": "b", "q2": "(ca)"}[id] for id in sorted(("q1", "q2"), key=names.get))
    answer = author.post(build_paper_url(paper) + "sheets/", {"student": student, "letters": letters})
    assert answer.status_code == 201, answer.content
    return f"{build_paper_url(paper)}sheets/{answer.json()['id']}/"


def test_scans_become_sheets_and_their_pages_are_listed(author, paper, names):
    url = build_paper_url(paper)
    [page] = fill_pages(paper, "0012345678", {names["q1"]: "AB", names["q2"]: "AB"}, {names["q3"] + "a": 1})
    accepted = author.post(url + "scans/", {"file": [pdf_file(page, page), photo_file(page)]}, "multipart")
    assert (accepted.status_code, list(accepted.json())) == (202, ["job"])
    finish_jobs()
    assert author.get(f"/api/v1/jobs/{accepted.json()['job']}/").json()["state"] == "done"
    [sheet] = author.get(url + "sheets/").json()["results"]
    assert (sheet["student"], sheet["doubts"], sheet["marks"]) == (
        "0012345678",
        [names["q1"]],
        {names["q3"] + "a": 1},
    )
    pages = author.get(url + "scan-pages/").json()["results"]
    assert [(one["file"], one["number"], one["outcome"]) for one in pages] == [
        ("copier.pdf", 1, "read"),
        ("copier.pdf", 2, "repeated"),
        ("photo.jpg", 1, "repeated"),
    ]
    image = author.get(f"{url}scan-pages/{pages[0]['id']}/image.jpg")
    assert (image["Content-Type"], "no-store" in image["Cache-Control"]) == ("image/jpeg", True)

    assert author.delete(f"{url}sheets/{sheet['id']}/").status_code == 204
    assert author.post(f"{url}scan-pages/{pages[2]['id']}/use/").json()["answers"] == sheet["answers"]
    assert author.delete(f"{url}scans/{pages[2]['scan']}/").status_code == 204
    assert not Sheet.objects.exists()


def test_scans_have_a_limit_of_their_own_which_no_stranger_can_use(author, paper, client):
    url, page = build_paper_url(paper) + "scans/", f"/papers/{paper.pk}/scans/"
    assert "2,000 MB" in read_refusal(author.post(url, CONTENT_LENGTH=str(2002 * MB)), 413)["message"]
    assert client.post(page, CONTENT_LENGTH=str(61 * MB)).status_code == 413
    assert client.post(url, CONTENT_LENGTH=str(61 * MB)).status_code == 401
    large = photo_file(fill_pages(paper, "1", {})[0])
    large.file.seek(0, 2)
    large.file.write(bytes(61 * MB))
    large.seek(0)
    assert author.post(url, {"file": large}, "multipart").status_code == 202


def test_a_correction_changes_nothing_else(author, paper, names):
    url = type_sheet(author, paper, names)
    Sheet.objects.update(doubts=["id", names["q1"], names["q2"]])
    before = author.get(url).json()
    assert before["answers"] == {names["q1"]: "B", names["q2"]: "AC"}
    after = author.patch(url, {"student": "0070"}).json()
    assert (after["answers"], after["doubts"]) == (before["answers"], [names["q1"], names["q2"]])
    after = author.patch(url, {"answers": {names["q1"]: "B"}, "marks": {names["q3"] + "b": 0.5}}).json()
    assert (after["student"], after["answers"], after["doubts"]) == ("0070", before["answers"], [names["q2"]])
    assert after["marks"] == {names["q3"] + "b": 0.5}
    assert author.patch(url, {"marks": {names["q3"] + "b": None}}).json()["marks"] == {}


def test_two_markers_do_not_overwrite_each_other(author, paper, names):
    url, row = type_sheet(author, paper, names), names["q1"]
    assert author.patch(url, {"answers": {row: "C"}, "was": {row: "B"}}).status_code == 200
    late = author.patch(url, {"answers": {row: "D"}, "was": {row: "B"}})
    assert "“C”" in read_refusal(late, 409)["message"]
    assert author.patch(url, {"answers": {row: "C"}, "was": {row: "B"}}).json()["answers"][row] == "C"


def test_bad_input_is_refused_whole(author, paper, names):
    url, part = type_sheet(author, paper, names), names["q3"] + "a"
    before = author.get(url).json()
    for body, words in (
        ({"answers": {names["q2"]: "A", names["q1"]: "E"}}, "takes A, B, C, D"),
        ({"answers": {"9": "A"}}, "no question “9”"),
        ({"marks": {part: 1.5}}, "takes 0 to 1 points"),
        ({"marks": {part: -1}}, "takes 0 to 1 points"),
        ({"student": "12?4"}, "whole id"),
    ):
        assert words in read_refusal(author.patch(url, body))["message"]
    assert author.get(url).json() == before
    for letters, words in (("A", "There are 2 answers to type, and this has 1"), ("AZ", "not “Z”")):
        refused = author.post(build_paper_url(paper) + "sheets/", {"student": "1", "letters": letters})
        assert words in read_refusal(refused)["message"]


def test_an_id_off_the_class_list_is_a_doubt_until_it_is_kept(author, paper, names):
    def list_doubts():
        listed = [one["name"] for one in author.get(build_paper_url(paper) + "doubts/").json()["results"]]
        assert author.get(build_paper_url(paper) + "sheets/").json()["results"][0]["doubts"] == listed
        return listed

    url = type_sheet(author, paper, names, "1243")
    author.patch(url, {"student": "1243"})  # kept, but with no list to check it by
    assert list_doubts() == []
    store_roster(paper, {"1234": "One", "5678": "Two"})
    assert list_doubts() == ["id"]
    for student, doubts in (("1243", []), ("1244", ["id"]), ("1234", [])):
        author.patch(url, {"student": student})
        assert list_doubts() == doubts
