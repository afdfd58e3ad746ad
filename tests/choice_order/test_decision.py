import re
from dataclasses import replace

import pytest

from testbank.choice_order import decide_order, follow_order, has_stale_letters
from testbank.content import Choice, Content, Gap, Passage
from testbank.formats.detect import read_file
from tests.choice_order.examples import FREE, NAMING, SUMMING, list_lines, read_example
from tests.printing.samples import BANKS, read_bank

PLAIN = ("Iron", "Zinc", "Tin", "Lead")


def held(*choices, text="Which metal?", right=0, **fields):
    choices = tuple(Choice(choice, index == right) for index, choice in enumerate(choices or PLAIN))
    return decide_order(Content(text, "multiple_choice", choices, **fields)).places


def stay(letters):
    return {ord(letter) - ord("A"): ord(letter) - ord("A") for letter in letters}


@pytest.mark.parametrize(
    "text",
    [
        "None of the above",
        "**All** of the above.",
        "none of these answers are correct",
        "None of the others",
        "All of them",
        "No correct answer",
        "None of the above, since metals conduct",
        "Ninguna de las anteriores",
        "Todas las anteriores son correctas",
        "Nenhuma das anteriores",
        "Aucune de ces réponses",
        "Toutes les réponses ci-dessus",
        "Nessuna delle precedenti",
        "Keine der genannten Antworten",
        "Geen van bovenstaande",
        "Ничего из перечисленного",
        "Все вышеперечисленное",
        "لا شيء مما سبق",
        "جميع ما سبق",
        "以上都不对",
    ],
)
def test_a_catch_all_goes_last_wherever_it_was_written(text):
    assert held("Iron", "Zinc", "Tin", text) == {3: 3}
    assert held(text, "Iron", "Zinc", "Tin") == {3: 0}


def test_two_catch_alls_keep_their_order():
    assert held("Iron", "Zinc", "All of the above", "None of the above") == stay("CD")


def test_a_true_all_of_the_above_gains_nothing_above_it():
    assert held("Iron", "Zinc", "All of the above", "Wood", right=2) == stay("CD")
    assert held("Iron", "Zinc", "Both of the above", "Wood") == stay("CD")


@pytest.mark.parametrize(
    "text",
    [
        "Both A and B",
        "A and C only",
        "(a) and (c)",
        "a & b",
        "A, B, and C",
        "A–C",
        "Neither **B** nor **C**",
        "B but not C",
        "Only B",
        "Either A or C, depending on the heat",
        "The same as option B, but molten",
        "A y B son correctas",
        "A e C",
        "A和C",
        "The first two options",
        "Sowohl A als auch B",
        "a y c",
        "A、B都对",
        "(1) et (3)",
        "The first two",
        "Both of these",
        "The former",
        "I and II",
        "Both $A$ and $B$",
        "Same as above",
        "None of the below",
        "Yalnız B",
        "[A] and [B]",
        "“a” and “b”",
        "The second and third are metals",
    ],
)
def test_a_choice_that_names_others_holds_the_whole_order(text):
    assert held("Iron", "Zinc", "Tin", text) == stay("ABCD")


@pytest.mark.parametrize(
    "text",
    [
        "Vitamin A",
        "Vitamins A and C",
        "$A$",
        "`a and b`",
        "A metal and a gas",
        "A",
        "C++",
        "20 °C",
        "All real numbers",
        "No solution",
        "None of the roots is real",
        "Above the axis",
        "1 a 1",
        "e " * 40 + "9",
    ],
)
def test_other_choices_move_freely(text):
    assert held("Iron", "Zinc", "Tin", text) == {}


@pytest.mark.parametrize(
    ("solution", "letters"),
    [
        ("The answer is B.", "B"),
        ("b", "B"),
        ("Option A might rust, and (c) melts.", "AC"),
        ("A is right. D forgets the weight.", "AD"),
        ("We can rule out A given its rust.", "A"),
        ("Option $C$ melts.", "C"),
        ("正确答案ACD", "ACD"),
        ("The last option is too soft.", "ABCD"),
        ("A magnet attracts it, so the answer is a metal.", ""),
        ("Let $A$ be the area and f(a) the mass, at 20 °C, as in vitamin B.", ""),
    ],
)
def test_letters_in_a_solution_stay_true(solution, letters):
    assert held(solution=solution) == stay(letters)


