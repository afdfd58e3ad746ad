"""What is read from a page, what is flagged, and what is refused."""

import io
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageOps

from benchmarks.scans.distortions import Capture, capture_page
from benchmarks.scans.filling import (
    SCALE,
    cut_real_hands,
    draw_cross,
    draw_fill,
    draw_large_cross,
    draw_tick,
    fill_sheet,
    put_mark,
)
from benchmarks.scans.real_scans import compare_real_scans
from benchmarks.scans.trials import CONDITIONS, Truth, compare_reading, print_sheet, run_trial
from testbank.content import Choice, Content
from testbank.printing.exam import Exam, Item
from testbank.printing.layout import Layout
from testbank.printing.pdf.answer_sheet import answer_sheet_pdf, lay_out_sheet
from testbank.scanning import PIXELS_PER_MM
from testbank.scanning.reader import read_page
from tests.scanning.samples import ANSWERS, STUDENT


def read(page, sheet):
    return read_page(page, lambda code: sheet.layout)


def find_circle(sheet, name, value, is_digit=False):
    rows = [row for row in sheet.layout.rows if row.name == name and (row.kind == "digit") == is_digit]
    return next(circle for row in rows for circle in row.circles if circle.value == value)


def add(page, circle, hand=draw_fill, pressure=1):
    put_mark(page, circle, hand(np.random.default_rng(0)) * pressure)


def draw_ring(page, circle, radius, **options):
    ImageDraw.Draw(page).circle(
        (circle.x * SCALE, circle.y * SCALE), radius * circle.radius * SCALE, **options
    )


def test_real_scans_differ_from_their_readings_only_where_flagged(shared):
    counts = compare_real_scans(shared / "scans" / "open-mcr")
    assert (counts["rows"], counts["wrong"]) == (45 * 75, 0)
    assert counts["flagged"] <= 0.01 * counts["rows"]


def test_simulated_pages_have_no_wrong_row_without_a_flag(shared_or_none):
    hands = cut_real_hands(shared_or_none / "scans" / "open-mcr") if shared_or_none else [draw_fill]
    ordinary = Counter()
    for index, condition in enumerate(CONDITIONS):
        counts = run_trial(condition, hands, (index, 0))
        assert not counts["wrong"], condition.name
        ordinary += counts if condition.is_ordinary else Counter()
    assert not ordinary["refused"]
    assert ordinary["flagged"] <= 0.02 * ordinary["rows"]  # a small sample; the benchmark holds it to 1%


def test_the_trials_notice_a_wrong_answer_id_or_points(page, sheet):
    truth = Truth(ANSWERS | {"2": "C"}, "1", {"11": 2})
    assert sorted(compare_reading(read(page, sheet), truth)) == ["11", "2", "id"]


def test_an_empty_sheet_has_no_answers(sheet):
    reading = read(sheet.pages[0], sheet)
    assert set(reading.answers.values()) == {""}
    assert (reading.student, reading.points, reading.doubts) == ("", {}, ["id"])


@pytest.mark.parametrize("hand", [draw_fill, draw_cross, draw_tick])
def test_one_letter_throughout_is_not_taken_for_the_blank_level(hand):
    sheet = print_sheet(40)
    answers = {str(number): "B" if number % 10 else "T" for number in range(1, 39)}
    reading = read(fill_sheet(sheet.pdf, sheet.layout, answers, "1" * 10, hand=hand)[0], sheet)
    assert (reading.answers, reading.student) == (answers, "1" * 10)


def test_a_letter_marked_in_every_row_is_read():
    choices = tuple(Choice(letter, letter == "a") for letter in "abcd")
    items = [Item(Content("Which?", "multiple_answer", choices), 1)] * 30
    exam = Exam("Quiz", "", items, layout=Layout(large_print=True, id_length=1))
    layout, answers = lay_out_sheet(exam), dict.fromkeys(map(str, range(1, 31)), "ABCD")
    pages = fill_sheet(answer_sheet_pdf(exam), layout, answers, "7")
    readings = [read_page(page, lambda code: layout) for page in pages]
    assert {each.student for each in readings} == {"7"}
    assert {name: got for each in readings for name, got in each.answers.items()} == answers


def test_points_add_up_and_zero_is_not_absent(sheet):
    [page] = fill_sheet(sheet.pdf, sheet.layout, ANSWERS, STUDENT, {"11": 0, "12": 13.5})
    reading = read(page, sheet)
    assert (reading.points, reading.doubts) == ({"11": 0, "12": 13.5}, [])
    add(page, find_circle(sheet, "12", "4"))
    assert read(page, sheet).doubts == ["12"]


