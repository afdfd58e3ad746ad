from dataclasses import replace

import pytest

from testbank.content import Choice, Content, Labels
from testbank.labelling.estimates import add_estimates, drop_estimates, estimate_minutes, overlay_labels
from testbank.labelling.first_guess import guess_bloom
from testbank.question_types import QuestionType

CHOICES = (Choice("Yes", correct=True), Choice("No"))
GUESSED = Labels(("cells",), 2, 1, minutes=5, estimated=("bloom", "minutes"))


@pytest.mark.parametrize(
    ("text", "bloom"),
    [
        ("Depth cues require the use of both eyes. Name one.", 1),
        ("Use the table.", 3),
        ("Give an example of a reflex.", 2),
        ("Give an example of a function with $f(0)=1$.", 6),
        ("¿Por qué flota el hielo?", 2),
        ("Demuestre que el conjunto es cerrado.", 5),
        ("Comparez les deux textes.", 4),
        ("Berechnen Sie die Fläche.", 3),
        ("Nennen Sie drei Beispiele und begründen Sie.", 5),
        ("Descreva o ciclo da água.", 2),
        ("请比较这两种方法。", 4),
        ("计算机有什么要求？", 1),
    ],
)
def test_wording_gives_a_bloom_level_in_six_languages(text, bloom):
    assert guess_bloom(Content(text)) == bloom


def test_picking_an_option_is_never_creating():
    assert guess_bloom(Content("Which tag is used to create a link?", "multiple_choice", CHOICES)) == 1


def test_minutes_follow_the_type_the_length_and_the_work():
    def minutes(type, words=10, bloom=1, steps=1):
        return estimate_minutes(Content("word " * words, type), bloom, steps)

    assert [minutes(type) for type in ("true_false", "multiple_choice", "essay")] == [0.5, 1, 5]
    assert (minutes("multiple_choice", words=180), minutes("multiple_choice", bloom=3, steps=3)) == (2, 2)
    assert minutes("essay", words=5000, bloom=6) == 10
    assert all(0.5 <= minutes(type) <= minutes(type, 900, 6, 25) <= 10 for type in QuestionType)


def test_estimates_fill_only_what_is_missing():
    given = Labels(("cells",), bloom=4, minutes=0)
    filled = add_estimates(Content("Why?"), given, bloom=2, steps=3, topic="other")
    assert filled == replace(given, steps=3, estimated=("steps",))
    assert drop_estimates(filled) == given


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (Labels(), GUESSED),
        (Labels(bloom=2, minutes=5), GUESSED),
        (Labels(bloom=3), replace(GUESSED, bloom=3, estimated=("minutes",))),
        (Labels(steps=9, estimated=("steps",)), GUESSED),
        (Labels(bloom=3, estimated=("bloom",)), replace(GUESSED, bloom=3)),
    ],
)
def test_a_file_s_labels_replace_estimates_but_its_estimates_replace_no_label(new, expected):
    assert overlay_labels(GUESSED, new) == expected
