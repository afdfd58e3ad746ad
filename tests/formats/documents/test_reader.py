import random
from contextlib import suppress

import pytest

from testbank.content import Choice, Gap, Part
from testbank.errors import Invalid
from testbank.formats import text as typed_text
from testbank.formats.detect import read_file
from testbank.formats.files.source import Source
from testbank.zips import pack
from tests.formats.strategies import png


def read(text):
    return typed_text.read(Source(text.encode(), "exam.txt"))


def contents(text):
    reading = read(text)
    assert reading.skipped == []
    return [entry.content for entry in reading.entries]


def only(text):
    [content] = contents(text)
    return content


def key(content):
    return "".join(
        letter for letter, choice in zip("abcdefgh", content.choices, strict=False) if choice.correct
    )


def texts(content):
    return [choice.text for choice in content.choices]


@pytest.mark.parametrize(
    "form",
    ["{}. ", "{})", "({}) ", "Q{} ", "Q.{}) ", "Question {}: ", "Question {}\n", "**{}.** ", "___ {}. "],
)
def test_ways_to_number(form):
    found = contents("".join(f"{form.format(n)}Which tree?\na) Oak\n*b) Elm\n" for n in (1, 2)))
    assert [(content.text, key(content)) for content in found] == [("Which tree?", "b")] * 2


@pytest.mark.parametrize(
    "choices",
    [
        "a) Oak\n*b) Elm\nc) Ash",
        "\nA. Oak\n\nB. Elm\n\nC. Ash\n\nAnswer: B",
        "(a) Oak (b) Elm (c) Ash\nAns. (b)",
        "a. Oak\tc. Ash\nb. Elm\nCorrect answer: Elm",
        "A) Oak B) Elm\nC) Ash\nThe correct answer is B.",
        "[ ] Oak\n[x] Elm\n[ ] Ash",
        "- A) Oak\n- **B) Elm**\n- C) Ash",
        "a) Oak\nb) Elm (correct)\nc) Ash",
        "a) Oak\nb) Elm*\nc) Ash",
        "- Oak\n- **Elm**\n- Ash",
        "1) Oak\n*2) Elm\n3) Ash",
        "a) Oak\nb) Elm\nc) Ash\nANS: B PTS: 1",
        "a) Oak\nb) Elm\nc) Ash\n\nAnswer key\n1. B",
    ],
)
def test_ways_to_give_choices_and_a_key(choices):
    content = only(f"1. Which tree?\n{choices}")
    assert (content.type, content.text) == ("multiple_choice", "Which tree?")
    assert (texts(content), key(content)) == (["Oak", "Elm", "Ash"], "b")


def test_letters_inside_a_choice_do_not_split_it():
    content = only("1. Who?\nA. John B. Watson\nB. Both A. and C. too\nC. Robert D. Lee")
    assert texts(content) == ["John B. Watson", "Both A. and C. too", "Robert D. Lee"]


@pytest.mark.parametrize(
    "ending",
    ["Answers:\n1. b\n2. a\n3. b", "KEY: 1-B, 2-A, 3-B", "1. B\n2. A\n3. B", "Answer Key\n3 B\n1 B\n2 A"],
)
def test_a_key_at_the_end(ending):
    exam = "".join(f"{n}. Which?\na) x\nb) y\n\n" for n in (1, 2, 3))
    assert list(map(key, contents(exam + ending))) == ["b", "a", "b"]


def test_a_key_follows_sections_that_count_afresh_and_is_not_guessed():
    exam = "Part A\n1. Which?\na) x\nb) y\n\nPart B\n1. Which?\na) x\nb) y\n\nAnswer key\n"
    assert list(map(key, contents(exam + "Part A\n1. b\nPart B\n1. a"))) == ["b", "a"]
    reading = read(exam + "1. b")
    assert [key(entry.content) for entry in reading.entries] == ["", ""]
    assert "fits no one question" in reading.notes[0]


