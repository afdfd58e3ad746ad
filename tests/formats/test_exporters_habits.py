"""Shapes that particular programs and people give their files."""

import base64

import pytest

from testbank.content import Choice, Content, Gap
from testbank.errors import Invalid
from testbank.formats.detect import read_file
from testbank.zips import pack
from tests.formats.qti import test_v21
from tests.formats.qti.test_v12 import equal, item, material, menu, quiz, rule
from tests.formats.strategies import png


def read(data):
    return read_file(data.encode() if isinstance(data, str) else data, "file")


def only(data):
    (entry,) = read(data).entries
    return entry


def right(entry):
    return [choice.text for choice in entry.content.choices if choice.correct]


@pytest.mark.parametrize("word", ["FALSO", "Verdadero", "VRAI", "falsch"])
def test_a_gift_truth_in_another_language_is_a_short_answer_with_a_warning(word):
    entry = only(f"El sol es frío. {{{word}}}")
    assert (entry.content.type, entry.content.answer) == ("short_answer", word)
    assert "{TRUE}" in entry.warnings[0]
    assert only(f"Translate it. {{={word}}}").warnings == ()


def test_gift_answers_left_beside_embedded_gaps_are_flagged():
    assert "“{=Oak}” stays in the text" in only("::T:: {=Oak} bears {1:SA:=acorns}.").warnings[0]
    assert only("::T:: {1:SA:=Oak} bears {1:MC:=acorns~cones}.").warnings == ()


def test_a_numbered_list_with_no_key_is_flagged():
    entries = read("Q1. Which has spores?\n1) Oak\n2) Fern\n\nQ2. Which has acorns?\n1) Oak\n2) Fern").entries
    assert [any("numbered list" in each for each in entry.warnings) for entry in entries] == [True, True]


def test_a_description_is_noted_in_plain_words():
    image = f'<img alt="A fern" src="data:image/png;base64,{base64.b64encode(png("green")).decode()}">'
    (note,) = read(
        '<quiz><question type="description"><name><text>Intro</text></name><questiontext format="html">'
        f"<text><![CDATA[<p>Look <b>closely</b>: {image}</p>]]></text></questiontext></question></quiz>"
    ).notes
    assert note == "The description “Intro” is not a question: Look closely: [A fern]"


def test_anki_cards_keep_their_deck_and_deletions():
    basic, cloze = read(
        "#separator:tab\r\n#html:true\r\n#guid column:1\r\n#deck column:2\r\n#tags column:5\r\n"
        '"x#1"\tPlants::Trees\tWhat bears <b>acorns</b>?\tOak\teasy\r\n'
        "x2\tPlants\tA {{c1::fern::plant}} has {{c2::spores}}.\tNo seeds.\t\r\n"
    ).entries
    assert (basic.content, basic.category) == (
        Content("What bears **acorns**?", answer="Oak"),
        ("Plants", "Trees"),
    )
    gaps = (Gap(("fern",)), Gap(("spores",)))
    assert cloze.content == Content("A [[1]] has [[2]].", "cloze", gaps=gaps, solution="No seeds.")


def test_anki_separators():
    assert only("#separator:Semicolon\nOak, or ash?;Oak").content == Content("Oak, or ash?", answer="Oak")
    assert only("#html:false\nOak, or ash?\tOak").content == Content("Oak, or ash?", answer="Oak")
    with pytest.raises(Invalid, match="separator “dots”"):
        read("#separator:dots\nOak?..Yes")


def blackboard(wanted, unwanted_first, extra=""):
    tests = f"<not>{equal(unwanted_first)}</not>" + "".join(map(equal, wanted))
    choices = menu(*["Oak", "Fern", "Moss"][: len(wanted) + 1])
    return quiz(
        "<item><itemmetadata><bbmd_questiontype>Multiple Answer</bbmd_questiontype></itemmetadata>"
        f"<presentation>{material('Which?')}{choices}</presentation>"
        f'<resprocessing><respcondition title="correct"><conditionvar><and>{tests}</and></conditionvar>'
        f'<setvar variablename="SCORE">SCORE.max</setvar>{extra}</respcondition></resprocessing></item>'
    )


@pytest.mark.parametrize(("wanted", "unwanted", "warned"), [("bc", "a", 0), ("ab", "z", 1), ("xy", "z", 1)])
def test_a_blackboard_key_with_other_names_goes_by_position(wanted, unwanted, warned):
    entry = only(blackboard(wanted, unwanted))
    assert (right(entry), len(entry.warnings)) == (["Fern", "Moss"], warned)


def test_blackboard_ultra_says_when_one_answer_is_wanted():
    sign = '<setvar variablename="single_correct_answer">true</setvar>'
    assert only(blackboard("b", "a", sign)).content.type == "multiple_choice"
    assert only(blackboard("b", "a")).content.type == "multiple_answer"


