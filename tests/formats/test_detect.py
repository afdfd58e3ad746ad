import pytest

from testbank.errors import Invalid
from testbank.formats.detect import read_file
from testbank.zips import pack
from tests.formats.strategies import png

UNSUPPORTED = {
    "empty": b"\xef\xbb\xbf \n",
    "PDF": b"%PDF-1.7",
    "old Word": b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"),
    "picture": png("red"),
    "no questions were recognised": b"It was a dark night.\n\nNobody had set an exam.",
    "neither Moodle XML nor QTI": b'<?xml version="1.0"?><rss/>',
    "XML is broken": b"<quiz><question>",
    "PowerPoint": pack({"[Content_Types].xml": b"", "ppt/presentation.xml": b""}),
    "no file of questions": pack({"a.png": png("red")}),
}


@pytest.mark.parametrize("cause", UNSUPPORTED)
def test_a_file_of_no_known_format_is_explained(cause):
    with pytest.raises(Invalid, match=cause):
        read_file(UNSUPPORTED[cause], "questions.txt")


def test_a_file_over_the_limit_is_refused():
    with pytest.raises(Invalid, match="50 MB"):
        read_file(bytes(50 * 2**20 + 1), "big.txt")


def test_a_file_without_questions_says_so():
    assert "no questions" in read_file(b"<quiz/>", "quiz.xml").notes[0]


def test_a_plain_zip_gives_its_files_questions_and_pictures():
    files = {
        "bank/a.txt": b'::A:: [html]Is this red? <img src\\="pictures/a.png"> {T}',
        "bank/b.txt": b"::B:: Two and two? {=4 ~5}",
        "bank/pictures/a.png": png("red"),
        "bank/syllabus.pdf": b"%PDF-1.7",
    }
    reading = read_file(pack(files), "bank.zip")
    assert [entry.title for entry in reading.entries] == ["A", "B"]
    assert list(reading.images.values()) == [png("red")]
    assert "syllabus.pdf: The PDF is damaged" in reading.notes[-1]


@pytest.mark.parametrize("start", ["<!-- spring term -->\n\n", "<?php\n\n"])
def test_text_that_only_starts_like_xml_is_read_as_text(start):
    [entry] = read_file(f"{start}1. Which is a gas?\na) Iron\n*b) Neon\n".encode(), "exam.md").entries
    assert [choice.correct for choice in entry.content.choices] == [False, True]
