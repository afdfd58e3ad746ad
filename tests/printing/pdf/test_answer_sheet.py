import hashlib
import itertools
import math
from dataclasses import replace

import pytest

from testbank import scanning
from testbank.content import Choice, Content, Gap, Part, Passage
from testbank.errors import Invalid
from testbank.printing import Exam, Item, Layout, Order
from testbank.printing.pdf.answer_sheet import answer_sheet_pdf, lay_out_sheet, list_rows, make_code
from testbank.printing.sheet_rows import compute_check, list_places
from testbank.sheet_layout import RowKind, SheetCode
from tests.printing.samples import EVERY_TYPE, exam_of, text_of
from tests.printing.test_languages import has_font
from tests.support.needs import require
from tests.support.sheet_images import measure_ink, read_codes, render_pages

ESSAY = EVERY_TYPE["essay"]
GAPS = Content("[[1]] [[2]]", "cloze", gaps=(Gap(("a",), ("a", "b", "c")), Gap(("d",), ("d", "e"))))
PARTS = Content("Solve.", "essay", parts=(Part("One", 2.5), Part("Two", 22.5)))


def pick(count, right=0, kind="multiple_choice"):
    return Content("Pick.", kind, tuple(Choice(f"option {n}", n == right) for n in range(count)))


def make_mixed_exam(**fields):
    items = [*(Item(content, 2) for content in (*EVERY_TYPE.values(), GAPS, pick(26))), Item(PARTS, 25)]
    return Exam("Midterm", "MATH 101", items, **fields)


def test_every_question_has_rows_of_letters_or_of_points():
    rows = [(row.name, row.kind, " ".join(row.values)) for row in list_rows(make_mixed_exam())]
    assert rows == [
        ("1", "one", "A B C D"),
        ("2", "several", "A B C D E"),
        ("3", "one", "T F"),
        *((name, "points", "0 1 2 0.5") for name in "45"),
        *((name, "one", "A B C D") for name in ("6.1", "6.2", "6.3", "7.1", "7.2", "7.3", "7.4")),
        *((name, "points", "0 1 2 0.5") for name in "89"),
        ("10.1", "one", "A B C"),
        ("10.2", "one", "A B"),
        ("11", "one", " ".join("ABCDEFGHIJKLMNOPQRSTUVWXYZ")),
        ("12a", "points", "0 1 2 0.5"),
        ("12b", "points", "10 20 0 1 2 3 4 5 6 7 8 9 0.5"),
    ]
    too_many = exam_of(pick(27), pick(13, kind="ordering"))
    assert [row.kind for row in list_rows(too_many)] == [RowKind.POINTS] * 2


@pytest.mark.parametrize("maximum", [0, 0.25, 0.5, 1, 3.33, 9.75, 10, 10.5, 11, 20, 99, 100, 250])
def test_the_marker_can_give_every_half_point_and_full_points(maximum):
    groups = [[0, *map(float, place)] for place in list_places(maximum)]
    sums = {round(sum(chosen), 2) for chosen in itertools.product(*groups)}
    assert sums >= {maximum, *(half / 2 for half in range(int(2 * maximum) + 1))}


