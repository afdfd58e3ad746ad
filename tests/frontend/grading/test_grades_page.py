"""The Grades page, and regrading from it and from the Results page."""

import io
import re
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from testbank.actions.bank.questions import revise_question
from testbank.models import Sheet
from tests.support.builders import make_paper
from tests.support.graded_papers import (
    build_sheet,
    choose_from,
    find_printed,
    make_quiz,
    store_roster,
    store_sheets,
)


@pytest.fixture
def paper(transactional_db, client):
    """Its strong half takes "pick b" for q1, whose key says "pick a"."""
    paper = make_quiz([choose_from(f"Item {n}?") for n in range(6)], versions=2, role="curator")
    strong, weak = (
        build_sheet(paper, "", "B", q1=first, **{f"q{n}": rest for n in range(2, 7)})
        for first, rest in ("ba", "ac")
    )
    copies = [(f"{n:03}", (strong, weak)[n % 2].answers) for n in range(24)]
    store_sheets(
        paper,
        *(Sheet(paper=paper, source="typed", student=id, version="B", answers=own) for id, own in copies),
    )
    client.force_login(paper.owner)
    return paper


def test_a_suspect_key_is_regraded_in_one_click_and_carried_to_the_bank(client, paper):
    url, (_, letter) = f"/papers/{paper.pk}/", find_printed(paper, "q1", "b")
    item = paper.items.get(version__question__slug="q1")
    regrade = f"{url}grades/regrade/{item.pk}/"
    results = client.get(url + "results/").text
    assert all(words in results for words in (f"Make {letter} the key", regrade, url + "grades/"))
    page = client.post(regrade, {"action": "accept", "accept": letter}, follow=True)
    assert f"the answer is {letter} on version A" in page.text
    shown = re.findall(r"pick (\w)", page.text.partition(f'id="regrade-{item.pk}"')[2])
    assert "ABCD"[shown.index("b")] == letter
    assert "Correct the bank too" in page.text
    assert [row.grade.points for row in page.context["rows"][:2]] == [12, 0]
    assert "Suspect key" not in client.get(url + "results/").text
    assert "The bank has the new key" in client.post(regrade, {"action": "mend"}, follow=True).text
    assert "corrected in the bank" not in client.get(url).text
    page = client.post(regrade, {"action": "undo"}, follow=True)
    assert [row.grade.points for row in page.context["rows"][:2]] == [10, 2]
    assert f"grades/?regrade={item.pk}#" in client.get(url).text
    assert "Choose one or more of" in client.post(regrade, {"action": "accept"}, follow=True).text


def test_the_results_page_survives_full_credit_for_everything(client, paper):
    for item in paper.items.all():
        client.post(f"/papers/{paper.pk}/grades/regrade/{item.pk}/", {"action": "full_credit"})
    assert "12 of 12" in client.get(f"/papers/{paper.pk}/results/").text


def test_a_reworded_question_is_not_mended_blindly(client, paper):
    item = paper.items.get(version__question__slug="q1")
    turned = replace(item.version.content, choices=item.version.content.choices[::-1])
    revise_question(paper.owner, item.version.question, turned, item.version.labels)
    regrade = f"/papers/{paper.pk}/grades/regrade/{item.pk}/"
    client.post(regrade, {"action": "accept", "accept": find_printed(paper, "q1", "b")[1]})
    assert "cannot be carried over" in client.post(regrade, {"action": "mend"}, follow=True).text


def test_names_stay_text_and_unfinished_grades_say_so(client, paper):
    store_sheets(paper, build_sheet(paper, "0099", q1="a"))
    store_roster(paper, {"0099": "=<b>Ada</b>", "0100": "Bo"})
    page = client.get(f"/papers/{paper.pk}/grades/").text
    assert all(
        words in page for words in ("=&lt;b&gt;Ada", "25 grades are not final", "No sheet", "be erased on")
    )
    book = load_workbook(io.BytesIO(client.get(f"/papers/{paper.pk}/grades/grades.xlsx").content))
    id, name, *_, status, _ = list(book.active.rows)[-2]
    assert (id.value, name.value, name.data_type, status.value) == ("0099", "=<b>Ada</b>", "s", "not final")


def test_the_scoring_form_takes_a_percentage_and_a_draft_is_refused(client, paper):
    address = f"/papers/{paper.pk}/grades/scoring/"
    assert "less than or equal to 100" in client.post(address, {"penalty": 150}).text
    assert client.post(address, {"penalty": 25}, follow=True).context["rows"][0].grade.points == 9.5
    draft = make_paper(paper.owner, paper.course)
    assert "once it is finalised" in client.get(f"/papers/{draft.pk}/grades/").text
    assert "Finalise the paper first" in client.get(f"/papers/{draft.pk}/grades/grades.csv", follow=True).text


def test_grades_that_are_not_final_come_before_students_with_no_sheet(client, paper):
    store_roster(paper, {f"{n:03}": f"Student {n}" for n in range(24)} | {"999": "Absent"})
    paper.sheets.filter(student="009").update(doubts=["1"])
    rows = client.get(f"/papers/{paper.pk}/grades/").context["rows"]
    assert [row.student for row in rows[:3]] == ["009", "999", "000"]
