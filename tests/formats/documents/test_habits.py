"""Keys, choices and lists that only the habits of a whole document show."""

import re

import pytest

from testbank.formats.documents import read_question
from testbank.formats.documents.blocks import Block, CharacterStyle, Role
from testbank.formats.reading import Doubt
from tests.formats.documents.test_structure import read_blocks
from tests.formats.shortcuts import contents, marked

ASKED = {
    "What is a cell?": "A unit of life.",
    "What pumps blood?": "The heart.",
    "What do leaves give off?": "Oxygen.",
}


def make_block(typed):
    """Return a paragraph in which `<bold:words>` gives words a mark."""
    text, looks = "", []
    for mark, inner, plain in re.findall(r"<(\w+):(.*?)>|(.)", typed):
        text += inner + plain
        looks += [CharacterStyle(frozenset({mark} - {""}))] * len(inner + plain)
    return Block(text, looks=tuple(looks), wraps=False)


def read_entries(typed):
    return read_blocks(*map(make_block, typed.strip().split("\n"))).entries


@pytest.mark.parametrize(
    "layout",
    [
        "{n}. {q}\n{a}",
        "{n}. {q} {a}",
        "{n}. {q} <colour:{a}>",
        "{n}. {q}\n<italic:{a}>",
        "{n}. {q}\n→ {a}",
        "{n}-) {q}\n✅ Answer: {a}",
        "Q: {q}\nA: {a}",
        "Problem {n}: {q}\nSolution to Problem {n}\n{a}",
    ],
)
def test_an_answer_with_no_usual_label_leaves_the_question(layout):
    typed = "\n".join(layout.format(n=n, q=q, a=a) for n, (q, a) in enumerate(ASKED.items(), 1))
    found = [entry.content for entry in read_entries(typed)]
    assert {content.text: content.answer or content.solution for content in found} == ASKED


@pytest.mark.parametrize(
    "tail", ["Explain your answer.", "Be brief.", "<bold:Show your work.>", "Hint: {n} words."]
)
def test_a_direction_below_every_question_is_no_answer(tail):
    entries = read_entries("\n".join(f"{n}. {q}\n{tail.format(n=n)}" for n, q in enumerate(ASKED, 1)))
    assert [(entry.content.has_answer, entry.warnings) for entry in entries] == [(False, ())] * 3


def test_solutions_named_after_their_problems_may_follow_the_exam():
    entries = read_entries(
        "Problem 1: Why?\nProblem 2: How?\nSolution to Problem 1\nGravity.\nSolution to Problem 2\nSlowly."
    )
    assert [(one.content.text, one.content.answer) for one in entries] == [
        ("Why?", "Gravity."),
        ("How?", "Slowly."),
    ]


def test_a_task_between_two_coloured_answers_stays_in_the_question():
    first, _ = read_entries(
        "1. Why?\n<colour:Gravity.>\nName the force.\n<colour:Weight.>\n2. How?\n<colour:Slowly.>"
    )
    assert (first.content.text, first.content.answer) == ("Why?\n\nName the force.", "Gravity.\n\nWeight.")


@pytest.mark.parametrize(
    "layout",
    [
        "__{key}__ {n}. Which?\na. oak\nb. elm\nc. ash",
        "{key}\t{n}. Which?\na. oak\nb. elm\nc. ash",
        "{n}. Which?\na. oak\nb. elm\nc. ash\n[ …… ]\nKunci:{key}",
        "{n}. Which? ({key})\na. oak\nb. elm\nc. ash",
        "{n}. Which?\na. oak\nb. elm\nc. ash\n{key}",
        "{n}. Which?\na. oak\t\tc. ash\nb. elm\n→ Answer: {key}",
        "{n}) Which?\n1. oak{a}\n2. elm{b}\n3. ash",
    ],
)
def test_a_key_written_in_leaves_the_question(layout):
    entries = read_entries(
        "\n".join(
            layout.format(n=n, key=key, a=" +" * (key == "A"), b=" +" * (key == "B"))
            for n, key in enumerate("BAB", 1)
        )
    )
    assert [marked(entry.content)[:2] for entry in entries] == [
        ["oak", "*elm"],
        ["*oak", "elm"],
        ["oak", "*elm"],
    ]
    assert {(one.content.text, len(one.content.choices), one.warnings) for one in entries} == {
        ("Which?", 3, ())
    }


def test_one_letter_in_brackets_is_no_key():
    [entry] = read_entries("1. Which tissue is marked (B)\na. xylem\nb. phloem")
    assert (entry.content.text.endswith("(B)"), entry.content.has_answer) == (True, False)


def test_filled_blanks_are_emptied():
    entries = read_entries(
        "Fill in the blanks\n1. Oaks bear ___acorns___.\n2. The <underline:heart> pumps.\n"
        "3. Both ___ and ___ grow."
    )
    assert [(one.content.text.replace("\\", ""), one.content.answer) for one in entries] == [
        ("Oaks bear _____.", "acorns"),
        ("The _____ pumps.", "heart"),
        ("Both ___ and ___ grow.", ""),
    ]


@pytest.mark.parametrize(
    "typed",
    [
        "Matching\na.\tOslo\tc.\tLima\nb.\tParis\n"
        "____\t1.\tFrance\n____\t2.\tNorway\n"
        "Answer Section\n1.\tANS:\tB\tPTS:\t1\n2.\tANS:\tA\tPTS:\t1",
        "Matching\n__B__ 1. France\tA. Oslo\n__A__ 2. Norway\tB. Paris\nC. Lima",
        "Question 1: Match these.\n1. France\n2. Norway\nA. Oslo\nB. Paris\nC. Lima\nAnswer: 1-B, 2-A",
    ],
)
def test_two_lists_and_a_key_are_one_matching_question(typed):
    [entry] = read_entries(typed)
    for content in (entry.content, read_question(entry.excerpt).content):
        assert [(pair.text, pair.match) for pair in content.choices] == [
            ("France", "Paris"),
            ("Norway", "Oslo"),
            ("", "Lima"),
        ]
    assert entry.warnings == ()


