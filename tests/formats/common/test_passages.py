"""Passages, parts and "do not shuffle" in the files of Moodle, Canvas and their kin."""

from dataclasses import replace

import pytest

from testbank.content import Choice, Content, Entry, Part, Passage
from testbank.formats import gift, moodle_xml
from testbank.formats.common.passages.descriptions import GUESSED, NUMBERED
from testbank.formats.qti import v12
from tests.formats.shortcuts import only, read

TIDE = "The harbour gauge showed a spring tide of five metres on Monday, and a neap tide a week later."
OWLS = "Barn owls hunt voles over rough grassland at night, and swallow their small prey whole."
UNRELATED = "Who wrote Emma?{=Austen}"


def read_gift(*chunks):
    return read("\n\n".join(chunks))


def passages(reading):
    return [entry.content.passage and entry.content.passage.text for entry in reading.entries]


def test_a_moodle_description_reaches_to_the_end_of_its_category():
    def block(kind, text):
        stem = f'<questiontext format="html"><text><![CDATA[{text}]]></text></questiontext>'
        return f'<question type="{kind}"><name><text>Tides</text></name>{stem}</question>'

    table = "<table><tr><th>Day</th><th>Height</th></tr><tr><td>Monday</td><td>5</td></tr></table>"
    reading = read(
        f"<quiz>{block('description', table)}{block('essay', 'When was it highest?')}"
        f"{block('calculated', 'Add.')}{block('essay', 'Why?')}"
        '<question type="category"><category><text>Birds</text></category></question>'
        f"{block('essay', 'What do owls eat?')}</quiz>"
    )
    passage = Passage("| Day | Height |\n| --- | --- |\n| Monday | 5 |", title="Tides")
    assert [entry.content.passage for entry in reading.entries] == [passage, passage, None]
    assert [entry.warnings for entry in reading.entries] == [(GUESSED,), (GUESSED,), ()]
    assert reading.notes == []


def test_the_next_description_ends_a_passage_and_one_with_no_question_is_listed():
    reading = read_gift(
        TIDE, "In the text, how high?{#5}", OWLS, "What do barn owls hunt at night over grassland?{}", TIDE
    )
    assert passages(reading) == [TIDE, OWLS]
    assert [TIDE in note for note in reading.notes] == [True]


def test_descriptions_in_a_row_go_by_their_words():
    reading = read_gift(TIDE, OWLS, "What did the harbour gauge show?{}", "Why hunt voles at night?{}")
    assert passages(reading) == [TIDE, OWLS]


@pytest.mark.parametrize(
    "text",
    [
        "Answer all questions. You have 50 minutes, and no calculators are allowed. Good luck!",
        "Section B: Tides and currents",
        "Questions 1-2 are worth one mark. Choose the best answer.",
        OWLS,
    ],
)
def test_instructions_headings_and_unrelated_texts_stay_notes(text):
    reading = read_gift(text, UNRELATED, "How high is a spring tide?{#5}")
    assert passages(reading) == [None, None]
    assert text in reading.notes[0]


def test_a_passage_does_not_swallow_a_long_category():
    reading = read_gift(
        TIDE, "In the text, how high?{#5}", "Why?{}", "Who reads the harbour gauge?{}", *[UNRELATED] * 9
    )
    assert passages(reading) == [TIDE] * 3 + [None] * 9


@pytest.mark.parametrize(
    ("lead", "warnings"),
    [
        ("Questions 2-3 refer to the following passage.", ()),
        ("Use this text to answer the next two questions:", ()),
        ("Questions 14 and 15 are based on the text below.", (GUESSED,)),
    ],
)
def test_a_stated_reach_is_obeyed_and_its_numbers_are_not_printed(lead, warnings):
    reading = read_gift(UNRELATED, f"{lead} {TIDE}", "Why?{}", "When?{}", UNRELATED)
    assert passages(reading) == [None, TIDE, TIDE, None]
    assert reading.entries[1].warnings == warnings


