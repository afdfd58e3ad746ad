import pytest

from testbank.content import Gap
from testbank.formats.detect import read_file


def read(text):
    return read_file(text.encode(), "quiz.txt")


def content(text):
    (entry,) = read(text).entries
    return entry.content


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r"$x = \frac{1}{2}$", r"$x = \frac{1}{2}$"),
        (r"$x \= \frac\{1\}\{2\}$", r"$x = \frac{1}{2}$"),
        (r"$x \= \\frac\{1\}\{2\}$", r"$x = \frac{1}{2}$"),
        (r"\\(x \= \\frac\{1\}\{2\}\\)", r"$x = \frac{1}{2}$"),
        (r"\(a~b \neq \nu : \#\)", r"$a~b \neq \nu : \#$"),
        (r"$A = \{1, 2\}$", r"$A = \{1, 2\}$"),
        (r"$\begin{matrix}a\\b\end{matrix}$", r"$\begin{matrix}a\\b\end{matrix}$"),
    ],
)
def test_latex_is_maths_escaped_or_not(typed, meant):
    found = content(f"Is it {typed}? {{={typed}#So {typed} ~no}}")
    assert found.text == f"Is it {meant}?"
    assert [(c.text, c.feedback) for c in found.choices] == [(meant, f"So {meant}"), ("no", "")]


@pytest.mark.parametrize(
    "answers",
    ["~$5 =$6 ~$7", "~5$ =6$ ~7$", "~5$=6$~7$", "~5 $ =6 $ ~7 $", "~$a =$b ~$c", "\n~x = 1\n=x=2\n\n~C\n"],
)
def test_signs_that_are_not_syntax(answers):
    assert [choice.correct for choice in content(f"Which? {{{answers}}}").choices] == [False, True, False]


def test_questions_need_no_empty_line():
    entries = read("A? {T}\n// [id:7]\nB? {\n=x\n~y\n}\n::t:: C? {#1..2}\n$CATEGORY: k\nD? {}").entries
    assert [(e.content.text, e.content.type, e.id, e.category) for e in entries] == [
        ("A?", "true_false", "", ()),
        ("B?", "multiple_choice", "7", ()),
        ("C?", "numerical", "", ()),
        ("D?", "essay", "", ("k",)),
    ]
    assert (entries[2].content.answer, entries[2].content.tolerance) == ("1.5", "0.5")


def test_missing_words():
    assert content("It is {=in ~near} France.").text.replace("\\", "") == "It is _____ France."
    assert content("A {=b ~c} and {#0.50}.").gaps == (Gap(("b",), ("b", "c")), Gap(("0.50",)))


def test_angle_brackets_and_sets_stay():
    found = content("Is a<b in {1, 2}? {=<class 'int'> ~007}")
    assert found.text.replace("\\", "") == "Is a<b in {1, 2}?"
    assert [choice.text.replace("\\", "") for choice in found.choices] == ["<class 'int'>", "007"]


def test_a_bad_question_blocks_nothing():
    reading = read("Read this.\n\nA? {=a ~b\n\nB? {#ten}\n\nC? {F}")
    assert [entry.content.answer for entry in reading.entries] == ["False"]
    assert [skipped.where for skipped in reading.skipped] == ["quiz.txt, line 3", "quiz.txt, line 5"]
    assert "Read this." in reading.notes[0]
