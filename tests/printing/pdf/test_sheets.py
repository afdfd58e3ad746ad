"""The answer sheet and the specification table."""

import re
from dataclasses import replace

import pytest

from testbank.content import Choice, Content
from testbank.errors import Invalid
from testbank.printing import Exam, Item, Layout
from testbank.printing.pdf.answer_sheet import answer_sheet_pdf, can_have_answer_sheet
from testbank.printing.pdf.specification import specification_pdf
from tests.printing.samples import EVERY_TYPE, exam_of, pdftotext

ESSAY = EVERY_TYPE["essay"]


def pick(count, right=0, kind="multiple_choice"):
    return Content("Pick.", kind, tuple(Choice(f"option {n}", n == right) for n in range(count)))


def pages(pdf, order="-raw"):
    return [" ".join(page.replace("\u200b", "").split()) for page in pdftotext(pdf, order).split("\f")[:-1]]


def assert_within_margins(pdf):
    boxes = pdftotext(pdf, "-bbox")
    width, height = map(float, re.search(r'width="([\d.]+)" height="([\d.]+)"', boxes).groups())
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', boxes))) < width - 55
    assert max(map(float, re.findall(r'yMax="([\d.]+)"', boxes))) < height - 25


def test_the_answer_sheet_is_numbered_as_the_paper():
    layout = Layout(words={"name": "Nom #x", "true": "Vrai"})
    [page] = pages(answer_sheet_pdf(exam_of(*EVERY_TYPE.values(), layout=layout, version="C")))
    for part in ("Midterm: Answer sheet", "Nom #x:", "Version C", "Choose all that apply."):
        assert part in page
    rows = [
        "1 ABCD 2* ABCDE 3 Vrai False 4–5 Answer on the paper",
        *(f"6 ({part}) ABCD" for part in (1, 2, 3)),
        "7 Order",
        *(f"7 ({part}) ABCD" for part in (1, 2, 3, 4)),
        "8–9 Answer on the paper",
    ]
    assert "".join(rows).replace(" ", "") in page.replace(" ", "")


def test_the_answer_sheet_does_not_depend_on_the_answers():
    assert answer_sheet_pdf(exam_of(pick(4, right=0))) == answer_sheet_pdf(exam_of(pick(4, right=3)))


@pytest.mark.parametrize("layout", [Layout(), Layout(page_size="letter", large_print=True)])
def test_two_hundred_questions_and_many_choices(layout):
    contents = [pick(28 if number == 18 else 5) for number in range(1, 201)]
    pdf = answer_sheet_pdf(exam_of(*contents, layout=layout, version="B"))
    sheets = pages(pdf)
    assert all(
        "Version B" in page and "Name:" in page and "ABCDE" in page.replace(" ", "") for page in sheets
    )
    text = "".join(sheets).replace(" ", "")
    assert [int(number) for number in re.findall(r"(\d+)ABCDE", text)] == list(range(1, 201))
    assert "XYZAAAB19A" in text
    assert layout.large_print or len(sheets) == 2
    assert_within_margins(pdf)


@pytest.mark.parametrize("contents", [[], [ESSAY, EVERY_TYPE["cloze"]], [pick(13, kind="ordering")]])
def test_a_paper_without_choices_has_no_answer_sheet(contents):
    assert not can_have_answer_sheet(exam_of(*contents))
    assert can_have_answer_sheet(exam_of(*contents, EVERY_TYPE["true_false"]))
    with pytest.raises(Invalid, match="no answer sheet"):
        answer_sheet_pdf(exam_of(*contents))


def test_the_specification_adds_up():
    labels = [("Unit 10", 1, 1), *[("Unit 2 #x", 3, 2)] * 3, ("Unit 10", 3, 2.5), ("", None, 0.5)]
    items = [Item(ESSAY, points, topic=topic, bloom=bloom) for topic, bloom, points in labels]
    [page] = pages(specification_pdf(Exam("Final", "MATH 101", items, form=2)))
    assert "Final: specification Form 2" in page
    assert "Create No level Points Share" in page
    assert "Unit 2 #x 6 Q2–4 6 60.0% Unit 10 1 Q1 2.5 Q5 3.5 35.0% No topic 0.5 Q6 0.5 5.0%" in page
    assert "Points 1 0 8.5 0 0 0 0.5 10 Share 10.0% 0.0% 85.0% 0.0% 0.0% 0.0% 5.0% 100.0%" in page
    assert "Questions 1 0 4 0 0 0 1 6 in all" in page


def test_sixty_long_topics_stay_on_one_page():
    name = "applications of the definite integral to areas and volumes"
    items = [Item(ESSAY, 2, topic=f"Unit {n % 60}: {name}", bloom=n % 6 + 1) for n in range(90)]
    exam = Exam("Final", "MATH 101", items)
    pdf = specification_pdf(replace(exam, layout=Layout(page_size="letter", large_print=True)))
    [page] = pages(pdf)
    assert page.count(name) == 60
    assert sorted(map(int, re.findall(r"Q(\d+)", page))) == list(range(1, 91))
    assert_within_margins(pdf)


@pytest.mark.parametrize("contents", [[], [ESSAY]])
def test_a_specification_without_points_has_no_shares(contents):
    [page] = pages(specification_pdf(exam_of(*contents, points=0)))
    assert f"{len(contents)} in all" in page
    assert "%" not in page