def test_questions_may_follow_a_key():
    found = contents("1. Which?\na) x\nb) y\n\nAnswers\n1. b\n\nUnit 2\n1. And now?\n*a) x\nb) y")
    assert list(map(key, found)) == ["b", "a"]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("Ice floats.\n*a) True\nb) False", {"type": "true_false", "answer": "True"}),
        ("True or false: Ice floats.\nAnswer: T", {"type": "true_false", "text": "Ice floats."}),
        ("Ice floats. (T/F)", {"type": "true_false", "answer": ""}),
        ("Half?\nAnswer: 0.50", {"type": "numerical", "answer": "0.50"}),
        ("Root?\n= 1.41 +- 0.01", {"type": "numerical", "answer": "1.41", "tolerance": "0.01"}),
        ("Root?\n= [1.2, 1.4]", {"answer": "1.3", "tolerance": "0.1"}),
        ("Agent?\n* 007\n* Bond", {"type": "short_answer", "answer": "007", "alternatives": ("Bond",)}),
        ("Why?\n... Think.\n____", {"type": "essay", "solution": "Think."}),
        ("Which?\n[*] x\n[ ] y", {"type": "multiple_answer"}),
        ("Which?\na) x\nb) y\nc) z\nAnswer: A and C", {"type": "multiple_answer"}),
        ("Which?\n*a) x\n@ Yes\nb) y", {"choices": (Choice("x", True, feedback="Yes"), Choice("y"))}),
        ("Sum?\nSolution:\n1. Add.\n2. Check.", {"solution": "1. Add.\n2. Check."}),
    ],
)
def test_types_and_their_keys(typed, expected):
    content = only(f"1. {typed}")
    assert {name: getattr(content, name) for name in expected} == expected


def test_stated_types_titles_and_points():
    reading = read(
        "Type: MT\nTitle: Young\nPoints: 2,5\n1) Pair them.\na. Cat = Kitten\nb. Dog = Puppy\n\n"
        "Type: F\n2) A young hare?\na. leveret\nb. Leveret\n\nType: FMB\n3) A [foal, colt] is a horse.\n\n"
        "Type: JUM\n4) Unjumble."
    )
    pairs, word, gapped = reading.entries
    assert (pairs.title, pairs.labels.points, word.labels.points) == ("Young", 2.5, None)
    assert pairs.content.choices[1] == Choice("Dog", match="Puppy")
    assert (word.content.answer, word.content.alternatives) == ("leveret", ("Leveret",))
    assert gapped.content.gaps == (Gap(("foal", "colt")),)
    assert "JUM" in reading.skipped[0].reason


def test_parts_of_an_open_question_are_not_choices():
    reading = read(
        "1. Let $f(x)=x^2$.\n(a) Find $f'$. [2 marks]\n(b) Sketch it. [3 marks]\n2. Factor each:\na) 6\nb) 8"
    )
    first, second = reading.entries
    assert (first.content.type, first.labels.points, second.content.type) == ("essay", 5, "essay")
    assert first.content.parts == (Part("Find $f'$.", 2), Part("Sketch it.", 3))


@pytest.mark.parametrize("own", [1, 2, 3, 7])
@pytest.mark.parametrize("ending", ["Which hold?\na) 1\nb) 2\n", "\n"])
def test_a_numbered_list_stays_in_its_stem(own, ending):
    first, second = contents(
        f"{own}. Consider:\n1. Up\n2. Down\n3. Left\n{ending}{own + 1}. Next?\na) x\nb) y"
    )
    assert "1. Up\n2. Down\n3. Left" in first.text
    assert second.text == "Next?"


@pytest.mark.parametrize("stem", ["Find the slope of the following line:", "Which does not match?"])
def test_choices_without_a_key_stay_choices(stem):
    assert texts(only(f"1. {stem}\na) m = 2\nb) m = 3")) == ["m = 2", "m = 3"]


def test_programs_keep_their_lines():
    program = "def f(x):\n    return x**2 * y**2\nprint(f(2))"
    assert only(f"1. Output?\n{program}\na) 4\nb) 8").text == f"Output?\n\n```\n{program}\n```"
    fenced = "```\n2. b\n\na) c\n```"
    assert only(f"1. Output?\n{fenced}\na) 4\nb) 8").text == f"Output?\n\n{fenced}"


def test_text_survives():
    choices = ["a<b", "<class 'int'>", "0.50", "007", r"$\frac{a_1}{b*c*d}$", "`a*b`"]
    content = only("1. Which of these is\nthe one?\n" + "\n".join(map("{}) {}".format, "abcdef", choices)))
    assert (content.text, texts(content), key(content)) == ("Which of these is the one?", choices, "")


def test_split_accents_and_terminal_colours_read_as_clean_text():
    assert only("\x1b[32m1. Cafe\u0301?\x1b[0m").text == "Café?"


