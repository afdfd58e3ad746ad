"""The specification table."""

import re
from dataclasses import replace

import pytest

from testbank.printing import Exam, Item, Layout
from testbank.printing.pdf.specification import specification_pdf
from tests.printing.samples import EVERY_TYPE, exam_of, pdftotext

ESSAY = EVERY_TYPE["essay"]


def pages(pdf, order="-raw"):
    return [" ".join(page.replace("\u200b", "").split()) for page in pdftotext(pdf, order).split("\f")[:-1]]


def assert_within_margins(pdf):
    boxes = pdftotext(pdf, "-bbox")
    width, height = map(float, re.search(r'width="([\d.]+)" height="([\d.]+)"', boxes).groups())
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', boxes))) < width - 55
    assert max(map(float, re.findall(r'yMax="([\d.]+)"', boxes))) < height - 25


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
