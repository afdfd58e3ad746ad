import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from testbank.actions.accounts.api_tokens import create_token
from testbank.models import Marking, Roster, Sheet
from tests.formats.gradebooks.samples import CANVAS
from tests.support.graded_papers import build_sheet, choose_from, find_printed, make_quiz, store_sheets


@pytest.fixture
def paper(transactional_db, client):
    paper = make_quiz([choose_from("First?")])
    client.force_login(paper.owner, "django.contrib.auth.backends.ModelBackend")
    return paper


def as_file(text):
    return SimpleUploadedFile("class.csv", text.encode())


def test_from_an_upload_through_a_match_to_the_filled_gradebook(client, paper):
    page = f"/papers/{paper.pk}/roster/"
    _, typo = store_sheets(paper, *(build_sheet(paper, id, q1="a") for id in ("001001", "001092")))
    shown = client.post(page, {"file": as_file(CANVAS.replace("Chu", "<b>Chu"))}, follow=True).text
    assert all(words in shown for words in ("3 students, from Canvas", "1 sheet to match", "&lt;b&gt;Chu"))
    assert re.search(r'Near ids"><option value="5">Bo, Ben', shown)
    client.post(page + "match/", {"roster": Roster.objects.get().pk, "sheet": typo.pk, "row": 5})
    assert "out of 50, but the paper is out of 2" in client.post(page + "gradebook/", {"column": 6}).text
    filled = client.post(page + "gradebook/", {"column": 6, "scale": "yes"}).text
    assert filled == CANVAS.replace("7.50,,", "7.50,50,").replace("31.00", "50").replace("Chu", "<b>Chu")
    assert "Lée, Ann" in client.get(f"/papers/{paper.pk}/feedback/").text


def test_unknown_headings_ask_for_a_check_and_the_columns_can_be_changed(client, paper):
    page = f"/papers/{paper.pk}/roster/"
    assert (
        "Check the columns" in client.post(page, {"file": as_file("a,b,c\nAnn,1001,7\n")}, follow=True).text
    )
    assert (
        "Check the columns"
        not in client.post(page + "columns/", {"header_row": 1, "id": 2, "name": 0}, follow=True).text
    )
    assert Roster.objects.get().students == [{"row": 2, "name": "Ann", "ids": ["7"]}]


def test_the_chooser_stores_nothing_and_its_choice_holds_for_that_file_alone(client, paper):
    page, text = f"/papers/{paper.pk}/marks/", f"wer,Q7,Q8\n007,{find_printed(paper, 'q1', 'a')[1]},x\n"
    shown = client.post(page, {"file": as_file(text), "grades": "on"}).text
    assert "What each column holds" in shown
    digest = re.search(r'name="chosen_for" value="(\w+)"', shown)[1]
    chosen = {"grades": "on", "chosen_for": digest, "header_row": 1, "roles": ["id", "1", ""]}
    assert client.post(page, chosen | {"file": as_file(text + "008,A,x\n")}).status_code == 200
    assert (Sheet.objects.count(), Marking.objects.count()) == (0, 0)
    assert client.post(page, chosen | {"file": as_file(text)}).status_code == 302
    assert Sheet.objects.get().student == "007"


def test_the_api_goes_from_a_file_of_marks_to_the_gradebook(client, paper):
    address, token = (
        f"/api/v1/papers/{paper.pk}/",
        {"Authorization": f"Token {create_token(paper.owner, 'T')[1]}"},
    )
    marks = f"x,y\n001001,{find_printed(paper, 'q1', 'a')[1]}\n"
    client.post(address + "marks/", {"file": as_file(marks), "columns": "id,1"}, headers=token)
    assert (Marking.objects.count(), Sheet.objects.count()) == (1, 0)
    client.post(
        address + "marks/", {"file": as_file(marks), "columns": "id,1", "grades": "true"}, headers=token
    )
    listed = client.post(address + "roster/", {"file": as_file(CANVAS)}, headers=token).json()
    assert [one["final"] for one in listed["students"]] == [True, False, False]
    assert listed["grade_columns"][1] == {"column": 6, "title": "Midterm", "out_of": 50}
    assert client.get(address + "roster/gradebook/?column=6", headers=token).status_code == 400
    filled = client.get(address + "roster/gradebook/?column=6&scale=true", headers=token)
    assert filled.text == CANVAS.replace("7.50,,", "7.50,50,")
