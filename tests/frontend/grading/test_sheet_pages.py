"""Review, a sheet's page and the grid of points, without their scripts."""

import re

import pytest
from django.urls import reverse

from testbank.content import Content
from testbank.models import Sheet
from tests.support.graded_papers import build_sheet, choose_from, find_printed, make_quiz, store_sheets


@pytest.fixture
def paper(transactional_db, client):
    contents = [choose_from(f"Which, {n}?") for n in range(2)] + [
        Content(f"Why, {n}?", "essay") for n in range(3)
    ]
    paper = make_quiz(contents, versions=2)
    client.force_login(paper.owner, "django.contrib.auth.backends.ModelBackend")
    return paper


def read_fields(page):
    return dict(re.findall(r'name="((?:cell|seen)[^"]*)" value="([^"]*)"', page.text))


def test_a_doubt_that_another_marker_kept_is_not_overruled_unseen(client, paper):
    row, letter = find_printed(paper, "q1", "a")
    sheet = build_sheet(paper, "007", q1="a", q2="b")
    sheet.doubts = [row]
    store_sheets(paper, sheet)
    url = f"/papers/{paper.pk}/review/?at={sheet.pk}-{row}"
    seen = read_fields(client.get(url))
    assert "Nothing is left" in client.post(url, seen | {"pick": letter}, follow=True).text
    late = client.post(url, seen | {"pick": ""})
    assert ("Yours was not saved" in late.text, Sheet.objects.get().answers[row]) == (True, letter)
    client.post(url, read_fields(late) | {"pick": ""})
    assert Sheet.objects.get().answers[row] == ""


def test_a_sheets_page_saves_only_what_was_changed_on_it(client, paper):
    one, other = (find_printed(paper, id)[0] for id in ("q1", "q2"))
    [sheet] = store_sheets(paper, build_sheet(paper, "007", q1="a", q2="b"))
    url = f"/papers/{paper.pk}/sheets/{sheet.pk}/"
    page = client.get(url)
    assert "no-store" in page["Cache-Control"]
    fields = read_fields(page)
    client.post(url, fields | {f"cell:{sheet.pk}:{one}": "-"})
    refused = client.post(url, fields | {f"cell:{sheet.pk}:{other}": "z"})
    shown = read_fields(refused)
    assert (shown[f"cell:{sheet.pk}:{one}"], shown[f"cell:{sheet.pk}:{other}"]) == ("", "z")
    client.post(url, fields | {f"cell:{sheet.pk}:{other}": "db"})
    assert Sheet.objects.get().answers == {one: "", other: "BD"}


def test_the_grid_has_version_as_order_or_the_students_own(client, paper):
    [sheet] = store_sheets(paper, build_sheet(paper, "007", "B"))
    written = sorted(("q3", "q4", "q5"), key=lambda id: find_printed(paper, id)[0])
    own = [find_printed(paper, id, version="B")[0] for id in written]
    assert own != sorted(own)
    for query, order in (("", own), ("?numbers=own", sorted(own))):
        fields = read_fields(client.get(f"/papers/{paper.pk}/written-points/{query}"))
        assert [name for name in fields if name.startswith("cell")] == [f"cell:{sheet.pk}:{n}" for n in order]
    client.post(f"/papers/{paper.pk}/written-points/", fields | {f"cell:{sheet.pk}:{own[0]}": "1,5"})
    assert Sheet.objects.get().marks == {own[0]: 1.5}


def test_a_regrade_says_how_many_sheets_have_no_letters_to_score_again(client, paper):
    sheets = [build_sheet(paper, id, id, {"q1": 0}, "file", q2="a") for id in "AB"]
    store_sheets(paper, *sheets, build_sheet(paper, "007", q1="b", q2="a"))
    for id, is_warned in (("q1", True), ("q2", False)):
        url = reverse("regrade", args=[paper.pk, paper.items.get(version__question__slug=id).pk])
        page = client.post(url, {"action": "accept", "accept": ["A", "B"]}, follow=True)
        assert ("was regraded" in page.text, "cannot change 2 sheets" in page.text) == (True, is_warned)
