"""QTI as particular programs write it."""

import pytest

from testbank.content import Content
from tests.formats.qti import test_v21
from tests.formats.qti.test_v12 import equal, item, material, menu, quiz, rule
from tests.formats.shortcuts import only, right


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
