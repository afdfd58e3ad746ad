"""Every question of the real banks is typeset in full."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from testbank.printing import Exam, key_pdf, paper_pdf, render_html
from tests.printing.samples import BANKS, pdftotext, read_bank

RAW_TEX = re.compile(r"\\[a-zA-Z]{2,}|[_^]\{")
QUESTIONS_PER_PAPER = 300


@pytest.fixture(params=BANKS)
def items(request, shared):
    items = read_bank(shared, request.param)
    assert len(items) == BANKS[request.param]
    return items


def test_every_question_renders_to_html(items):
    for item, result in zip(items, render_html([item.content for item in items]), strict=True):
        assert result.warnings == (), item.note
        assert not RAW_TEX.search(result.question + result.key), item.note
        assert result.question, item.note
        assert bool(result.key) == item.content.has_answer, item.note


def test_every_question_prints_with_its_key(items, caplog):
    starts = range(0, len(items), QUESTIONS_PER_PAPER)
    exams = [Exam("Final", "Course", items[start : start + QUESTIONS_PER_PAPER]) for start in starts]
    with ThreadPoolExecutor(2) as pool:
        for exam, paper, key in zip(exams, pool.map(paper_pdf, exams), pool.map(key_pdf, exams), strict=True):
            paper_text, key_text = pdftotext(paper), pdftotext(key)
            for text in (paper_text, key_text):
                assert len(re.findall(r"\[\d+ points?\]", text)) == len(exam.items)
                assert RAW_TEX.findall(text) == []
            unanswered = sum(not item.content.has_answer for item in exam.items)
            assert key_text.count("No answer in the bank") == unanswered
    assert caplog.messages == []
