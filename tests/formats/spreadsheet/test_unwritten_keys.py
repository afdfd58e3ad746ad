"""A workbook's key may be a style, or a sheet of its own."""

from io import BytesIO

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill

from testbank.formats.detect import read_file
from tests.formats.spreadsheet.test_evidence import ROWS

KEYS = [[key - 1] for *_, key in ROWS]
NO_KEYS = [[], [], []]
BOLD, RED = {"font": Font(bold=True)}, {"font": Font(color="FF0000")}
GREEN = {"fill": PatternFill("solid", fgColor="00FF00")}


def make_book(numbers=(1, 2, 3)):
    book = Workbook()
    book.active.append(["No", "Question", "A", "B", "C"])
    for number, row in zip(numbers, ROWS, strict=True):
        book.active.append([number, *row[:-1]])
    return book


def mark(book, places, style):
    for row, own in enumerate(places, 2):
        for place in own:
            for name, value in style.items():
                setattr(book.active.cell(row, 3 + place), name, value)
    return book


def read_keys(book):
    book.save(data := BytesIO())
    entries = read_file(data.getvalue(), "bank.xlsx").entries
    return [[at for at, choice in enumerate(entry.content.choices) if choice.correct] for entry in entries]


def add_key(book, name, *rows):
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)
    return book


@pytest.mark.parametrize("style", [BOLD, RED, GREEN, BOLD | GREEN])
def test_the_one_styled_choice_is_the_key(style):
    assert read_keys(mark(make_book(), KEYS, style)) == KEYS


def test_red_on_the_wrong_choices_does_not_hide_green_on_the_right_ones():
    wrong = [{0, 1, 2} - {*key} for key in KEYS]
    assert read_keys(mark(mark(make_book(), wrong, RED), KEYS, GREEN)) == KEYS


@pytest.mark.parametrize("places", [[[0]] * 3, [[0, 1, 2]] * 3, [[1], [], []]])
def test_a_styled_column_or_a_stray_style_is_no_key(places):
    assert read_keys(mark(make_book(), places, BOLD)) == NO_KEYS


def test_two_styles_that_disagree_give_no_key():
    assert read_keys(mark(mark(make_book(), KEYS, RED), [[0], [1], [2]], GREEN)) == NO_KEYS


@pytest.mark.parametrize(("name", "header"), [("Sheet2", [("Question", "Answer")]), ("Answers", [])])
def test_a_key_on_another_sheet_is_joined_by_number(name, header):
    book = add_key(make_book((7, 5, 6)), name, *header, (5, "C"), (6, "A"), (7, "B"))
    assert read_keys(book) == KEYS


def test_a_number_that_two_questions_have_keys_neither():
    assert read_keys(add_key(make_book((1, 1, 2)), "Key", (1, "B"), (2, "A"))) == [[], [], [0]]