def test_a_stem_can_name_a_choice_or_give_letters_its_own_meaning():
    assert held(text="If you choose B, say why.") == stay("B")
    events = {"text": "Events A and B never coincide.", "solution": "If A happens then B cannot."}
    assert held("A and B are independent", "A and B are disjoint", **events) == {}
    assert held("A", "B", "C", text="Which point of the figure is highest?") == stay("ABC")


@pytest.mark.parametrize("line", list_lines(NAMING))
def test_letters_and_places_hold_the_order_in_any_language(line):
    assert not decide_order(read_example(line)).shuffles


def test_a_choice_that_sums_up_stays_last_in_nearly_any_language():
    decisions = {line: decide_order(read_example(line)) for line in list_lines(SUMMING)}
    missed = [line for line, one in decisions.items() if one.places.get(one.size - 1) != one.size - 1]
    # One word of a language that is not listed looks like any other choice.
    assert missed == ["Mis on metall?|Raud|Tsink|Tina|*Kõik"]


def test_statements_figures_and_values_are_shuffled():
    decisions = {line: decide_order(read_example(line)) for line in list_lines(FREE)}
    assert all(one.shuffles for one in decisions.values())
    doubted = [line.rpartition("|")[2] for line, one in decisions.items() if one.held]
    assert doubted == ["ㄱ, ㄴ, ㄷ", "La moelle épinière"]


def test_a_passage_can_give_letters_their_meaning():
    choices = ("Iron", "Zinc", "Tin", "A and B trade more than before")
    assert held(*choices) == stay("ABCD")
    assert held(*choices[:3], "Trade between A and B grew fast", passage=Passage("Towns A and B met.")) == {}


def test_the_author_has_the_last_word():
    content = read_example("Which?|Iron|Zinc|Tin|*Both A and B")
    assert (
        decide_order(content).reason
        == "The choices keep their order: “Both A and B” refers to other choices."
    )
    assert decide_order(replace(content, shuffle=True)).site_may_shuffle
    fixed = (replace(content.choices[0], fixed=True), *content.choices[1:])
    assert decide_order(replace(content, shuffle=True, choices=fixed)).held == {0}
    assert held(shuffle=False) == stay("ABCD")


@pytest.mark.parametrize(
    ("solution", "followed"),
    [
        ("- True. Hard.\n- False. Soft.\n- False. Wet.", "- False. Wet.\n- True. Hard.\n- False. Soft."),
        ("1. Jah, kõva.\n2. Ei, pehme.\n3. Ei, märg.", "1. Ei, märg.\n2. Jah, kõva.\n3. Ei, pehme."),
        ("Look:\n\nA. Hard.\n\nB. Soft.\n\nC. Wet.", "Look:\n\nA. Wet.\n\nB. Hard.\n\nC. Soft."),
        ("**(а)** Hard.\n**(б)** Soft.\n**(в)** Wet.", "**(а)** Wet.\n**(б)** Hard.\n**(в)** Soft."),
        ("Oak is hard.\n\nMoss is soft.\n\nFern is wet.", "Fern is wet.\n\nOak is hard.\n\nMoss is soft."),
        (
            "* Right.\n\n  Hard.\n* Wrong. Soft.\n* Wrong. Wet.\n\nSee the book.",
            "* Wrong. Wet.\n* Right.\n\n  Hard.\n* Wrong. Soft.\n\nSee the book.",
        ),
    ],
)
def test_a_solution_with_an_entry_for_each_choice_follows_them(solution, followed):
    content = read_example("Which is a tree?|*Oak|Moss|Fern", solution=solution)
    decision = decide_order(content)
    assert (decision.held, decision.solution_follows, decision.site_may_shuffle) == (set(), True, False)
    assert follow_order(content, (2, 0, 1)) == followed
    assert follow_order(content, ()) == follow_order(content, (0, 1, 2)) == solution


