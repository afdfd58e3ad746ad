"""Text and figures between questions become a passage, or put a warning on the questions below."""

from testbank.formats.documents.blocks import Block
from tests.formats.documents.test_structure import read_blocks

POND = (
    "A pond holds four hundred litres of water at dawn. A stream adds ten litres an hour, "
    "and a tenth of the water seeps away in the same time."
)
RULES = (
    "This exam is closed book. Write your name on every page, and show all work to earn full credit for it."
)


def heading(text):
    return Block(text, heading=1, wraps=False)


def write_choosing(*numbers):
    return [line for n in numbers for line in (f"{n}. Which is a metal?", "A) Tin", "B) Wood", "C) Clay")]


def list_passages(reading):
    return [entry.content.passage and entry.content.passage.text for entry in reading.entries]


def test_text_under_a_heading_is_the_passage_of_its_section():
    reading = read_blocks(
        RULES,
        heading("Ponds"),
        POND,
        "1. How much water is there at noon?",
        "2. When is the water deepest?",
        heading("Lakes"),
        POND.replace("pond", "lake"),
        "3. Find the steady state.",
        "4. Is it stable?",
    )
    assert list_passages(reading) == [POND] * 2 + [POND.replace("pond", "lake")] * 2


def test_rules_under_a_heading_are_no_passage_and_no_warning():
    reading = read_blocks("1. Define a pond.", heading("Lakes"), RULES, "2. Define a lake.")
    assert list_passages(reading) == [None, None]
    assert not any(entry.warnings for entry in reading.entries)


def test_text_left_out_above_choice_questions_flags_them_all():
    reading = read_blocks(*write_choosing(1), heading("Ponds"), POND, *write_choosing(2, 3))
    assert [bool(entry.warnings) for entry in reading.entries] == [False, True, True]


def test_a_picture_announced_for_two_questions_is_theirs_alone():
    picture = Block("![rain](rain.png)", indent=8, wraps=False)
    announcement = "Use the picture above for the next 2 questions."
    reading = read_blocks(*write_choosing(1), picture, announcement, *write_choosing(2, 3, 4))
    assert [bool(passage) for passage in list_passages(reading)] == [False, True, True, False]
    assert reading.entries[0].content.choices[-1].text == "Clay"


def test_the_last_of_a_covers_rules_is_no_passage():
    last = Block(
        "• Anything else will be reported to the dean, who will then decide what is done.", heading=2
    )
    reading = read_blocks(
        heading("• You may use a calculator during this exam."), last, *write_choosing(1, 2)
    )
    assert list_passages(reading) == [None, None]


def test_a_question_left_out_on_the_cover_flags_the_first():
    reading = read_blocks(RULES, "Why does ice float on a pond?", *write_choosing(1, 2))
    assert "may be a question" in reading.entries[0].warnings[0]
    assert not reading.entries[1].warnings
