"""Layouts that are easily misread without a sign. Each must be read right, or flagged."""

import pytest

from tests.formats.documents.test_habits import ASKED, read_entries

STORY = "The ferry left at dawn, and nobody on the quay knew when it would come back."
REPORT = "Tides rise twice a day, because the moon pulls on the sea."


def list_keys(entry):
    return [choice.text for choice in entry.content.choices if choice.correct]


def write_choices(marked, stem="{n}. Which is metal number {n}?"):
    """Return six questions. `marked` gives the letter of the bold choice by a question's number."""
    lines = []
    for n in range(1, 7):
        lines.append(stem.format(n=n))
        for letter, word in zip("ABC", ("Tin", "Wood", "Clay"), strict=True):
            lines.append(f"{letter}) <bold:{word}>" if marked.get(n) == letter else f"{letter}) {word}")
    return "\n".join(lines)


BOLD_STEM = "{n}. <bold:Which is metal number {n}?>"


def test_bold_that_runs_on_from_one_stem_gives_no_key():
    entries = read_entries(write_choices({4: "A"}, BOLD_STEM))
    assert [list_keys(entry) for entry in entries] == [[]] * 6
    assert entries[3].content.choices[0].text == "Tin"


def test_a_key_from_a_rare_look_is_flagged():
    entries = read_entries(write_choices({4: "B"}))
    assert list_keys(entries[3]) == ["Wood"]
    assert [bool(entry.warnings) for entry in entries] == [False, False, False, True, False, False]


def test_keys_that_all_continue_their_stems_are_flagged():
    entries = read_entries(write_choices(dict.fromkeys(range(1, 7), "A"), BOLD_STEM))
    assert all("run on" in entry.warnings[0] for entry in entries)


def test_bold_keys_below_bold_stems_need_no_warning():
    entries = read_entries(write_choices(dict(enumerate("ABCABC", 1)), BOLD_STEM))
    assert [list_keys(entry) for entry in entries] == [["Tin"], ["Wood"], ["Clay"]] * 2
    assert not any(entry.warnings for entry in entries)


def test_a_yes_or_no_in_brackets_is_the_answer():
    entries = read_entries("1. Лёд легче воды? (да)\n2. Кит это рыба (нет)\n3. Луна это спутник. (да)")
    assert [(entry.content.text, entry.content.answer, entry.warnings) for entry in entries] == [
        ("Лёд легче воды?", "да", ()),
        ("Кит это рыба", "нет", ()),
        ("Луна это спутник.", "да", ()),
    ]


def test_other_words_in_brackets_are_answers_by_habit_and_flagged():
    entries = read_entries("\n".join(f"{n}. {q} ({a})" for n, (q, a) in enumerate(ASKED.items(), 1)))
    assert {entry.content.text: entry.content.answer for entry in entries} == ASKED
    assert all(entry.warnings for entry in entries)


@pytest.mark.parametrize(
    "asked",
    [
        ["How far is it? (in metres)", "Why is it so? (2 sentences)", "Is it wet? (yes/no)"],
        ["How far is it? (Easy)", "Why is it so? (Hard)", "Is it wet? (Medium)"],
        ["How far is it? (Chapter 1)", "Why is it so? (Chapter 2)", "Is it wet? (Lecture 3)"],
        ["Is it far? (Yes) (No)", "Is it dry? (No) (Yes)", "Is it wet? (Yes) (No)"],
    ],
)
def test_remarks_in_brackets_stay_in_the_question(asked):
    entries = read_entries("\n".join(f"{n}. {text}" for n, text in enumerate(asked, 1)))
    assert [entry.content.text for entry in entries] == asked


def test_a_plain_answer_below_one_question_is_flagged():
    entries = read_entries(
        "1. What is a cell?\n2. What pumps blood?\nThe heart does.\n3. Why do leaves fall?\nGive two reasons."
    )
    assert [bool(entry.warnings) for entry in entries] == [False, True, False]


