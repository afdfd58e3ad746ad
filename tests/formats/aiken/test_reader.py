import random
from contextlib import suppress

import pytest

from testbank.errors import Invalid
from testbank.formats import aiken
from testbank.formats.detect import read_file
from testbank.formats.files.source import Source

SOUND = "Which is even?\nA. 3\nB. 4\nANSWER: B\n"
EXTENDED = (
    "category\nMaths\nSums\n\ndescription\nNo calculators.\n\nessay\n1. Why?\ngfeed. Because.\n\n"
    f"{SOUND}\nshortanswer\nName 2.\nAnswer: two, deux\n\nnumerical\nHalve 1.\nAnswer: 0.50\n\n"
    "truefalse\n1 is odd.\nAnswer: true\n\norder\nSort.\n1. b\n2. a\nANSWER: 2,1\n\n"
    "matching\nPair.\nA. x\nmatch: 1\nB. y\nmatch: 2\n\ncloze\nIt is {1:SA:=so}.\n\n"
    "multichoice\nRun:\n<pre>\nif a<b:\n\n  A. x\n</pre>\n1. no\n2. yes\nAnswer: 2\n"
)


def read(text):
    return aiken.read(Source(text.encode(), "quiz.txt"))


def content(text):
    reading = read(text)
    assert not reading.skipped
    (entry,) = reading.entries
    return entry.content


def shown(found):
    return [("*" if choice.correct else "") + choice.text.replace("\\", "") for choice in found.choices]


@pytest.mark.parametrize(
    "text",
    [
        "Which is even?\n\nA) 3\n\nB) 4\n\nANSWER: B",
        "12. Which is even?\n  a) 3\n  b) 4\nAnswer : b",
        "Q1: Which is even?\nA)3\nB)4\nANSWER:B)",
        "Which is even?\t\n(A)\t3\t\n(B)\t4\t\nCorrect answer: B) 4",
        "Week 3 quiz\n\nWhich is even?\nA. 3\nB. 4\nANSWER: 4",
    ],
)
def test_ways_of_typing(text):
    assert content(text) == content(SOUND)
    assert shown(content(text)) == ["3", "*4"]


def test_text_survives():
    found = content(
        "Is a<b in \\(\\frac{1}{2}\\)?\nA. <class 'int'>\nB. 0.50\nC. 007\nD. <b>x</b>\nANSWER: A, C"
    )
    assert (found.text, found.type) == (r"Is a<b in $\frac{1}{2}$?", "multiple_answer")
    assert shown(found) == ["*<class 'int'>", "0.50", "*007", "<b>x</b>"]


@pytest.mark.parametrize(
    "stem",
    [
        "E. coli is what?",
        "A. Lincoln was who?",
        "A.D. 43 saw what?",
        "Given:\nI. x\nII. y",
        "Given:\na) x\nb) y\nSo?",
    ],
)
def test_a_stem_that_looks_like_choices(stem):
    entries = read(f"{SOUND}{stem}\nA. 3\nB. 4\nANSWER: A").entries
    assert entries[1].content.text.replace("\\", "").split() == stem.split()
    assert [shown(entry.content) for entry in entries] == [["3", "*4"], ["*3", "4"]]


def test_wrapped_choices_and_feedback():
    first, second = read(f"Which?\nA. one\nmore\nB. two\nANSWER: A\nFeedback: So\nit is.\n\n{SOUND}").entries
    assert shown(first.content) == ["*one  \nmore", "two"]
    assert first.content.solution == "So  \nit is."
    assert second.content == content(SOUND)


@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        ("Lost?\nA. x\nB. y\n", "no ANSWER line"),
        ("Lone?\nA. x\nANSWER: A\n", "two choices"),
        ("Bare?\nANSWER: A\n", "no choices"),
        ("A. x\nB. y\nANSWER: A\n", "no question"),
        ("Twice?\nA. x\nB. y\nB. z\nANSWER: B\n", "several choices"),
    ],
)
def test_a_bad_question_is_reported_and_blocks_nothing(broken, cause, gap):
    reading = read(gap.join([SOUND, broken, SOUND]))
    assert [entry.content for entry in reading.entries] == [content(SOUND)] * 2
    (skipped,) = reading.skipped
    assert cause in skipped.reason
    assert skipped.where == f"quiz.txt, line {5 + len(gap)}"


