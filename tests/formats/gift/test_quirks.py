"""GIFT as people type it."""

import pytest

from tests.formats.shortcuts import contents, marked, only


@pytest.mark.parametrize("word", ["FALSO", "Verdadero", "VRAI", "falsch"])
def test_a_gift_truth_in_another_language_is_a_short_answer_with_a_warning(word):
    entry = only(f"El sol es frío. {{{word}}}")
    assert (entry.content.type, entry.content.answer) == ("short_answer", word)
    assert "{TRUE}" in entry.warnings[0]
    assert only(f"Translate it. {{={word}}}").warnings == ()


def test_gift_answers_left_beside_embedded_gaps_are_flagged():
    assert "“{=Oak}” stays in the text" in only("::T:: {=Oak} bears {1:SA:=acorns}.").warnings[0]
    assert only("::T:: {1:SA:=Oak} bears {1:MC:=acorns~cones}.").warnings == ()


@pytest.mark.parametrize(
    ("answers", "expected"),
    [("\n~4\n~=5\n", ["4", "*5"]), ("~=4 ~5", ["*4", "5"]), ("\n~= 4\n=< 4\n", ["= 4", "*< 4"])],
)
def test_gift_takes_a_tilde_and_an_equals_sign_for_right_unless_another_is(answers, expected):
    [content] = contents(f"::Petals:: How many? {{{answers}}}")
    assert marked(content) == expected
