"""What holds for a file in any format: its code page, its limit, and its place in a zip."""

import pytest

from testbank.errors import Invalid
from testbank.formats.detect import read_file
from testbank.formats.files import limits
from testbank.formats.files.code_pages import CODE_PAGES
from testbank.formats.reading import Reading
from testbank.zips import pack

TEMPLATES = {
    "aiken": "{}\nA) Yes\nB) No\nANSWER: A\n\n",
    "gift": "{} {{=Yes ~No}}\n\n",
    "spreadsheet": "Question,Answer\n{},Yes\n",
    "blackboard-tsv": "TF\t{}\ttrue\n",
    "anki": "#separator:tab\n{}\tYes\n",
    "moodle-xml": '<quiz><question type="essay"><questiontext>{}</questiontext></question></quiz>',
}


@pytest.mark.parametrize("kind", TEMPLATES)
def test_a_guessed_code_page_is_named_and_can_be_changed(kind):
    data = TEMPLATES[kind].format("Is the café open?").encode("cp1252")
    guessed, chosen = read_file(data, "f"), read_file(data, "f", encoding="cp1251")
    assert (guessed.format, guessed.encoding) == (kind, "cp1252")
    assert "read as Western European (Windows)" in guessed.notes[0]
    assert (chosen.entries[0].content.text, chosen.encoding) == ("Is the cafй open?", "cp1251")
    assert not any("encoding" in note for note in chosen.notes)


def test_unicode_needs_no_code_page():
    reading = read_file(TEMPLATES["gift"].format("Is the café open?").encode(), "f", encoding="cp1251")
    assert (reading.entries[0].content.text, reading.encoding) == ("Is the café open?", "")


@pytest.mark.parametrize(
    ("word", "page"), [("禁止吸烟", "gb18030"), ("北京", "gb18030"), ("长城", "gb18030"), ("서울", "cp949")]
)
def test_a_few_east_asian_characters_show_their_other_reading(word, page):
    reading = read_file(TEMPLATES["aiken"].format(f"What does this sign say? {word}").encode(page), "f")
    assert reading.encoding == page
    assert word in reading.notes[0]
    assert " would be " in reading.notes[0]


def test_a_close_call_is_read_and_shown():
    reading = read_file("Question,Answer\nWho was Gödel?,A logician\n".encode("mac-roman"), "f")
    assert reading.encoding in CODE_PAGES
    assert "Gödel" in reading.notes[0]


def test_a_code_page_that_cannot_be_right_is_refused():
    data = "Question\nA café\n".encode("cp1252")
    with pytest.raises(Invalid, match="not a known text encoding"):
        read_file(data, "f", encoding="rot13")
    with pytest.raises(Invalid, match="line 2: The text is not in Korean"):
        read_file(data, "f", encoding="cp949")


@pytest.mark.parametrize("text", ["1,2\n3", "cat\ndog\n", "a, b, c\nIt rained, and we left.", '"open\n'])
def test_any_table_reaches_the_column_chooser(text):
    assert read_file(text.encode(), "odd.csv").columns


@pytest.mark.parametrize("kind", ["aiken", "gift", "blackboard-tsv"])
def test_too_many_questions_are_refused_before_any_is_converted(kind, monkeypatch):
    monkeypatch.setattr(limits, "MAX_QUESTIONS", 3)
    question = TEMPLATES[kind].format("Is it open?").encode()
    assert len(read_file(question * 3, "f").entries) == 3
    monkeypatch.delattr(Reading, "add")
    with pytest.raises(Invalid, match="more than 3 questions"):
        read_file(question * 4, "f")


def test_a_zip_keeps_what_each_file_left_out_and_its_code_page():
    table = "Week one,\nQuestion,Answer\nIs the café open?,Yes\n"
    reading = read_file(pack({"a.csv": table.encode(), "b.csv": table.encode("cp1252")}), "f.zip")
    assert [one.position for one in reading.left_out] == [0, 1]
    assert reading.encoding == "cp1252"