@pytest.mark.parametrize(
    "exam",
    [
        make_mixed_exam(form=2, version="C", token="ABCDEFG234"),
        make_mixed_exam(layout=Layout("letter", True, language="de", id_length=16, institution="Uni " * 50)),
        exam_of(*(pick(26 if number == 18 else 5) for number in range(200)), layout=Layout(id_length=1)),
        exam_of(*[ESSAY] * 40, points=12, layout=Layout("letter")),
    ],
    ids=["mixed", "large", "long", "written"],
)
def test_the_page_shows_what_the_layout_says(exam):
    layout, images = lay_out_sheet(exam), render_pages(answer_sheet_pdf(exam))
    assert len(images) == layout.pages
    for page, image in enumerate(images, 1):
        codes = read_codes(image)
        assert set(codes) == {replace(make_code(exam), page=page, corner=corner) for corner in range(4)}
        assert all(math.dist(centre, layout.corners[code.corner]) < 0.4 for code, centre in codes.items())
        rows = [row for row in layout.rows if row.page == page]
        assert sum(row.kind is RowKind.DIGIT for row in rows) == exam.layout.id_length
        circles = [circle for row in rows for circle in row.circles]
        for circle in circles:
            assert 20 < circle.x < layout.width - 20
            assert 32 < circle.y < layout.height - 32
            assert measure_ink(image, circle, 0, 0.7) < 0.2
            assert measure_ink(image, circle, 0.95, 1.05) > 0.5
        for one, other in itertools.combinations(circles, 2):
            assert math.dist((one.x, one.y), (other.x, other.y)) > one.radius + other.radius + 0.9
    for plan in list_rows(exam):
        own = [row for row in layout.rows if (row.name, row.kind) == (plan.name, plan.kind)]
        assert tuple(circle.value for row in own for circle in row.circles) == plan.values
        assert len({row.page for row in own}) == 1


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("large_print", [False, True])
def test_no_printed_sign_is_taken_for_a_mark(language, large_print, tmp_path):
    require(has_font(language), "there is no font for the language")
    exam = make_mixed_exam(layout=Layout(language=language, large_print=large_print))
    (tmp_path / "blank.pdf").write_bytes(answer_sheet_pdf(exam))
    pages = list(scanning.read_scan(tmp_path / "blank.pdf", lambda code: lay_out_sheet(exam)))
    assert [(page.outcome, page.doubts) for page in pages] == [("read", ["id"])] * lay_out_sheet(exam).pages
    assert not any(page.points or any(page.answers.values()) for page in pages)


def test_the_sheet_says_how_to_fill_it_in():
    layout = Layout(words={"name": "Nom #x", "true": "Vrai"})
    text = " ".join(text_of(answer_sheet_pdf(make_mixed_exam(layout=layout, version="C"))).split())
    for part in ("Midterm: Answer sheet", "Nom #x:", "Version C", "Choose all that apply.", "V = Vrai"):
        assert part in text
    for part in ("To change a circle", "Leave out any letters", "For a gap", "For the marker", "4–5"):
        assert part in text


def test_the_sheet_does_not_depend_on_the_key():
    def arrange(right, steps, order):
        ordering = Content("Sort.", "ordering", tuple(map(Choice, steps)))
        return Exam("", "", [Item(pick(4, right), 1), Item(ordering, 1, order=Order(order))])

    assert answer_sheet_pdf(arrange(0, "xyz", (2, 0, 1))) == answer_sheet_pdf(arrange(3, "yzx", (1, 2, 0)))


def test_the_check_follows_whatever_changes_a_marks_meaning():
    first, second = Item(pick(3), 1), Item(GAPS, 1, order=Order(gaps=((0, 1, 2), (0, 1))))
    variants = [
        [first, second, Item(ESSAY, 2)],
        [first, second, Item(ESSAY, 3)],
        [first, second],
        [second, first],
        [replace(first, order=Order((1, 0, 2))), second],
        [first, replace(second, order=Order(gaps=((0, 1, 2), (1, 0))))],
        [Item(replace(pick(3), text="Do not pick."), 1), second],
        [Item(replace(pick(3), passage=Passage("Read.")), 1), second],
    ]
    assert len({compute_check(Exam("", "", items)) for items in variants}) == len(variants)


def test_sheets_that_are_already_printed_stay_readable():
    """If this fails, give the codes a new first letter, and keep reading the old ones."""
    items = [Item(pick(5), 1), Item(GAPS, 2), Item(PARTS, 25)]
    exam = Exam("", "", items, form=2, version="B", token="ABCDEFG234")
    assert make_code(exam).encode() == "TABCDEFG2347CGGECARI"
    spots = [(row.page, one.x, one.y) for row in lay_out_sheet(exam).rows for one in row.circles]
    assert hashlib.sha256(repr(spots).encode()).hexdigest()[:12] == "5e3955bdd33c"


def test_a_code_is_read_back_and_other_text_is_not():
    code = SheetCode("ABCDEFG234", 10, "Z", 127, 3, "WXYZ", 16, True, "letter")
    assert SheetCode.decode(code.encode()) == code
    for text in ("", "https://example.org", code.encode() + "A", code.encode().lower(), "T" + "A" * 19):
        assert SheetCode.decode(text) is None
    with pytest.raises(ValueError, match="does not fit"):
        replace(code, page=129).encode()


def test_what_has_no_sheet():
    with pytest.raises(Invalid, match="no questions"):
        answer_sheet_pdf(exam_of())
    with pytest.raises(Invalid, match="1 to 16 digits"):
        answer_sheet_pdf(exam_of(ESSAY, layout=Layout(id_length=17)))
