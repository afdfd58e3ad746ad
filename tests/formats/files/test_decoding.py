import codecs
import random

import pytest

from testbank.errors import Invalid
from testbank.formats.files.decoding import decode_text
from tests.formats.sentences import SENTENCES

TEXT = "id,text\nq1,Règle de L’Hôpital 一 😀\n"
AMBIGUOUS = [("mac_roman", "Who was Gödel?"), ("iso8859_2", "Izračunajte površinu trokuta.")]
CLEAR = [
    (page, sentence)
    for pages, sentences in SENTENCES.items()
    for page in pages
    for sentence in sentences
    if (page, sentence) not in AMBIGUOUS
]


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_with_or_without_a_mark(encoding, mark):
    assert decode_text((mark + TEXT).encode(encoding), "f") == TEXT


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n"])
def test_line_ends(end):
    assert decode_text(TEXT.replace("\n", end).encode(), "f") == TEXT


@pytest.mark.parametrize(("page", "sentence"), CLEAR)
def test_one_sentence_in_a_code_page(page, sentence):
    text = f"id,text,answer\nq1,{sentence},4\n"
    assert decode_text(text.encode(page), "f") == text


@pytest.mark.parametrize(("page", "sentence"), [("cp1252", "A café."), ("gb18030", "求下列函数的导数。")])
def test_one_sentence_at_the_end_of_a_long_english_file(page, sentence):
    text = "q\tFind the limit of the function.\n" * 8000 + f"q\t{sentence}\n"
    assert decode_text(text.encode(page), "f") == text


@pytest.mark.parametrize(("page", "sentence"), AMBIGUOUS)
def test_a_close_call_shows_both_readings(page, sentence):
    with pytest.raises(Invalid, match=r"f, line 2: .* could be “.+” or “.+”\. Save it as UTF-8"):
        decode_text(f"id,text,answer\nq1,{sentence},4\n".encode(page), "f")


@pytest.mark.parametrize("page", ["cp1252", "mac_roman", "gb18030"])
@pytest.mark.parametrize("bank", ["calculus", "elementary-algebra"])
def test_real_banks_in_code_pages(shared, bank, page):
    data = (shared / "banks" / bank / "questions.csv").read_text("utf-8").encode(page, "ignore")
    assert decode_text(data, "f") == data.decode(page)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04\x14\x00", "Excel workbook"),
        (b"%PDF-1.7", "a PDF"),
        (random.Random(0).randbytes(3000), "binary data"),
        (b"id,text\nq1,a\0b\n", "line 2: .* NUL"),
        ("text\ndérivée\n".encode() + "café\n".encode("cp1252"), "line 3: .* follows “caf”"),
        (codecs.BOM_UTF8 + b"text\ncaf\xe9\n", "line 2: The file is UTF-8, but"),
        (TEXT.encode("utf-16")[:-1], "UTF-16.*damaged"),
    ],
    ids=["zip", "pdf", "noise", "nul", "mixed", "wrong mark", "cut short"],
)
def test_what_is_not_text_is_named(data, cause):
    with pytest.raises(Invalid, match=cause):
        decode_text(data, "f")