@pytest.mark.parametrize(
    ("name", "value", "hand", "pressure", "doubts"),
    [
        ("1", "C", draw_fill, 1, ["1"]),  # a second mark
        ("1", "C", draw_fill, 0.4, ["1"]),  # badly rubbed out
        ("1", "C", draw_fill, 0.12, []),  # well rubbed out
        ("6", "C", draw_fill, 0.15, ["6"]),  # faint, and alone in its row
        ("6", "C", draw_tick, 1, ["6"]),
        ("9", "E", draw_tick, 1, ["9"]),  # perhaps one more answer
    ],
)
def test_a_further_mark_is_flagged_unless_plainly_rubbed_out(
    name, value, hand, pressure, doubts, page, sheet
):
    add(page, find_circle(sheet, name, value), hand, pressure)
    reading = read(page, sheet)
    assert reading.doubts == doubts
    assert all(reading.answers[row] == ANSWERS[row] for row in ANSWERS if row not in doubts)


def test_a_crossed_out_a_looped_and_a_whited_out_circle_are_flagged(page, sheet):
    circle = find_circle(sheet, "2", "B")
    add(page, replace(circle, radius=1.7 * circle.radius), draw_large_cross)
    draw_ring(page, find_circle(sheet, "6", "B"), 1.45, outline=60, width=3)
    draw_ring(page, find_circle(sheet, "8", "D"), 1.2, fill=255)
    assert read(page, sheet).doubts == ["2", "6", "8"]


def test_a_few_faint_marks_do_not_set_their_own_standard(sheet):
    [page] = fill_sheet(sheet.pdf, sheet.layout, {}, STUDENT)
    for name in "12":
        add(page, find_circle(sheet, name, "A"), pressure=0.3)
    assert read(page, sheet).doubts == list(ANSWERS)  # the empty rows may hold fainter ones still


def test_a_printed_id_does_not_make_pencil_look_rubbed_out(sheet):
    [page] = fill_sheet(sheet.pdf, sheet.layout, ANSWERS, hand=lambda chance: 0.45 * draw_fill(chance))
    for place, digit in enumerate(STUDENT, 1):
        draw_ring(page, find_circle(sheet, str(place), digit, is_digit=True), 1, fill=0)
    reading = read(page, sheet)
    assert (reading.answers, reading.student, reading.doubts) == (ANSWERS, STUDENT, [])


@pytest.mark.parametrize(
    ("marked", "student", "doubts"), [("007", "007", []), ("12 45", "12?45", ["id"]), (" 23", "?23", ["id"])]
)
def test_an_id_may_be_short_but_may_have_no_gap(marked, student, doubts, sheet):
    reading = read(fill_sheet(sheet.pdf, sheet.layout, ANSWERS, marked)[0], sheet)
    assert (reading.student, reading.doubts) == (student, doubts)


def test_a_double_digit_is_flagged(page, sheet):
    add(page, find_circle(sheet, "3", "9", is_digit=True))
    reading = read(page, sheet)
    assert (reading.student, reading.doubts) == ("00?2345678", ["id"])


@pytest.mark.parametrize("seed", range(3))
def test_a_curled_page_is_read_and_its_image_flattened(seed, page, sheet):
    reading = read(capture_page(page, Capture(curl=4), np.random.default_rng(seed)), sheet)
    assert (reading.answers, reading.student, reading.doubts) == (ANSWERS, STUDENT, [])
    circle = find_circle(sheet, "7", "B")
    x, y = round(circle.x * PIXELS_PER_MM), round(circle.y * PIXELS_PER_MM)
    assert np.asarray(Image.open(io.BytesIO(reading.image)))[y - 5 : y + 6, x - 5 : x + 6].mean() < 100


def test_rows_that_slipped_by_one_are_never_read_as_their_neighbours(page, sheet):
    first, second = find_circle(sheet, "1", "A"), find_circle(sheet, "2", "A")
    top, step = round((first.y - 3) * SCALE), round((second.y - first.y) * SCALE)
    rows = page.crop((0, top, page.width, top + 13 * step))
    page.paste(255, (0, top, page.width, top + step))
    page.paste(rows, (0, top + step))
    reading = read(page, sheet)
    assert reading.outcome == "unreadable" or reading.answers == ANSWERS


def test_a_hidden_row_a_mirror_and_two_sheets_are_refused(page, sheet):
    assert "mirrored" in read(ImageOps.mirror(page), sheet).reason
    both = Image.new("L", (2 * page.width, page.height))
    both.paste(page)
    both.paste(page, (page.width, 0))
    assert "more than one sheet" in read(both, sheet).reason
    draw_ring(page, find_circle(sheet, "3", "B"), 5, fill=120)
    assert "partly hidden" in read(page, sheet).reason
