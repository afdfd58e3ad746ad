from dataclasses import replace

import pytest

from testbank.errors import Invalid
from testbank.formats.marks import (
    ColumnRoles,
    PrintedQuestion,
    PrintedVersion,
    preview_columns,
    read_marks,
    read_students,
)

CHOICES = [PrintedQuestion(item, "multiple_choice", 2, (0, 1, 2, 3), {item}) for item in range(4)]
VERSIONS = [PrintedVersion(1, "A", CHOICES), PrintedVersion(1, "B", CHOICES[::-1])]
WRITTEN = [PrintedQuestion(1, "essay", 5), PrintedQuestion(2, "short_answer", 3, parts=(1, 2))]
MIXED = [PrintedVersion(1, "", [PrintedQuestion(0, "true_false", 1, key={1}), *WRITTEN])]
FULL = "QuizName,QuizClass,FirstName,LastName,StudentID,CustomID,Earned Points,Possible Points,Key Version"
STANDARD = "Quiz Name,Class,ZipGrade Id,External Id,First Name,Last Name,Num Correct,Key Version,Q1,Q2,Q3,Q4"


def write_full(*rows):
    """Return ZipGrade's full export, from each student's id, version, letters and ZipGrade's key."""
    lines = [FULL + "".join(f",Stu{n},PriKey{n},Points{n},Mark{n}" for n in range(1, len(rows[0][2]) + 1))]
    for id, version, letters, key in rows:
        cells = "".join(f",{own},{right},1,C" for own, right in zip(letters, key, strict=True))
        lines.append(f"Test,2nd,Ann,Lee,{id},,3,4,{version}{cells}")
    return "\n".join(lines).encode()


def test_zipgrades_full_export_is_scored_from_its_letters():
    data = write_full(("007", 1, ["A", "B", "", "AD"], "ABCD"), ("008", "B", "DCBB", "DCBA"))
    assert read_marks(data, "z.csv", VERSIONS).forms[1].scores.tolist() == [[2, 2, 0, 0], [0, 2, 2, 2]]
    (first, second), notes = read_students(data, "z.csv", VERSIONS)
    assert (first.id, first.name, first.version, second.version) == ("007", "Ann Lee", "A", "B")
    assert (first.answers, first.doubts, notes) == ({"1": "A", "2": "B", "3": "", "4": "AD"}, ["4"], [])


def test_zipgrades_key_shows_up_a_mixed_up_version_or_a_slip():
    with pytest.raises(Invalid, match="row 2: ZipGrade's key differs from that of version B on 4 of 4"):
        read_marks(write_full(("007", "B", "ABCD", "ABCD")), "z.csv", VERSIONS)
    slip = read_marks(write_full(("007", "A", "ABCD", "ABCA")), "z.csv", VERSIONS)
    assert slip.forms[1].scores.sum() == 8
    assert "on question 4. The paper's key was used" in slip.notes[0]
    assert not read_marks(write_full(("007", "A", "ABCD", "AAAA")), "z.csv", VERSIONS).notes


def test_zipgrades_rows_past_the_paper_must_be_empty():
    assert read_marks(write_full(("7", 1, [*"ABCD", ""], "ABCDA")), "z.csv", VERSIONS).students == 1
    with pytest.raises(Invalid, match="The paper has 4 questions"):
        read_marks(write_full(("7", 1, "ABCDA", "ABCDA")), "z.csv", VERSIONS)


def test_a_one_in_zipgrades_standard_export_earns_the_questions_points():
    (student,), notes = read_students(f"{STANDARD}\nT,,0,s9,Ann,Lee,3,B,1,0,1,1".encode(), "z.csv", VERSIONS)
    assert (student.id, student.marks) == ("s9", {"1": 2, "2": 0, "3": 2, "4": 2})
    assert "Each 1 was taken to mean" in notes[1]


def test_points_and_parts_are_kept_and_a_column_that_nobody_has_is_left_to_mark():
    text = b"Student ID,Name,Q1,Q2,Q3,Q3a,Q3b\n01,Ann,false,,,1,\n02,Max,,,2.5,,\n03,Cy,1,,,0,1.5\n"
    students, _ = read_students(text, "m.csv", MIXED)
    assert [(one.answers, one.marks) for one in students] == [
        ({"1": "F"}, {"3a": 1, "3b": 0}),
        ({"1": ""}, {"3": 2.5}),
        ({}, {"1": 1, "3a": 0, "3b": 1.5}),
    ]


def test_written_questions_need_no_column_for_grades_alone():
    (student,), _ = read_students(b"ID,Q1\n01,T\n", "m.csv", MIXED)
    assert (student.answers, student.marks) == ({"1": "T"}, {})
    with pytest.raises(Invalid, match="The paper has 3 questions"):
        read_marks(b"ID,Q1\n01,T\n", "m.csv", MIXED)


def test_a_student_called_max_with_full_marks_is_no_summary():
    students, _ = read_students(b"ID,Name,Q1,Q2,Q3\n01,Ann,0,1,1\n02,Max,1,5,3\n", "m.csv", MIXED)
    assert [one.name for one in students] == ["Ann", "Max"]


@pytest.mark.parametrize(
    ("text", "refusal"),
    [(b"Q1,Q2,Q3\nT,1,1\n", "column of ids or names"), (b"ID,Q1,Q2,Q3\n1.2E+11,T,1,1\n", "rounded this id")],
)
def test_grades_need_to_know_whose_they_are(text, refusal):
    with pytest.raises(Invalid, match=refusal):
        read_students(text, "m.csv", MIXED)


def test_chosen_columns_overrule_the_headings():
    data = b"Wer,Heft,z,y,x,w,Summe\n007,2,A,B,C,D,8\n"
    assert preview_columns(data, "m.csv", 1).header.cells[0] == "Wer"
    chosen = ColumnRoles(1, ["id", "version", "4", "3", "2", "1"])
    (student,), _ = read_students(data, "m.csv", VERSIONS, chosen)
    assert (student.id, student.version, student.answers["1"]) == ("007", "B", "D")
    assert read_marks(data, "m.csv", VERSIONS, chosen).forms[1].scores.sum() == 8
    in_order = ColumnRoles(1, ["id", "version", "3", "next", "1", "next"])
    assert read_students(data, "m.csv", VERSIONS, in_order)[0][0].answers == dict(
        zip("3412", "ABCD", strict=True)
    )


@pytest.mark.parametrize("roles", [["id", "1", "1"], ["id"], ["who", "1"], ["1", "", "", "2"]])
def test_roles_that_cannot_be_are_refused(roles):
    with pytest.raises(Invalid) as refusal:
        read_marks(b"a,b,c\n1,1,1\n", "m.csv", MIXED, ColumnRoles(1, roles))
    assert list(refusal.value.errors) == ["columns"]


def test_corrections_apply_to_letters():
    changes = ({"key": {0, 1}}, {"full_credit": True}, {"dropped": True}, {})
    paper = [PrintedVersion(1, "", [replace(one, **own) for one, own in zip(CHOICES, changes, strict=True)])]
    form = read_marks(b"Q1,Q2,Q3,Q4\nA,,C,D\nB,A,2,A\nC,B,A,D\n", "m.csv", paper).forms[1]
    assert form.scores.tolist() == [[2, 2, 0, 2], [2, 2, 0, 0], [0, 2, 0, 2]]
    assert form.points == [2, 2, 0, 2]