def test_two_lists_with_no_key_stay_in_one_questions_text():
    [entry] = read_entries("Matching\n___ 1. France\n___ 2. Norway\nA. Oslo\nB. Paris")
    assert entry.content.text.endswith("1. France\n2. Norway\n\nA. Oslo\n\nB. Paris")
    assert not entry.content.has_answer


@pytest.mark.parametrize(
    "layout", ["{n}. Tree {n} is\noak\nelm\nash\nfir", "Is tree {n} one?\noak\nelm\nash\nfir"]
)
def test_as_many_bare_lines_below_each_question_are_its_choices(layout):
    entries = read_entries("\n".join(layout.format(n=n) for n in range(1, 6)))
    assert [(marked(one.content), one.warnings) for one in entries] == [
        (["oak", "elm", "ash", "fir"], ())
    ] * 5


def test_a_number_with_only_words_to_pick_is_a_blank():
    first, _ = read_entries("1. (A) more (B) less (C) worse\n2. (A) if (B) but (C) where")
    assert (marked(first.content), "(1" in first.content.text) == (["more", "less", "worse"], True)


def test_a_mistyped_or_skipped_number_needs_no_warning():
    entries = read_entries(
        "\n".join(f"{label} Which?\na) oak\nb) elm" for label in ("1.", "2 .", "3.", "5."))
    )
    assert [(one.content.text, one.warnings) for one in entries] == [("Which?", ())] * 4


@pytest.mark.parametrize(
    "tail", ["<bold:Equations>\nF = ma", "Have a great summer!", "Answer Sheet\n1. ___ 2. ___"]
)
def test_what_follows_the_exam_is_in_no_question(tail):
    entries = read_entries(f"1. Find the mass.\n2. Find the speed.\n{tail}")
    assert [(one.content.text, one.content.answer) for one in entries] == [
        ("Find the mass.", ""),
        ("Find the speed.", ""),
    ]


@pytest.mark.parametrize(
    ("odd", "words"),
    [
        ("Find the speed.\n<bold:p = mq + b for demand>", "set unlike"),
        ("Find the speed. " + "It is a long way. " * 100, "far longer"),
        ("$d(x, x) = 0$ always.", "what to do"),
        (
            "Find the speed. Answer: ten metres a second, as it fell freely for a second.",
            "state an answer",
        ),
    ],
)
def test_a_question_unlike_its_fellows_is_flagged(odd, words):
    entries = read_entries(f"1. Find the mass.\n2. {odd}\n3. Find the time.\n4. Find the force.")
    assert [len(entry.warnings) for entry in entries] == [0, 1, 0, 0]
    assert isinstance(entries[1].warnings[0], Doubt)
    assert words in entries[1].warnings[0]


def test_a_listing_ends_where_its_format_says():
    [entry] = read_blocks(
        Block("Trace.", role=Role.QUESTION), Block("f()", code=True), Block("be brief", indent=4)
    ).entries
    assert entry.content.text == "Trace.\n\n```\nf()\n```\n\nbe brief"


def test_signs_in_code_stand_for_themselves():
    [entry] = read_entries("1. Plot <code:df$x> against <code:df$y*2>.")
    assert entry.content.text == "Plot `df$x` against `df$y*2`."


def test_a_highlighted_program_is_one_listing_without_the_prose():
    [entry] = read_entries(
        "1. Read this.\n<bold:class> A {\n<bold:int> size;\n}\n<code:What does the class hold?>"
    )
    assert "```\nclass A {\nint size;\n}\n```" in entry.content.text


@pytest.mark.parametrize(
    "layout",
    [
        "Simplify.\n{n}x + 2x",
        "What is the output?\nshow {n}",
        "Translate into French.\n<italic:I have {n} dogs.>",
        "What is the speed?\nd = {n} m",
        "What is a cell? CO{n} L2",
    ],
)
def test_what_a_task_works_on_is_no_answer(layout):
    entries = read_entries("\n".join(f"{n}. {layout.format(n=n)}" for n in range(1, 6)))
    assert [(entry.content.has_answer, entry.warnings) for entry in entries] == [(False, ())] * 5


def test_an_unknown_word_with_a_letter_below_all_choices_is_a_doubtful_key():
    entries = read_entries(
        "\n".join(f"{n}. Which?\na) oak\nb) elm\nVastaus: {key}" for n, key in enumerate("bab", 1))
    )
    assert marked(entries[0].content) == ["oak", "*elm"]
    assert "Vastaus" in entries[0].warnings[0]


def test_choices_may_be_fenced_as_a_diff():
    [content] = contents("1. Which?\n```diff\n- a) oak\n+ b) elm\n```")
    assert marked(content) == ["oak", "*elm"]


def test_statements_after_the_choices_are_the_next_questions():
    first, second = read_entries(
        "1. Which?\na) oak\nb) elm\nRead the statements below.\nI. Oaks are tall.\nII. Elms are low.\n"
        "2. Which is right?\na) I\nb) II"
    )
    assert marked(first.content) == ["oak", "elm"]
    assert "Oaks are tall." in second.content.passage.text