def test_no_key_is_invented():
    (entry,) = read("Which?\nA. x\nB. y\nANSWER: Both of them").entries
    assert not entry.content.has_answer
    assert "names none" in entry.warnings[0]


def test_text_between_numbered_questions_is_accounted_for():
    reading = read(f"1. {SOUND}\nPart two.\n\n2. Discuss.\n\n3. {SOUND}\nThe end")
    assert (len(reading.entries), len(reading.skipped), len(reading.notes)) == (2, 1, 2)


def test_extended_types():
    reading = read_file(EXTENDED.encode(), "quiz.txt")
    essay, plain, short, number, truth, order, pairs, gaps, code = (each.content for each in reading.entries)
    assert (essay.type, essay.text, essay.solution) == ("essay", "Why?", "Because.")
    assert plain == content(SOUND)
    assert (short.answer, short.alternatives, number.answer, truth.answer) == (
        "two",
        ("deux",),
        "0.50",
        "True",
    )
    assert shown(order) == ["a", "b"]
    assert [(pair.text, pair.match) for pair in pairs.choices] == [("x", "1"), ("y", "2")]
    assert gaps.gaps[0].answers == ("so",)
    assert (code.text, shown(code)) == ("Run:\n\n```\nif a<b:\n\n  A. x\n```", ["no", "*yes"])
    assert {entry.category for entry in reading.entries} == {("Maths", "Sums")}
    assert "No calculators." in reading.notes[0]


def test_recognition():
    assert read_file(b"Empty?\nA. {}\nB. {}\nANSWER: A", "quiz").format == "aiken"
    for other in (
        "1. Which?\na) x\n*b) y",
        "question,answer\nWhy?,So",
        "Why? {=a ~b}",
        "Answer: all of them",
    ):
        assert aiken.recognise(Source(other.encode(), "quiz")) == 0


def test_mangled_files_are_read_soundly():
    chance, lines, entries = random.Random(4), (EXTENDED + SOUND * 3).split("\n"), 0
    for _ in range(1500):
        picked = [line for line in lines if chance.random() < 0.8][chance.randrange(len(lines) // 2) :]
        for _ in range(chance.randrange(8)):
            line = chance.choice(lines)
            picked.insert(chance.randrange(len(picked) + 1), line[: chance.randrange(2 * len(line) + 1)])
        source = Source("\n".join(picked).encode(), "quiz")
        with suppress(Invalid):
            assert 0 <= aiken.recognise(source) <= 1
        reading = aiken.read(source)
        assert not any(entry.content.problems() for entry in reading.entries)
        entries += len(reading.entries)
    assert entries > 3000


def test_spot_facts(shared):
    def corpus(name):
        return read_file((shared / "corpus/aiken" / name).read_bytes(), name)

    first, second = (entry.content for entry in corpus("moodle-questions.aiken.txt").entries)
    assert [choice.correct for choice in first.choices] == [False, True, False, False]
    assert '<html class="cool"> & images' in second.text
    python = [entry.content for entry in corpus("python-basics.txt").entries]
    assert shown(python[0]) == ["<class 'float'>", "<class 'int'>", "*<class 'str'>", "<class 'number'>"]
    assert "*{}" in shown(python[4])
    errors = corpus("moodle-aiken-errors.txt")
    assert (len(errors.entries), len(errors.skipped)) == (2, 3)
    extended = corpus("extended-aiken-es.txt").entries
    keyed = [entry.content.answer or any(c.correct for c in entry.content.choices) for entry in extended]
    assert list(map(bool, keyed[11:])) == [False] * 5 + [True] * 2
    assert all(entry.warnings for entry in extended[11:16])
