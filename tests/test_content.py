import json

import pytest

from testbank.content import Choice, Content, Gap, Labels


def test_content_survives_json():
    content = Content(
        "Fill [[1]].",
        "cloze",
        choices=(Choice("", match="spare"), Choice("a", correct=True, feedback="yes", fixed=True)),
        alternatives=("007",),
        gaps=(Gap(("0.50",), ("0.50", "1"), "0.1"), Gap()),
    )
    assert Content.from_dict(json.loads(json.dumps(content.to_dict()))) == content


@pytest.mark.parametrize(
    ("content", "field", "words"),
    [
        (Content(" "), "text", "no text"),
        (Content("x" * 50_001), "text", "50,000"),
        (Content("x", solution="a\0"), "text", "NUL"),
        (Content("x", "riddle"), "type", "riddle"),
        (Content("x", "multiple_choice", (Choice("a"),)), "choices", "two choices"),
        (Content("x", "multiple_choice", (Choice("a", True), Choice("b", True))), "choices", "Several"),
        (Content("x", "essay", (Choice("a"), Choice("b"))), "choices", "has no choices"),
        (Content("x", "matching", (Choice("a"),)), "choices", "something to match"),
        (Content("x", "true_false", answer="Maybe"), "answer", "Maybe"),
        (Content("[[1]]", "cloze", gaps=(Gap(), Gap())), "text", "Gap 2"),
    ],
)
def test_a_problem_names_its_field(content, field, words):
    assert list(content.problems()) == [field]
    assert words in content.problems()[field]


def test_an_empty_answer_is_allowed():
    content = Content("Prove it.", "essay")
    assert (content.problems(), content.has_answer) == ({}, False)


def test_label_problems():
    labels = Labels(bloom=9, steps=0, points=float("nan"), minutes=-1)
    assert list(labels.problems()) == ["bloom", "steps", "points", "minutes"]
