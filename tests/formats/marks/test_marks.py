from contextlib import suppress
from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from testbank.errors import Invalid
from testbank.formats.marks import PrintedQuestion, PrintedVersion, read_marks, write_template

ESSAYS = [PrintedVersion(1, "", [PrintedQuestion(item, "essay", 5) for item in range(3)])]
MARKS = [[1, 2.5, 0], [5, 4, 3], [3, 0, 3]]
SHUFFLED = [
    PrintedVersion(
        1,
        "A",
        [
            PrintedQuestion(0, "multiple_choice", 2, (0, 1, 2), {1}),
            PrintedQuestion(1, "multiple_answer", 3, (0, 1, 2), {0, 2}),
            PrintedQuestion(2, "true_false", 1, key={1}),
        ],
    ),
    PrintedVersion(
        1,
        "B",
        [
            PrintedQuestion(2, "true_false", 1, key={1}),
            PrintedQuestion(0, "multiple_choice", 2, (1, 2, 0), {1}),
            PrintedQuestion(1, "multiple_answer", 3, (2, 0, 1), {0, 2}),
        ],
    ),
]
TWO_FORMS = [*SHUFFLED, *(PrintedVersion(2, version, ESSAYS[0].questions[:2]) for version in "AB")]


def read(text, sittings=ESSAYS):
    return read_marks(text if isinstance(text, bytes) else text.encode(), "marks.csv", sittings)


def test_shuffled_versions_map_back_to_the_authored_questions_and_choices():
    form = read('Version,Q1,Q2,Q3\nA,B,AC,False\nb,F,a,"b, a"\nVersion B,TRUE,C,\nA,,A,T\n', SHUFFLED).forms[
        1
    ]
    assert form.scores.tolist() == [[2, 3, 1], [2, 3, 1], [0, 0, 0], [0, 0, 0]]
    assert form.chosen[0].tolist() == [[0, 1, 0], [0, 1, 0], [1, 0, 0], [0, 0, 0]]
    assert form.chosen[1].tolist() == [[1, 0, 1], [1, 0, 1], [0, 0, 0], [1, 0, 0]]
    assert (form.points, form.keys) == ([2, 3, 1], {0: {1}, 1: {0, 2}, 2: {1}})


def test_points_among_letters_count_but_are_not_taken_for_blanks():
    marks = read("Version,Q1,Q2,Q3\nA,B,AC,1\nA,A,1.5,0\n", SHUFFLED)
    assert marks.forms[1].scores.tolist() == [[2, 3, 1], [0, 1.5, 0]]
    assert list(marks.forms[1].chosen) == [0]
    assert "letters for some students" in marks.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "Student ID,Name,E-mail,Q1,Q2,Q3,Total,%\n"
        "1,Al,a@b.c,1,2.5,0,3.5,23\n2,Bo,,5,4,3,12,80\n3,Max,,3,,3,6,40",
        "Midterm, week 3\n\nName;1;2;3\nAl;1;2,5;0\nBo;5;4;3\nCy;3;-;3\nAverage;3;2,17;2\nMax;5;4;3\n",
        "Name,Q1,Q2,Q3\nPoints possible,5,5,5\nAl,1,2.5,0\nDi,,,\nBo,5,4,3\nEd,absent,,\nCy,3,0,3\n,3,2.17,2",
        "Name,Q3,Q1,Q2,Shoe size\nAl,0,1,2.5,4\nBo,3,5,4,5\nCy,3,3,0,5\n",
        "Wer,Kennung,Limits,Total derivative,Series\nAl,20231,1,2.5,0\nBo,20232,5,4,3\nCy,20239,3,0,3\n",
        "Surname,Grade/15.00,Q. 1 /5.00,Q. 2 /5.00,Q. 3 /5.00\nAl,3.5,1,2.5,0\nBo,12,5,4,3\nCy,6,3,-,3\n"
        "Overall average,7.17,3,2.17,2\n",
        "Alba,20231,1,2.5,0\nBoris,20232,5,4,3\nCyd,20239,3,0,3\n",
        "1,2.5,0\n5,4,3\n3,0,3\n",
        ",Q1,Q2,Q3\r\n0,1,2.5,0\r\n1,5,4,3,resit in May\r\n2,3,0,3\r\n",
        "Name\tQ1\tQ2\tQ3\nŽofie\t1\t2,5\t0\nBo\t5\t4\t3\nCy\t3\t0\t3\n".encode("utf-16"),
        "Name;Q1;Q2;Q3\nØ;1;2,5;0\nBo;5;4;3\nCy;3;0;3\n".encode("cp850"),
    ],
)
def test_files_saved_the_ordinary_way(text):
    assert read(text).forms[1].scores.tolist() == MARKS