def test_headings_instructions_and_passages():
    reading = read(
        "Instructions:\n1. Use ink.\n2. No phones.\n\nChapter 2: Trees\nSHORT ANSWER\n1. Name one.\n\n"
        "Questions 2-3 refer to this text.\nOaks live long.\n\n2. Which lives long?\n3. How long?\n4. Why?"
    )
    passages = [entry.content.passage and entry.content.passage.text for entry in reading.entries]
    assert passages == [None, "Oaks live long.", "Oaks live long.", None]
    assert reading.entries[0].category == ("Chapter 2: Trees", "SHORT ANSWER")
    assert "2. No phones." in reading.left_out[0].excerpt


def test_a_forgotten_number_loses_no_question():
    found = contents("1. One?\na) x\nb) y\nAnswer: a\nTwo?\na) x\nb) y\nAnswer: b\n3. Three?")
    assert [(content.text, key(content)) for content in found] == [
        ("One?", "a"),
        ("Two?", "b"),
        ("Three?", ""),
    ]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("Which?\na) x\n#b) y", "#b)"),
        ("Which?\na) x\nb) y\nAnswer: E", "no choice E"),
        ("", "no text"),
    ],
)
def test_a_bad_question_is_reported_and_the_rest_are_read(bad, cause):
    reading = read(f"1. Before?\n2. {bad}\n3. After?")
    assert [entry.content.text for entry in reading.entries] == ["Before?", "After?"]
    [skipped] = reading.skipped
    assert (skipped.where, cause in skipped.reason) == ("exam.txt, line 2 (question 2)", True)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("*a) x\nb) y\nAnswer: B", "disagree"),
        ("a) **x**\nb) y\nAnswer: B", "disagree"),
        ("a) x\nb) y\nAnswer: A\n\nAnswers\n1. B", "disagree"),
    ],
)
def test_conflicting_evidence_gives_no_key_and_a_warning(typed, cause):
    [entry] = read(f"1. Which?\n{typed}").entries
    assert (key(entry.content), cause in entry.warnings[0]) == ("", True)


def test_pictures_come_from_the_same_zip():
    reading = read_file(
        pack({"q.txt": b"1. Which?\n*a) ![Red](r.png)\nb) None", "r.png": png("red")}), "q.zip"
    )
    assert texts(reading.entries[0].content)[0] == f"![Red](images/{next(iter(reading.images))})"


def test_spot_facts_of_the_corpus(shared):
    def entries(name):
        return read_file((shared / "corpus/numbered-text" / name).read_bytes(), name).entries

    quiz, cells = entries("devops-quiz.txt"), entries("cell-biology.txt")
    assert quiz[0].content.text.startswith("What is our main tool")
    assert [key(entry.content) for entry in (quiz[0], quiz[20], cells[10])] == ["d", "c", "c"]
    assert (cells[14].content.type, cells[14].labels.points) == ("essay", 2)
    assert not any(entry.content.has_answer for entry in entries("devops-paper-no-key.txt"))
    word = [entry.content for entry in entries("exam-bold-key.docx")]
    assert [content.answer for content in word[:3]] == ["True", "False", "water"]
    assert key(word[3]) == "c"


SCRAPS = [
    "1.",
    "2)",
    "3. Why?",
    "Q1",
    "Question 2:",
    "a)",
    "*b)",
    "(c)",
    "A.",
    "[x]",
    "[ ]",
    "Answer:",
    "B",
    "True",
    "False",
    "T/F",
    "Answers",
    "Type: MT",
    "Type: FMB",
    "Type: E",
    "Points: 2",
    "(2 marks)",
    "= 1",
    "* x",
    "...",
    "____",
    "```",
    "$",
    "$$",
    "**",
    "#",
    "Part A",
    "Match",
    "i.",
    "=",
    "[a]",
    "![](x)",
    "\\",
    "Solution:",
    "<sup>x</sup>",
    "image: x.png",
    "Questions 1-2 refer",
    "Instructions:",
    "x;",
    "\t",
    "²",
    "\n",
    "\n",
    "\n",
    "\n",
    "\n",
    "\n",
    "\n",
    "\n\n",
    "\n\n",
]


def test_any_mix_of_lines_is_read_soundly_or_refused():
    chance, questions = random.Random(4), 0
    for _ in range(1500):
        text = "1. " + " ".join(chance.choices([*SCRAPS, "| a | b |", "|-|-|"], k=chance.randrange(60)))
        with suppress(Invalid):
            reading = read(text.replace("\n ", "\n"))
            assert reading.entries or reading.skipped
            questions += len(reading.entries)
    assert questions > 1000
