import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from testbank.actions.grading import rosters
from testbank.actions.grading.gradebooks import fill_gradebook, plan_handover
from testbank.actions.grading.roster_lookup import match_students, suggest_students
from testbank.errors import Invalid
from testbank.models import AuditEntry, Sheet
from tests.formats.gradebooks.samples import CANVAS, MOODLE
from tests.support.graded_papers import build_sheet, choose_from, make_quiz, store_sheets

MIDTERM = 6  # the column in CANVAS, out of 50


@pytest.fixture
def paper(transactional_db):
    return make_quiz([choose_from("First?"), choose_from("Second?", "b")])


def upload(paper, text):
    return rosters.upload_roster(paper.owner, paper, SimpleUploadedFile("class.csv", text.encode()))


def name_sheets(paper, *ids):
    """Give the paper sheets with just these ids, and return whom each is matched to."""
    Sheet.objects.all().delete()
    Sheet.objects.bulk_create(Sheet(paper=paper, source="typed", student=id) for id in ids)
    return [student and student.name for student in match_students(paper).by_sheet.values()]


def read_column(download, column):
    return [row[column] for row in csv.reader(io.StringIO(download.data.decode()))][3:]


def test_all_sheets_are_matched_in_one_column(paper):
    upload(paper, CANVAS)
    # Canvas's own 1003 is Cy's, but the other sheets show that students wrote their SIS ids.
    assert name_sheets(paper, "001001", "001002", "1003")[2] is None
    assert name_sheets(paper, "001001", "001002") == ["Lée, Ann", "Bo, Ben"]
    assert name_sheets(paper, "ALEE", "cchu") == ["Lée, Ann", "Chu, Cy"]
    assert name_sheets(paper, "1003", "555", "556") == [None] * 3


def test_two_columns_that_fit_alike_and_disagree_wait_for_a_choice(paper):
    upload(paper, CANVAS)
    assert name_sheets(paper, "1001", "1002") == [None, None]
    assert name_sheets(paper, "1001", "1002", "1003") == [None] * 3
    rosters.choose_roster_columns(paper.owner, paper, 1, 2, [0])
    assert name_sheets(paper, "1001", "1002") == ["Lée, Ann", "Bo, Ben"]


def test_lost_zeros_are_forgiven_only_where_one_student_fits(paper):
    upload(paper, "Name,ID\nAnn,007\nBen,07\nCy,0042\nDi,55\n")
    assert name_sheets(paper, "7", "07", "42", "00055", "0") == [None, "Ben", "Cy", "Di", None]
    assert [one.name for one in match_students(paper).missing] == ["Ann"]
    assert suggest_students(paper, "0024")[0].name == "Cy"


def test_an_id_is_matched_without_its_letters_only_where_one_student_fits(paper):
    upload(paper, "Name,ID\nAnn,s0907\nBen,a123\nCy,b123\nDi,x456\nEd,456\nFay,fayer7\n")
    assert name_sheets(paper, "0907", "123", "456", "7", "b123") == ["Ann", None, None, None, "Cy"]


def test_only_final_grades_go_in_and_another_total_needs_a_decision(paper):
    upload(paper, CANVAS)
    doubtful = build_sheet(paper, "001002", q1="a", q2="b")
    doubtful.doubts = ["1"]
    store_sheets(paper, build_sheet(paper, "001001", q1="a", q2="c"), doubtful)
    assert [student.name for student, _ in plan_handover(paper).held] == ["Bo, Ben"]
    with pytest.raises(Invalid, match="out of 50, but the paper is out of 4"):
        fill_gradebook(paper.owner, paper, MIDTERM)
    assert read_column(fill_gradebook(paper.owner, paper, MIDTERM, scale=True), MIDTERM) == [
        "25",
        "31.00",
        "",
        "",
    ]
    assert read_column(fill_gradebook(paper.owner, paper, MIDTERM, scale=False), MIDTERM)[0] == "2"
    assert read_column(fill_gradebook(paper.owner, paper, "New"), -1) == ["2", "", "", ""]


def test_two_sheets_for_one_student_are_both_left_out(paper):
    upload(paper, "Name,ID\nAnn,007\n")
    store_sheets(paper, *(build_sheet(paper, id, q1="a", q2="b") for id in ("007", "7")))
    with pytest.raises(Invalid, match="final grade yet"):
        fill_gradebook(paper.owner, paper, "Exam")


def test_moodles_total_must_be_given(paper):
    upload(paper, MOODLE)
    store_sheets(paper, build_sheet(paper, "001001", q1="a", q2="b"))
    with pytest.raises(Invalid, match="does not say what this column is out of in Moodle"):
        fill_gradebook(paper.owner, paper, 6)
    assert b"ann@example.org,20,-" in fill_gradebook(paper.owner, paper, 6, 20, scale=True).data


def test_a_match_by_hand_follows_the_student_into_a_newer_export(paper):
    roster = upload(paper, CANVAS)
    _, typo, nameless = store_sheets(
        paper, *(build_sheet(paper, id, q1="a", q2="b") for id in ("001001", "9", ""))
    )
    rosters.match_sheet(paper.owner, paper, typo.pk, 5)
    rosters.match_sheet(paper.owner, paper, nameless.pk, 6)  # Cy has no SIS id
    assert Sheet.objects.get(pk=typo.pk).student == "001002"
    upload(paper, CANVAS.replace('"Lée', '"Aa, Al",1000,001000,aaa,,,,,\n"Lée'))
    assert read_column(fill_gradebook(paper.owner, paper, "New"), -1) == ["", "4", "4", "4", ""]
    with pytest.raises(Invalid, match="has been replaced"):
        rosters.match_sheet(paper.owner, paper, typo.pk, 5, roster.pk)
    logged = " ".join(AuditEntry.objects.values_list("message", flat=True))
    assert not [word for word in ("Ben", "Chu", "001002", "class.csv") if word in logged]


def test_students_who_share_an_id_get_their_own_grades_once_matched_by_hand(paper):
    upload(paper, "Name,ID\nAnn,7\nBen,7\n")
    one, other = store_sheets(paper, *(build_sheet(paper, "7", q1="a", q2=pick) for pick in "ab"))
    for sheet in (one, other):
        rosters.match_sheet(paper.owner, paper, sheet.pk, 2)
    assert not plan_handover(paper).ready
    rosters.match_sheet(paper.owner, paper, other.pk, 3)
    ready = [(student.name, grade.points) for student, grade in plan_handover(paper).ready]
    assert ready == [("Ann", 2), ("Ben", 4)]
