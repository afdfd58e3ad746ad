"""Every question of the real banks, and of the corpus, is typeset in full."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from testbank.errors import Invalid
from testbank.formats.detect import read_file
from testbank.printing import Exam, Item, key_pdf, paper_pdf, render_html
from testbank.printing.markup import pandoc
from tests.printing.samples import BANKS, beyond_the_margins, pdftotext, read_bank

RAW_TEX = re.compile(r"\\[a-zA-Z]{2,}|[_^]\{")
POINTS = re.compile(r"\[\d+ points?\]")
QUESTIONS_PER_PAPER = 300


@pytest.fixture(autouse=True)
def read_once(monkeypatch):
    """The page, the paper and the key all ask pandoc the same things, and it reads each fragment alone."""
    known, convert = {}, pandoc.convert_fragments

    def remembering(questions, script):
        unread = [new for question in questions if (new := [part for part in question if part not in known])]
        for fragments, pieces in zip(unread, convert(unread, script), strict=True):
            assert pieces is not None, fragments
            known.update(zip(fragments, pieces, strict=True))
        return [[known[part] for part in question] for question in questions]

    monkeypatch.setattr(pandoc, "convert_fragments", remembering)


def papers_of(items, **details):
    starts = range(0, len(items), QUESTIONS_PER_PAPER)
    return [
        Exam("Final", "Course", items[start : start + QUESTIONS_PER_PAPER], **details) for start in starts
    ]


@pytest.mark.parametrize("bank", BANKS)
def test_every_question_renders_and_prints_with_its_key(shared, bank, caplog):
    items = read_bank(shared, bank)
    assert len(items) == BANKS[bank]

    def check(exam):
        for item, result in zip(exam.items, render_html([item.content for item in exam.items]), strict=True):
            assert result.warnings == (), item.note
            assert not RAW_TEX.search(result.question + result.key), item.note
            assert result.question, item.note
            assert bool(result.key) == item.content.has_answer, item.note
        paper, key = pdftotext(paper_pdf(exam)), pdftotext(key_pdf(exam))
        for text in (paper, key):
            assert len(POINTS.findall(text)) == len(exam.items)
            assert RAW_TEX.findall(text) == []
        assert key.count("No answer in the bank") == sum(not item.content.has_answer for item in exam.items)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(check, papers_of(items)))
    assert caplog.messages == []


def test_everything_imported_from_the_corpus_prints(shared, caplog):
    items, images, refused = [], {}, []
    for path in sorted((shared / "corpus").glob("*/*")):
        try:
            reading = read_file(path.read_bytes(), path.name)
        except Invalid:
            refused.append(path.name)
            continue
        items += [Item(entry.content, 1) for entry in reading.entries]
        images |= reading.images
    assert refused == ["web-developer-test-truncated.zip"]
    assert len(items) > 700
    assert images
    exam = Exam("Final", "Course", items, images=images)
    for document in (paper_pdf(exam), key_pdf(exam)):
        assert len(POINTS.findall(pdftotext(document))) == len(items)
        assert beyond_the_margins(document, ink=False) == []
    assert caplog.messages == []