def test_numbers_in_a_sentence_that_gives_facts_stay_with_a_warning():
    text = "Questions 1-2 concern a cart of 2 kg that rolls down a smooth slope."
    reading = read_gift(text, "How fast?{#3}", "How far?{#4}")
    assert passages(reading) == [text, text]
    assert reading.entries[0].warnings == (NUMBERED,)


def test_a_long_shared_opening_is_a_passage_but_not_in_a_pool_of_variants():
    opening = f"{TIDE} {OWLS} {TIDE}"

    def ask(*endings):
        return read_gift(*(f"[html]<p>{opening}</p><p>{ending}</p>{{}}" for ending in endings), UNRELATED)

    reading = ask("Why?", "When?")
    assert passages(reading) == [opening, opening, None]
    assert reading.entries[1].content.text == "When?"
    assert passages(ask("Add 3 m.", "Add 4.5 m.")) == [None] * 3


def test_our_canvas_export_keeps_a_shared_opening_in_its_questions():
    contents = [Content(f"{TIDE} {OWLS} {TIDE}\n\n{ending}", "essay") for ending in ("Why?", "When?")]
    reading = read(v12.write([Entry(content) for content in contents], [], {}, "Sea").data)
    assert [entry.content for entry in reading.entries] == contents


def test_a_marked_passage_leaves_the_text():
    content = only(f'::a::[html]<div class\\="passage"><p>{TIDE}</p></div><p>Why?</p>{{}}').content
    assert (content.passage, content.text) == (Passage(TIDE), "Why?")


@pytest.mark.parametrize(("setting", "shuffle"), [("false", False), ("0", False), ("true", None), ("", None)])
def test_moodles_do_not_shuffle_is_obeyed_and_counted(setting, shuffle):
    reading = read(
        '<quiz><question type="multichoice"><questiontext><text>Legs on a tripod?</text></questiontext>'
        f'<shuffleanswers>{setting}</shuffleanswers><answer fraction="0"><text>two</text></answer>'
        '<answer fraction="100"><text>three</text></answer></question></quiz>'
    )
    assert reading.entries[0].content.shuffle is shuffle
    assert ["choices of 1 question," in note for note in reading.notes] == [True] * (shuffle is False)


@pytest.mark.parametrize("write", [moodle_xml.write, gift.write, v12.write])
def test_our_exports_come_back_with_their_passages_and_parts(write):
    passage = Passage("Answer all questions.", "tides", "Tides (spring)")
    parts = (
        Part("Why is it high?\n\nGive $2$ causes.", 2, "The *sun* and the moon pull in one line."),
        Part("Draw it.", 3),
    )
    contents = [
        Content("Up?", "multiple_choice", (Choice("Yes", True), Choice("No")), passage=passage),
        Content(
            "On Monday:", "essay", answer="Be kind.", solution="See page 4.", parts=parts, passage=passage
        ),
        Content("", "essay", parts=(Part("Why?"), Part("How?"))),
        Content("In the text above, why?", "essay"),
    ]
    reading = read(write([Entry(content) for content in contents], [], {}, "Sea").data)
    assert [entry.content for entry in reading.entries] == contents
    assert (reading.notes, [entry.warnings for entry in reading.entries]) == ([], [()] * 4)


@pytest.mark.parametrize("write", [moodle_xml.write, v12.write])
def test_parts_that_went_out_as_gaps_come_back_as_parts(write):
    content = Content(
        "A square has side 3.", parts=(Part("Its area?", 2, "9"), Part("Its shape?", 2, "square"))
    )
    assert only(write([Entry(content)], [], {}, "Shapes").data).content == content


def test_parts_that_share_a_tolerance_keep_it():
    content = Content(
        "", "numerical", tolerance="0.1", parts=(Part("Root 2?", 1, "1.4"), Part("Pi?", 3, "3.1"))
    )
    for sent in (content, replace(content, text="Estimate.")):
        assert only(moodle_xml.write([Entry(sent)], [], {}, "Sums").data).content == sent
