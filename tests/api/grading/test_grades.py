"""Sheets, the file of grades, corrections and settings over the API."""

import csv
import io

import pytest

from testbank.models import AuditEntry
from tests.api.answers import count_queries, read_refusal
from tests.support.builders import make_user
from tests.support.graded_papers import (
    build_sheet,
    choose_from,
    find_printed,
    make_quiz,
    store_roster,
    store_sheets,
)


@pytest.fixture
def paper(transactional_db):
    paper = make_quiz([choose_from("One?"), choose_from("Two?")], versions=2)
    store_sheets(paper, build_sheet(paper, "007", "B", q1="b", q2="a"), build_sheet(paper, "=1+1", q1=""))
    return paper


def test_sheets_and_the_file_give_the_same_grades(api_as, paper):
    api, url = api_as(paper.owner), f"/api/v1/papers/{paper.pk}/"
    store_roster(paper, {"007": "@Ada", "008": "Zoë"})
    first, second = api.get(url + "sheets/").json()["results"]
    answers = dict(find_printed(paper, id, pick, "B") for id, pick in (("q1", "b"), ("q2", "a")))
    expected = {
        "student": "007",
        "version": "B",
        "answers": answers,
        "doubts": [],
        "points": 2,
        "final": True,
    }
    assert ({name: first[name] for name in expected}, second["final"]) == (expected, False)
    rows = csv.DictReader(io.StringIO(api.get(url + "grades.csv").content.decode()))
    assert [[row[name] for name in ("student", "name", "points", "out_of", "status")] for row in rows] == [
        ["'=1+1", "", "0", "4", "not final"],
        ["007", "'@Ada", "2", "4", "final"],
        ["008", "Zoë", "", "", "no sheet"],
    ]
    few = count_queries(api, url + "sheets/")
    store_sheets(paper, *(build_sheet(paper, str(n), q1="a", q2="a") for n in range(20)))
    assert count_queries(api, url + "sheets/") == few


def test_a_correction_changes_the_grades_until_it_is_undone(api_as, paper):
    api, url = api_as(paper.owner), f"/api/v1/papers/{paper.pk}/"

    def read_grade():
        sheet = api.get(url + "sheets/").json()["results"][0]
        return sheet["points"], sheet["out_of"]

    both, wrong = (list(find_printed(paper, "q1", picks)[1]) for picks in ("ab", "c"))
    bodies = [({"accept": both}, (4, 4)), ({"accept": wrong}, (2, 4)), ({"full_credit": True}, (4, 4))]
    for body, grade in [*bodies, ({"drop": True}, (2, 2))]:
        answer = api.put(url + "corrections/q1/", body, format="json").json()
        assert (answer.items() >= body.items(), answer["in_results"], read_grade()) == (True, True, grade)
    assert api.put(url + "corrections/q1/", answer, format="json").json() == answer
    for body in ({}, {"drop": False}, {"drop": True, "accept": ["A"]}, {"accept": []}, {"accept": ["E"]}):
        read_refusal(api.put(url + "corrections/q1/", body, format="json"))
    assert api.get(url + "corrections/").json()["results"] == [answer]
    assert api.put(url + "corrections/q9/", {"drop": True}, format="json").status_code == 404
    assert [api.delete(url + "corrections/q1/").status_code for _ in "12"] == [204, 404]
    assert read_grade() == (2, 4)
    logged = set(AuditEntry.objects.filter(message__contains="egrade").values_list("message", flat=True))
    assert logged == {
        f"{verb} a question of paper {paper.pk}." for verb in ("Regraded", "Undid the regrade of")
    }


def test_settings_are_checked_and_a_marker_cannot_keep_or_erase(api_as, paper):
    api, url = api_as(paper.owner), f"/api/v1/papers/{paper.pk}/"
    for body in ({"penalty": 1.5}, {"penalty": -1}, {"keep_days": 0}, {"keep_days": 10**9}):
        read_refusal(api.patch(url + "grading/", body, format="json"))
    marker = api_as(make_user("marker", paper.course))
    assert api.post(url + "markers/", {"username": "marker"}, format="json").status_code == 201
    assert marker.patch(url + "grading/", {"penalty": 0.5}, format="json").json()["keep_days"] == 90
    assert marker.get(url + "sheets/").json()["results"][0]["points"] == 1
    assert marker.patch(url + "grading/", {"keep_days": 900}, format="json").status_code == 403
    assert marker.delete(url + "student-data/").status_code == 403
    assert api.delete(url + "student-data/").status_code == 204
    assert api.get(url + "grading/").json()["erases"] is None