@pytest.mark.parametrize(
    ("text", "sittings", "message"),
    [
        (
            "Name,Q1,Q2\nSecret,1,2\n",
            ESSAYS,
            r"row 1: The paper has 3 questions, but .* 2 columns \(B to C\)",
        ),
        ("Q1,Q2,Q3,Q4\n1,2,3,4\n", ESSAYS, "row 1, column D: The paper has no question"),
        ("Q1,Q1,Q3\n1,2,3\n", ESSAYS, "row 1, column B: Question 1 has a column already"),
        ("Ref,Limits,Series\n1,1,1\n2,0,1\n3,1,1\n4,2,2\n", ESSAYS, "marks in 2 columns"),
        ("Ref,Q1,Q2\n4,1,1\n2,0,1\n", ESSAYS, "marks in 2 columns"),
        ("77001,1,1\n77002,0,1\n", ESSAYS, "marks in 2 columns"),
        ("Name,Q1,Q2,Q3\nSecret,1,2\n", ESSAYS, "row 2, column D: The row ends after 3 of its 4 cells"),
        ("Name,Q1,Q2,Q3\nA,Secret,1,2,3\n", ESSAYS, "row 2, column E: The row has more cells"),
        ("Name,Q1,Q2,Q3\nx,Secret,77001,6\n", ESSAYS, r"row 2, column D \(question 3\): 6 is not a possible"),
        ("Name,Q1,Q2,Q3\nx,1,1,-1\n", ESSAYS, "-1 is not a possible mark. It must be from 0 to 5"),
        ('Name,Q1,Q2,Q3\n"Secret,1,1,1\n', ESSAYS, "row 2: A quotation mark"),
        ("Name,Q1,Q2,Q3\nSecret,,,\n", ESSAYS, "has no marks"),
        ("Q1,Q2,Q3\nB,AC,F\n", SHUFFLED, "Add a column headed Version"),
        ("Version,Q1,Q2,Q3\nSecret,B,AC,F\n", SHUFFLED, "row 2, column A: The version must be one of A, B"),
        ("Version,Q1,Q2,Q3\nA,D,AC,F\n", SHUFFLED, "column B .*no choice D. This question takes A to C"),
        ("Version,Q1,Q2,Q3\nA,AB,AC,F\n", SHUFFLED, "column B .*takes one letter"),
        ("Version,Q1,Q2,Q3\nA,A,AC,C\n", SHUFFLED, "column D .*takes True, False"),
        ("Form,Version,Q1,Q2,Q3\n2,A,1,1,1\n", TWO_FORMS, "row 2, column E: .*only 2 questions"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", ESSAYS, "not a spreadsheet"),
    ],
)
def test_a_mistake_is_placed_and_no_student_is_quoted(text, sittings, message):
    with pytest.raises(Invalid, match=message) as refusal:
        read(text, sittings)
    assert "secret" not in str(refusal.value).lower()
    assert "7700" not in str(refusal.value)


def test_right_or_wrong_marks_for_questions_worth_more_get_a_note():
    assert "No mark is above 1" in read("Q1,Q2,Q3\n1,0,1\n").notes[0]


def test_only_the_first_mistakes_are_listed():
    with pytest.raises(Invalid) as refusal:
        read("Q1,Q2,Q3\n" + "9,1,9\n" * 500)
    lines = refusal.value.lines
    assert (len(lines), lines[-1]) == (11, "… and more further down.")
    assert "row 2, column C" in lines[1]


def test_both_templates_are_read_once_filled_in():
    rows = [["Al", 1, "B", False, "A", "AB"], ["Bo", 2, "A", 4.5, 2, ""]]
    book, file = load_workbook(BytesIO(write_template(TWO_FORMS, "xlsx"))), BytesIO()
    for row in rows:
        book["Marks"].append(row)
    book.save(file)
    text = write_template(TWO_FORMS, "csv") + "".join(",".join(map(str, row)) + "\n" for row in rows).encode()
    for data in (file.getvalue(), text):
        marks = read(data, TWO_FORMS)
        assert {number: form.scores.tolist() for number, form in marks.forms.items()} == {
            1: [[2, 3, 1]],
            2: [[4.5, 2]],
        }
        assert not marks.notes


CELLS = st.sampled_from(
    ["", "Q1", "Q2", "Q3", "Name", "Version", "Max", "Average", "A", "B", "1", "2", "9", '"']
)


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.booleans(), st.lists(st.lists(CELLS, max_size=5), max_size=6), st.sampled_from([ESSAYS, SHUFFLED]))
def test_any_table_is_refused_or_holds_possible_marks(headed, rows, sittings):
    with suppress(Invalid):
        form = read("Version,Q1,Q2,Q3\n" * headed + "\n".join(map(",".join, rows)), sittings).forms[1]
        assert ((form.scores >= 0) & (form.scores <= form.points)).all()