@pytest.mark.parametrize("direction", ["Translate the following sentences.", "Rewrite in the past tense:"])
def test_a_plain_direction_goes_with_the_questions_below_it(direction):
    first, second = read_entries(f"1. What is a verb?\n{direction}\n2. The dog sleeps under the table.")
    assert first.content.text == "What is a verb?"
    assert second.content.passage.text == direction


def test_questions_get_the_texts_that_they_name():
    asked = ["Who left in Text 1?", "What does Text 2 explain?", "What do texts 1 and 2 share?"]
    questions = "\n".join(f"{n}. {text}\nA) A boat\nB) The sea" for n, text in enumerate(asked, 1))
    entries = read_entries(f"Reading test\nTEXT 1\n{STORY}\nTEXT 2\n{REPORT}\n{questions}")
    passages = [entry.content.passage.text for entry in entries]
    assert [(STORY in text, REPORT in text) for text in passages] == [
        (True, False),
        (False, True),
        (True, True),
    ]


def test_a_text_between_written_questions_is_found_by_its_name():
    first, second = read_entries(f"1. What is a tide?\nText 1\n{STORY}\n2. Who left in Text 1?")
    assert first.content.text == "What is a tide?"
    assert STORY in second.content.passage.text


def test_a_titled_text_serves_the_questions_below_it_and_later_ones_that_name_it():
    asked = "\nA) A boat\nB) The sea"
    entries = read_entries(
        f"Text 1\n{STORY}\n1. Who left?{asked}\nText 2\n{REPORT}\n2. What rises?{asked}\n"
        f"3. What is also in Text 1?{asked}"
    )
    found = [(STORY in one.content.passage.text, REPORT in one.content.passage.text) for one in entries]
    assert found == [(True, False), (False, True), (True, True)]


def test_prose_in_a_fixed_width_font_is_no_program():
    prose, program = read_entries(
        f"1. Explain this sentence:\n<code:{STORY}>\n2. What is printed?\n<code:x = 1>\n<code:print(x)>"
    )
    assert prose.content.text == f"Explain this sentence:\n\n{STORY}"
    assert "```" in program.content.text


def test_a_row_of_combinations_is_the_choices():
    metals = "Which are metals?\nA) tin;\nB) wood;\nC) iron;\nOptions:"
    combined, plain = read_entries(f"1. {metals} 1) a, b; 2) a, c; 3) b, c.\n2. {metals} 1) a; 2) b; 3) c.")
    assert [choice.text for choice in combined.content.choices] == ["A, B", "A, C", "B, C"]
    assert "wood" in combined.content.text
    assert "```" not in combined.content.text
    assert [choice.text for choice in plain.content.choices] == ["tin;", "wood;", "iron;"]
    assert not combined.warnings + plain.warnings


def test_a_word_bank_stays_with_its_blanks():
    [entry] = read_entries(
        "1. The __1__ left at __2__, and the __3__ was __4__.\n(A) dawn (B) ferry (C) calm (D) sea (E) moon"
    )
    assert entry.content.type.is_written
    assert "(B) ferry" in entry.content.text
    assert not entry.warnings


def test_an_offer_after_the_last_question_is_no_question():
    typed = "1. Which is a metal?\nA) Tin\nB) Wood\nAnswer: A\nWould you like me to add more questions?"
    [entry] = read_entries(typed)
    assert (list_keys(entry), entry.content.solution) == (["Tin"], "")


def test_a_solution_does_not_repeat_the_choice():
    [entry] = read_entries("1. Which is a metal?\na) Tin\nb) Wood\nAnswer: a) Tin || Explanation: It shines.")
    assert (list_keys(entry), entry.content.solution, entry.warnings) == (["Tin"], "It shines.", ())


def test_ticks_and_crosses_answer_true_or_false():
    both = "true. 正确\nfalse. 错误\n参考答案："
    entries = read_entries(f"1. 冰比水轻。\n{both}✔\n第02讲 动物\n2. 鲸是鱼。\n{both}❌")
    assert [(entry.content.type, entry.content.text, entry.content.answer) for entry in entries] == [
        ("true_false", "冰比水轻。", "True"),
        ("true_false", "鲸是鱼。", "False"),
    ]
    assert not any(entry.warnings for entry in entries)
