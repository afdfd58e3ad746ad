"""Marks for the parts of a question."""

import pytest

from testbank.errors import Invalid
from testbank.formats.marks import PrintedQuestion, PrintedVersion, read_marks, write_template

PLAIN = PrintedQuestion(0, "multiple_choice", 2, (0, 1, 2), {1})
SPLIT = PrintedQuestion(1, "essay", 5, parts=(2, 3))
LONG = PrintedQuestion(2, "essay", 3, parts=(1, 1, 1))
ONE = [PrintedVersion(1, "", [PLAIN, SPLIT])]
TWO = [PrintedVersion(1, "A", [PLAIN, SPLIT, LONG]), PrintedVersion(1, "B", [SPLIT, LONG, PLAIN])]


def read(text, sittings=ONE):
    return read_marks(text.encode(), "marks.csv", sittings).forms[1].scores.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "Q1,Q2a,Q2b\nB,1.5,3\nA,,1\n",
        "Name,1,2a,2b\nx y,B,1.5,3\nz w,A,,1\n",
        "Q1,Q2 (b),Question 2.a (out of 2)\nB,3,1.5\nA,1,\n",
        "Q1,Q2\nB,4.5\nA,1\n",
        "Q1,Q2a,Q2b,Q2 total\nB,1.5,3,4.5\nA,,,1\n",
    ],
)
def test_parts_or_the_whole_question_give_the_same_marks(text):
    assert read(text) == [[2, 4.5], [0, 1]]


def test_the_template_is_read_in_each_versions_own_numbering():
    header = write_template(TWO, "csv").decode("utf-8-sig")
    assert [cell.split()[0] for cell in header.split(",")[2:]] == [
        "Q1",
        "Q1a",
        "Q1b",
        "Q2a",
        "Q2b",
        "Q2c",
        "Q3",
        "Q3a",
        "Q3b",
        "Q3c",
    ]
    assert "Q1b (out of 3),Q2a," in header
    rows = ",A,B,,,2,2.5,,,1,0,1\n,B,,0.5,3,1,1,1,C,,,\n"
    assert read(header + rows, TWO) == [[2, 4.5, 2], [0, 3.5, 3]]


@pytest.mark.parametrize(
    ("text", "sittings", "message"),
    [
        ("Q1,Q2a,Q2b\nB,3,1\n", ONE, r"row 2, column B \(question 2\): Part \(a\): 3 is not .* 0 to 2"),
        ("Q1,Q2a\nB,2\n", ONE, "No column is headed Q2b"),
        ("Q1,Q2a,Q2b,Q2c\nB,1,1,1\n", ONE, r"column D .* no part \(c\)"),
        ("Q1,Q2a,Q2b,Q2\nB,1,1,3\n", ONE, "add up to 2"),
        ("Q1,Q2a,Q2b,Q2b\nB,1,1,1\n", ONE, "has a column already"),
        ("Q1,Q2a,Q2b\nB,1\n", ONE, "ends after 2 of its 3 cells"),
        ("Version,Q1,Q1a,Q1b,Q2,Q3\nA,,1,1,2,2\n", TWO, "no parts. Put its mark under Q1"),
    ],
)
def test_mistakes_are_refused_by_cell(text, sittings, message):
    with pytest.raises(Invalid, match=message):
        read(text, sittings)
