import pytest

from testbank.content import Choice, Content, Gap
from testbank.duplicates.exact import compute_signature


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (r"It costs \$6.", "It costs $6."),
        (r"Find \(x + 1\).", "Find  $x + 1$. "),
        ("7y<\u200b42", "7y<42"),
        ("Caf\u00e9 $\\text{\u00e9}$", "Cafe\u0301 $\\text{e\u0301}$"),
        ("a. _Very_ __big__", r"a\. *Very* **big**"),
        ("|a|b|\n|:-:|-|\n|1|2|", "| a | b |\n| :-: | --- |\n| 1 | 2 |"),
        ("List:\n* one\n* two", "List:\n\n- one\n- two"),
    ],
)
def test_spellings_of_one_question_are_the_same(one, other):
    assert compute_signature(Content(one)) == compute_signature(Content(other))


def test_questions_that_differ_stay_apart():
    texts = [
        "$x^2$",
        "$x^3$",
        "$X^2$",
        "x^2",
        r"$\{x\}$",
        "${x}$",
        "$a_b_$",
        "$a*b*$",
        "Co",
        "CO",
        "0.5",
        "0.50",
    ]
    texts += ["1 2", "12", "`a  b`", "`a b`", "if a:\n    b\nc", "if a:\n    b\n    c", "*not* so", "not so"]
    texts += ["ou", "où", "x²", "x2"]
    contents = [Content(text) for text in texts]
    keys = [
        {"answer": "1"},
        {"answer": "2"},
        {"answer": "1", "solution": "Why"},
        {"alternatives": ("1",)},
        {"tolerance": "1"},
    ]
    keys += [{"type": "numerical"}, {"gaps": (Gap(("a",)),)}, {"gaps": (Gap(("b",)),)}]
    keys += [{"choices": (Choice("a", right), Choice("b", not right))} for right in (True, False)]
    contents += [Content("Which?", **key) for key in keys]
    assert len(set(map(compute_signature, contents))) == len(contents)
