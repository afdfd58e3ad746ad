import pytest

from testbank.choice_order.references import find_held_places
from testbank.content import Choice, Content
from tests.printing.samples import BANKS, read_bank

PLAIN = ("Iron", "Zinc", "Tin", "Lead")


def held(*choices, text="Which metal?", right=0, **fields):
    choices = tuple(Choice(choice, index == right) for index, choice in enumerate(choices or PLAIN))
    return find_held_places(Content(text, "multiple_choice", choices, **fields))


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
    ("text", "letters"),
    [
        ("Both A and B", "ABD"),
        ("A and C only", "ACD"),
        ("(a) and (c)", "ACD"),
        ("a & b", "ABD"),
        ("A, B, and C", "ABCD"),
        ("A–C", "ABCD"),
        ("Neither **B** nor **C**", "BCD"),
        ("B but not C", "BCD"),
        ("Only B", "BD"),
        ("Either A or C, depending on the heat", "ACD"),
        ("The same as option B, but molten", "BD"),
        ("A y B son correctas", "ABD"),
        ("A e C", "ACD"),
        ("A和C", "ACD"),
        ("The first two options", "ABCD"),
    ],
)
def test_a_choice_that_names_letters_stays_with_those_that_it_names(text, letters):
    assert held("Iron", "Zinc", "Tin", text) == stay(letters)


@pytest.mark.parametrize(
    "text",
    [
        "Vitamin A",
        "Vitamins A and C",
        "$A$",
        "$A$ and $B$",
        "`a and b`",
        "I and II",
        "I, II and III only",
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


def test_real_maths_questions_are_not_frozen(shared):
    contents = [item.content for name in BANKS for item in read_bank(shared, name) if item.content.choices]
    assert len(contents) > 300
    assert [content.text for content in contents if find_held_places(content)] == []
