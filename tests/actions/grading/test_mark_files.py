import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from testbank.actions.grading.grades import compute_grades
from testbank.actions.grading.mark_files import upload_mark_file
from testbank.content import Content
from testbank.errors import Invalid
from testbank.formats.marks import ColumnRoles
from testbank.models import Correction, ItemResult, Marking, Question, Sheet
from tests.support.graded_papers import build_sheet, choose_from, find_printed, make_quiz, store_sheets

IDS = ("q1", "q2", "q3")


@pytest.fixture
def paper(transactional_db):
    several = choose_from("Second?", "bd", "multiple_answer")
    return make_quiz([choose_from("First?"), several, Content("Why?", "essay")], versions=2)


def write_marks(paper, *students, header="Student ID,Version,Q1,Q2,Q3"):
    """Return a file from each student's id, version, picks for q1 and q2, and points for q3."""
    lines = [header]
    for id, version, first, second, points in students:
        cells = dict(
            find_printed(paper, *asked, version) for asked in zip(IDS, (first, second, ""), strict=True)
        )
        cells[find_printed(paper, "q3", version=version)[0]] = points
        lines.append(",".join([id, version, *(cells[number] for number in "123")]))
    return SimpleUploadedFile("marks.csv", "\n".join(lines).encode())


def list_points(paper):
    return {grade.sheet.student: (grade.points, grade.final) for grade in compute_grades(paper)}


def test_rows_become_sheets_only_when_grades_are_asked_for(paper):
    students = ("007", "A", "a", "bd", "1.5"), ("008", "B", "c", "bd", ""), ("009", "B", "a", "b", "2")
    upload_mark_file(paper.owner, paper, write_marks(paper, *students), grades=False)
    assert not Sheet.objects.exists()
    anonymous = dict(ItemResult.objects.values_list("item", "p_value"))
    upload_mark_file(paper.owner, paper, write_marks(paper, *students), grades=True)
    assert list_points(paper) == {"007": (5.5, True), "008": (2, True), "009": (4, True)}
    assert Marking.objects.get().from_sheets
    assert dict(ItemResult.objects.values_list("item", "p_value")) == pytest.approx(anonymous)


def test_a_new_file_replaces_the_last_but_not_scans_or_points_that_it_leaves_out(paper):
    store_sheets(paper, build_sheet(paper, "001", source="scan", q1="a", q2="", marks={"q3": 0}))
    first = write_marks(paper, ("007", "A", "c", "", "1.5"), ("008", "B", "a", "", "1"))
    upload_mark_file(paper.owner, paper, first, grades=True)
    with pytest.raises(Invalid, match="not a possible mark"):
        upload_mark_file(paper.owner, paper, write_marks(paper, ("007", "A", "a", "", "3")), grades=True)
    second = write_marks(paper, ("007", "A", "a", "", ""), ("009", "A", "a", "", ""))
    upload_mark_file(paper.owner, paper, second, grades=True)
    assert list_points(paper) == {"001": (2, True), "007": (3.5, True), "009": (2, False)}


def test_chosen_columns_without_grades_store_no_student_and_follow_corrections(paper):
    first, second = (Question.objects.get(slug=id) for id in IDS[:2])
    Correction.objects.create(paper=paper, question=first, accept=[0, 2])
    Correction.objects.create(paper=paper, question=second, drop=True)
    students = [(f"00{n}", "AB"[n % 2], pick, "b", "1") for n, pick in enumerate("acdd")]
    file = write_marks(paper, *students, header="wer,heft,x,y,z")
    upload_mark_file(paper.owner, paper, file, False, ColumnRoles(1, ["id", "version", "1", "2", "3"]))
    assert not Sheet.objects.exists()
    assert dict(ItemResult.objects.values_list("item__version__question__slug", "p_value")) == {
        "q1": 0.5,
        "q3": 0.5,
    }
