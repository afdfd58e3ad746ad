import io
import re
import zipfile
from dataclasses import replace

import pytest
from defusedxml.ElementTree import fromstring
from pypdf import PdfReader

from testbank.actions.papers.assembling import request_paper
from testbank.actions.papers.exams import build_exam
from testbank.actions.printouts import file_kinds
from testbank.content import Choice, Content
from testbank.errors import Invalid
from testbank.question_types import QuestionType
from tests.support.builders import BLUEPRINT, make_paper
from tests.support.print_builders import choice_question, logo, paper_of, text_of


@pytest.fixture
def paper(curator, course):
    return paper_of(curator, course, map(choice_question, range(4)))


def unzip_files(answer):
    archive = zipfile.ZipFile(io.BytesIO(answer.getvalue()))
    return {name: archive.read(name) for name in archive.namelist()}


def test_settings_reach_the_paper_and_can_be_sent_back(api, paper):
    url = f"/api/v1/papers/{paper.pk}/"
    assert api.get(f"{url}print-settings/").json()["time_allowed"] == 15
    changes = {"institution": "Lycée #1", "page_size": "letter", "minutes": 90, "words": {"name": "Nom"}}
    assert api.patch(f"{url}print-settings/", changes).json().items() >= changes.items()
    stored = api.post(f"{url}logo/", {"file": logo()}, format="multipart").json()
    assert api.patch(f"{url}print-settings/", stored).json() == stored

    printed = api.get(f"{url}paper.pdf").content
    first = PdfReader(io.BytesIO(printed)).pages[0]
    assert (first.mediabox.width, len(first.images)) == (612, 1)
    assert all(words in text_of(printed) for words in ("Lycée #1", "1 hour 30 minutes", "Nom"))
    assert api.patch(f"{url}print-settings/", {"minutes": 0}).json()["time_allowed"] is None
    assert "Time allowed" not in text_of(api.get(f"{url}paper.pdf").content)


def test_mistakes_are_named(api, api_as, paper, curator, instructor):
    url = f"/api/v1/papers/{paper.pk}/"
    for name, value in (("versions", 0), ("minutes", -1), ("page_size", "a3"), ("font", "Serif")):
        assert list(api.patch(f"{url}print-settings/", {name: value}).json()["error"]["fields"]) == [name]
    for name, value in (("form", 2), ("version", "B"), ("version", "AB"), ("large_print", "big")):
        for kind in ("paper.pdf", "all.zip", "print-check/"):
            assert list(api.get(url + kind, {name: value}).json()["error"]["fields"]) == [name]
    waiting, stranger = request_paper(curator, paper.course, "Later", BLUEPRINT), api_as(instructor)
    for end in (*file_kinds.MEDIA_TYPES, "print-settings/", "print-check/"):
        assert stranger.get(url + end).status_code == 404
        assert api.get(f"/api/v1/papers/{waiting.pk}/{end}").status_code == 409


def test_a_finalised_paper_is_frozen_but_gives_a_large_print_copy(api, paper):
    url = f"/api/v1/papers/{paper.pk}/"
    api.post(f"{url}finalise/")
    usual = api.get(f"{url}paper.pdf").content
    assert "finalised" in api.patch(f"{url}print-settings/", {"large_print": True}).json()["error"]["message"]
    large = api.get(f"{url}paper.pdf?large_print=true")
    assert "Midterm - large print.pdf" in large["Content-Disposition"]
    assert large.content != usual
    assert re.findall(r"right\d|wrong\w+", text_of(large.content)) == re.findall(
        r"right\d|wrong\w+", text_of(usual)
    )
    api.patch("/api/v1/courses/CALC/", {"name": "Renamed"})
    assert api.get(f"{url}paper.pdf").content == usual