def test_a_key_that_names_an_absent_choice_is_flagged():
    entry = only(quiz(item(menu("Oak", "Fern", cardinality="Multiple"), rule(equal("b") + equal("z"), 1))))
    assert right(entry) == ["Fern"]
    assert "“z”" in entry.warnings[0]


def test_blank_choices_named_true_and_false():
    choices = '<simpleChoice identifier="true"/><simpleChoice identifier="false"/>'
    data = test_v21.item(
        test_v21.declare("false"), "<p>Oaks have spores.</p>" + test_v21.interaction("choice", choices)
    )
    assert only(data).content == Content("Oaks have spores.", "true_false", answer="False")


def test_a_title_stands_in_for_missing_text():
    data = test_v21.item(
        test_v21.declare("b"), test_v21.interaction("choice", test_v21.options("simpleChoice", "a", "b"))
    )
    entry = only(data.replace(b"<assessmentItem>", b'<assessmentItem title="Which?">'))
    assert (entry.content, len(entry.warnings)) == (test_v21.B_IS_RIGHT, 1)


def test_a_large_box_that_is_marked_by_its_words_is_a_short_answer():
    processing = (
        '<responseIf><stringMatch><variable identifier="R"/><baseValue>Oak</baseValue></stringMatch>'
        '<setOutcomeValue identifier="SCORE"><baseValue>1</baseValue></setOutcomeValue></responseIf>'
    )
    data = test_v21.item(
        test_v21.declare(base="string"), "<p>Which?</p>" + test_v21.interaction("extendedText"), processing
    )
    assert only(data).content == Content("Which?", answer="Oak")


def pooled(kind, key="", offered=""):
    return (
        f"<QUESTION_{kind}><BODY><TEXT>Which?</TEXT></BODY><ANSWER id='a'><TEXT>Oak</TEXT></ANSWER>"
        f"<ANSWER id='b'><TEXT>Fern</TEXT></ANSWER>{offered}<GRADABLE>{key}</GRADABLE></QUESTION_{kind}>"
    )


@pytest.mark.parametrize("zipped", [False, True])
def test_a_blackboard_pool(zipped):
    a, b = "<CORRECTANSWER answer_id='a' choice_id='y'/>", "<CORRECTANSWER answer_id='b' choice_id='x'/>"
    offered = "<CHOICE id='x'><TEXT>spore</TEXT></CHOICE><CHOICE id='y'><TEXT>acorn</TEXT></CHOICE>"
    questions = [
        pooled("MULTIPLECHOICE", b + "<FEEDBACK_WHEN_INCORRECT>No.</FEEDBACK_WHEN_INCORRECT>"),
        pooled("MATCH", a + b, offered),
        pooled("ORDER", b + a),
        pooled("FILLINBLANK"),
        pooled("RIDDLE"),
    ]
    data = f"<POOL><TITLE value='Plants'/><QUESTIONLIST/>{''.join(questions)}</POOL>".encode()
    reading = read(pack({"res00001.dat": data, "imsmanifest.xml": b"<manifest/>"}) if zipped else data)
    assert [entry.content for entry in reading.entries] == [
        Content("Which?", "multiple_choice", (Choice("Oak"), Choice("Fern", True)), solution="If wrong: No."),
        Content("Which?", "matching", (Choice("Oak", match="acorn"), Choice("Fern", match="spore"))),
        Content("Which?", "ordering", (Choice("Fern"), Choice("Oak"))),
        Content("Which?", answer="Oak", alternatives=("Fern",)),
    ]
    assert (reading.entries[0].category, len(reading.skipped)) == (("Plants",), 1)


@pytest.mark.parametrize(
    ("stated", "answer", "tolerance", "warned"),
    [(["5.0"], "5.0", "0.1", 0), ([], "5", "0.1", 0), (["4.95"], "4.95", "", 1)],
)
def test_bounds_on_a_number_become_its_tolerance(stated, answer, tolerance, warned):
    bounds = "".join(
        f'<{tag}><variable identifier="R"/><baseValue>{end}</baseValue></{tag}>'
        for tag, end in (("gte", 4.9), ("lte", 5.1))
    )
    score = '<setOutcomeValue identifier="SCORE"><baseValue>1</baseValue></setOutcomeValue>'
    body = "<p>How many?</p>" + test_v21.interaction("textEntry")
    entry = only(
        test_v21.item(
            test_v21.declare(*stated, base="float"),
            body,
            f"<responseIf><and>{bounds}</and>{score}</responseIf>",
        )
    )
    assert (entry.content.answer, entry.content.tolerance, len(entry.warnings)) == (answer, tolerance, warned)
