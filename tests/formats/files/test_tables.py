import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from testbank.errors import Invalid
from testbank.formats.files.cells import read_number
from testbank.formats.files.tables import read_table


def rows(text):
    return read_table(text, "f", {"id", "text"}, 100).rows


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ('id,text\n007,"a, b; c"', 2),
        ('id;text\n007;"a, b; c"\n', 2),
        ("id\ttext\n007\ta, b; c\n", 2),
        ("sep=~\nid~text\n007~a, b; c\n", 2),
        ('Spring, 2020; draft\n\n ID , Text \n,\n007 , "a, b; c" \n\n', 5),
        ('Text,,\nid,text,\n007,"a, b; c",,\nid,text\n', 3),
        ('```csv\nid,text\n007,"a, b; c"\n```\n', 3),
    ],
)
def test_layouts(text, number):
    assert [(row.number, row.cells, row.problem) for row in rows(text)] == [(number, ("007", "a, b; c"), "")]


def test_a_cell_of_several_lines_is_one_row():
    assert [row.number for row in rows('id,text\n1,"a\n\nb"\n\n2,c')] == [2, 4]


def test_one_column_keeps_its_commas():
    assert [row.cells for row in rows('text\nAdd 1, 2; 3\n"a, b"')] == [("Add 1, 2; 3",), ("a, b",)]


def test_one_column_keeps_its_commas_under_a_title():
    assert [row.cells for row in rows("My bank\ntext\nAdd 1, 2\nAdd 3, 4")] == [("Add 1, 2",), ("Add 3, 4",)]


def test_one_known_heading_outweighs_even_rows():
    assert [row.cells for row in rows("text;Author\nAdd 1, 2\nAdd 3, 4")] == [
        ("Add 1, 2", ""),
        ("Add 3, 4", ""),
    ]


def test_one_heading_with_empty_columns_beside_it():
    assert [row.cells for row in rows('text;;\n"a\nb";;\nc, d;;')] == [("a\nb",), ("c, d",)]


def test_quotation_marks_in_a_bare_cell_are_text():
    assert rows('id,text\n5" nail,"Cogito" means what?')[0].cells == ('5" nail', '"Cogito" means what?')


def test_indented_code_keeps_its_indent():
    assert rows('id,text\n1,"    a\n    b"')[0].cells[1] == "    a\n    b"


@pytest.mark.parametrize("rest", ["3,c\n", '3,"c"\n'])
def test_an_unclosed_quote_is_named_by_the_row_it_opens_in(rest):
    last = rows(f'id,text\n1,a\n2,"open\n{rest}')[-1]
    assert last.number == 3
    assert "“open” is not closed" in last.problem


def test_surplus_cells_are_a_problem_of_their_row_alone():
    first, second = rows("id,text\n1,a, b\n2\n")
    assert "more cells than the header, from “b”" in first.problem
    assert (second.cells, second.problem) == (("2", ""), "")


def test_empty_file():
    with pytest.raises(Invalid, match="f: The file is empty"):
        rows(" \n\n")


cell = st.text('ab ,;\t"\n|', min_size=1).map(lambda text: text.strip() or "x")


@given(st.lists(st.tuples(cell, cell), max_size=6), st.sampled_from(",;\t"))
def test_reads_what_the_csv_module_writes(cells, delimiter):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows([("id", "text"), *cells])
    assert [row.cells for row in rows(file.getvalue())] == cells


@pytest.mark.parametrize(("typed", "value"), [("1,5", 1.5), ("0,125", 0.125), (".5", 0.5), ("２", 2)])
def test_numbers(typed, value):
    assert read_number(typed) == value


@pytest.mark.parametrize(("typed", "cause"), [("1,500", "1500 or 1.5"), ("nan", "not a"), ("1_0", "not a")])
def test_not_numbers(typed, cause):
    with pytest.raises(ValueError, match=cause):
        read_number(typed)