@pytest.mark.parametrize(
    ("solution", "shuffles"),
    [
        ("- It has a trunk.\n- It has no wood.\n- It has fronds.", False),
        ("- True. Hard.\n- False. Soft.\n- False. As above.", False),
        ("1. Let $x=2$.\n2. Square it.\n3. So $x^2=4$.", True),
    ],
)
def test_entries_that_may_be_steps_are_never_reordered(solution, shuffles):
    content = read_example("Which is a tree?|*Oak|Moss|Fern", solution=solution)
    assert decide_order(content).shuffles == shuffles
    assert follow_order(content, (2, 0, 1)) == solution


def test_each_gap_is_decided_by_itself():
    gaps = (Gap(("oak",), ("oak", "moss", "fern")), Gap(("a und b",), ("oak", "elm", "a und b")))
    content = Content("The [[1]] and the [[2]].", "cloze", gaps=gaps)
    decision = decide_order(content)
    assert [gap.held for gap in decision.gaps] == [set(), {0, 1, 2}]
    assert (decision.shuffles, decision.site_may_shuffle) == (True, False)
    assert not decide_order(replace(content, shuffle=False)).shuffles


def test_matches_are_held_by_a_reference_but_never_so_as_to_show_the_answer_for_nothing():
    def matching(*matches, **fields):
        pairs = tuple(Choice(f"item {n}", match=match) for n, match in enumerate(matches))
        return decide_order(Content("Match them.", "matching", pairs, **fields))

    assert matching("Plants", "Animals", "Both A and B", "Plants").places == stay("ABC")
    assert matching("Plants", "Animals", "Plants", "Fungi", shuffle=False).places == stay("ABC")
    assert matching("Lima", "Oslo", "Rome", shuffle=False).places == {0: 1, 1: 2, 2: 0}


def test_files_that_once_printed_false_keys(shared):
    def read(name):
        return [entry.content for entry in read_file((shared / "faults" / name).read_bytes(), name).entries]

    named = [decide_order(content).held for content in read("choices-that-name-others.txt")[:9]]
    assert [len(indexes) for indexes in named] == [1, 4, 1, 4, 1, 4, 4, 1, 1]
    assert all(3 in indexes for indexes in named)
    assert not decide_order(read("print-no-shuffle.xml")[0]).shuffles
    assert re.findall("True|False", follow_order(read("print-solution-list.xml")[0], (1, 0, 2))) == [
        "False",
        "True",
        "False",
    ]


def test_real_maths_questions_are_not_frozen(shared):
    contents = [item.content for name in BANKS for item in read_bank(shared, name) if item.content.choices]
    assert len(contents) > 300
    assert [content.text for content in contents if not decide_order(content).shuffles] == []


def test_only_a_number_that_labels_something_is_the_stems_own():
    assert held("10 N", "20 N", "30 N", "Both 1 and 2", text="A 2 kg mass hangs on 1 spring.") == stay("ABCD")
    assert held("1 only", "2 only", "Both 1 and 2", text="Which? 1. Tin melts. 2. Iron rusts.") == {}


@pytest.mark.parametrize(
    ("solution", "is_stale"),
    [
        ("1-B, 2-A, 3-D", True),
        ("The order is CADB.", True),
        ("Zuerst (b), dann (a).", True),
        ("B is the lightest.", True),
        ("A magnet finds the first two. Item 3 melts at 232 °C.", False),
        ("1. Iron\n2. Zinc", False),
        ("Zinc is taken with vitamin C.", False),
    ],
)
def test_letters_are_found_in_the_solution_of_what_must_be_shuffled(solution, is_stale):
    pairs = tuple(Choice(f"Ore of {metal.lower()}", match=metal) for metal in PLAIN)
    assert has_stale_letters(Content("Match.", "matching", pairs, solution=solution)) is is_stale
    steps = tuple(map(Choice, PLAIN))
    assert has_stale_letters(Content("Sort.", "ordering", steps, solution=solution)) is is_stale
    assert not has_stale_letters(Content("Pick.", "multiple_choice", steps, solution=solution))