def test_the_zip_holds_every_version_with_a_key_that_matches(api, paper):
    url = f"/api/v1/papers/{paper.pk}/"
    api.patch(f"{url}print-settings/", {"versions": 2})
    answer = api.get(f"{url}all.zip")
    assert (answer.streaming, answer["Cache-Control"]) == (True, "private, no-store")
    files = unzip_files(answer)
    assert {name for name in files if not name.startswith("markers/")} == {"Read me.txt"} | {
        f"students/Midterm - version {letter}{end}"
        for letter in "AB"
        for end in (".pdf", ".docx", " - answer-sheet.pdf")
    }
    assert len(files) == 2 * 6 + 3 + 1
    orders = []
    for letter in "AB":
        printed = text_of(files[f"students/Midterm - version {letter}.pdf"])
        key = text_of(files[f"markers/Midterm - version {letter} - key.pdf"])
        orders.append(re.findall(r"([A-D])\W+(right\d)", printed))
        assert len(orders[-1]) == 4
        assert orders[-1] == re.findall(r"([A-D])\W+(right\d)", key)
        assert f"Version {letter}" in printed
        assert "Because" not in printed
    assert orders[0] != orders[1]
    assert api.get(f"{url}key.docx?version=b").content == files["markers/Midterm - version B - key.docx"]


def test_a_file_that_cannot_be_made_loses_no_other(api, course, curator, monkeypatch):
    def refuse(exam):
        raise Invalid("Question 2 cannot be printed.")

    for name, kind in file_kinds.KINDS.items():
        writer = {"key.pdf": refuse, "key.docx": lambda exam: 1 / 0}.get(
            name, lambda exam: exam.edition.encode()
        )
        monkeypatch.setitem(file_kinds.KINDS, name, replace(kind, write=writer))
    paper = make_paper(curator, course, '../"期中" 考试\\' + "长" * 150, forms=2)
    files = unzip_files(api.get(f"/api/v1/papers/{paper.pk}/all.zip"))
    notes = files.pop("Read me.txt").decode()
    assert sorted(files.values()) == [b"Form 1"] * 7 + [b"Form 2"] * 7
    assert all(re.fullmatch(r"(students|markers)/期中 考试 长+ - form \d[\w .-]+", name) for name in files)
    assert max(len(name.encode()) for name in files) < 255
    assert "form 2 - key.pdf\n  Question 2 cannot be printed." in notes
    assert "form 1 - key.docx\n  Something went wrong." in notes
    assert set(unzip_files(api.get(f"/api/v1/papers/{paper.pk}/all.zip?form=2")).values()) > {b"Form 2"}
    assert api.get(f"/api/v1/papers/{paper.pk}/key.pdf").status_code == 400


def test_quiz_files_keep_the_order_and_points_and_say_what_they_lose(api, course, curator):
    unkeyed = Content("Unkeyed", QuestionType.MULTIPLE_CHOICE, (Choice("this"), Choice("that")))
    paper = paper_of(curator, course, [*map(choice_question, range(4)), unkeyed])
    url = f"/api/v1/papers/{paper.pk}/"
    api.patch(f"{url}print-settings/", {"versions": 2})
    paper.items.update(points=7.5)
    paper.refresh_from_db()
    items = build_exam(paper, 1, "B").items
    printed = [item.content.choices[index].text for item in items for index in item.order.choices]
    printed = [text for text in printed if text not in ("this", "that")]

    moodle = api.get(f"{url}moodle.xml?version=B").content
    assert re.findall(r"right\d|wrong\w+", moodle.decode()) == printed
    assert [grade.text for grade in fromstring(moodle).iter("defaultgrade")] == ["7.5"] * 5
    [canvas] = [d for d in unzip_files(api.get(f"{url}canvas-qti.zip?version=B")).values() if b"<item" in d]
    assert re.findall(r"right\d|wrong\w+", canvas.decode()) == printed
    assert (canvas.count(b">7.5<"), canvas.count(b"selection_number")) == (5, 0)
    [essay] = [one for one in fromstring(moodle) if one.get("type") == "essay"]
    [shown] = [item.order.choices for item in items if item.content == unkeyed]
    lettered = [(letter, unkeyed.choices[index].text) for letter, index in zip("AB", shown, strict=True)]
    assert re.findall(r"(\w)\.</strong> (\w+)", essay.findtext("questiontext/text")) == lettered
    assert canvas.count(b"essay_question") == 1
    check = api.get(f"{url}print-check/?version=B").json()
    for kind in ("moodle.xml", "canvas-qti.zip"):
        assert any("the question becomes an essay" in loss for loss in check["losses"][kind])
