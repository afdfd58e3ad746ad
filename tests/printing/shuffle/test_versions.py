import re
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from testbank.choice_order import decide_order
from testbank.content import Choice, Content, Gap, Passage
from testbank.printing import Exam, Item, Order, Section
from testbank.printing.shuffle.versions import is_order_safe, order_items, shuffle_versions
from testbank.printing.web import render_exam
from tests.printing.samples import EVERY_TYPE


def question(number, size=4, last=None, right=(0,), type="multiple_choice"):
    choices = [Choice(f"Reply {number}-{index}", index in right) for index in range(size)]
    choices[-1] = last or choices[-1]
    return Item(Content(f"Question {number}?", type, tuple(choices)), 1, f"q{number}")


def questions(count, **details):
    return [question(number, **details) for number in range(count)]


def key_of(items, version):
    return "".join(
        "ABCDEFGH"[place]
        for index, order in version
        for place, choice in enumerate(order.choices)
        if items[index].content.choices[choice].correct
    )


@settings(max_examples=30)
@given(st.integers(1, 40), st.integers(3, 5), st.integers(0, 1000))
def test_right_answers_written_first_are_spread_evenly_with_no_pattern(count, size, seed):
    items = questions(count, size=size)
    for version in shuffle_versions(items, 3, seed):
        key = key_of(items, version)
        counts = [key.count(letter) for letter in "ABCDE"[:size]]
        assert max(counts) - min(counts) <= 1
        assert not re.search(r"(.)\1\1\1|(..)\2\2|(.{3,6})\3|ABCD|DCBA", key)


def test_a_questions_right_letter_and_number_differ_in_each_version():
    items = questions(20)
    versions = shuffle_versions(items, 3, 0)
    assert [index for index, _ in versions[0]] == list(range(20))
    letters = {(index, order.choices.index(0)) for version in versions for index, order in version}
    numbers = {(index, number) for version in versions for number, (index, _) in enumerate(version)}
    assert len(letters) == len(numbers) == 60


def test_answers_that_cannot_move_are_made_up_for():
    stuck = [question(n, right=(), last=Choice("All of the above", True)) for n in range(100, 103)]
    items = stuck + questions(9)
    for version in shuffle_versions(items, 4, 1):
        assert Counter(key_of(items, version)) == dict.fromkeys("ABCD", 3)


def test_several_right_answers_are_spread_too():
    items = questions(10, size=5, right=(0, 1), type="multiple_answer")
    for version in shuffle_versions(items, 3, 2):
        assert Counter(key_of(items, version)) == dict.fromkeys("ABCDE", 4)


@pytest.mark.parametrize(
    ("last", "moving"),
    [
        (Choice("None of the above"), "012"),
        (Choice("Unsure", fixed=True), "012"),
        (Choice("Only B"), ""),
        (Choice("Reply 0-9", feedback="B is closer."), "023"),
    ],
)
def test_held_choices_stay_and_the_rest_move(last, moving):
    orders = [version[0][1].choices for version in shuffle_versions([question(0, last=last)], 26, 0)]
    assert (
        "".join(str(place) for place in range(4) if {order[place] for order in orders} != {place}) == moving
    )


def test_questions_stay_in_their_sections():
    items = questions(9)
    for start in (0, 3, 8):
        items[start] = replace(items[start], opens=Section(f"From {start}"))
    versions = shuffle_versions(items, 26, 0)
    for version in versions:
        order = [index for index, _ in version]
        assert (sorted(order[:3]), sorted(order[3:8]), order[8]) == ([0, 1, 2], [3, 4, 5, 6, 7], 8)
        assert [item.opens for item in order_items(items, version)] == [item.opens for item in items]
    assert len({tuple(index for index, _ in version[:3]) for version in versions[:6]}) == 6
    assert len({tuple(index for index, _ in version) for version in versions}) == 26


@pytest.mark.parametrize("size", [2, 3, 4, 7])
def test_with_choices_off_other_options_are_still_shuffled_and_never_into_their_answer(size):
    words = [f"word {number}" for number in range(size)]
    contents = [
        question(0).content,
        Content("Order them.", "ordering", tuple(map(Choice, words))),
        Content(
            "Match them.", "matching", (*(Choice(w, match=w.upper()) for w in words), Choice("", match="?"))
        ),
        Content("Fill [[1]] and [[2]].", "cloze", gaps=(Gap(("x",)), Gap(("word 0",), tuple(words)))),
    ]
    versions = [
        dict(version)
        for version in shuffle_versions([Item(one, 1) for one in contents], 26, 0, choices=False)
    ]
    for orders in versions:
        assert orders[0].choices == (0, 1, 2, 3)
        assert sorted(orders[1].choices) == list(range(size)) != list(orders[1].choices)
        assert sorted(orders[2].choices) == list(range(size + 1))
        assert orders[2].choices[:size] != tuple(range(size))
    assert {orders[3].gaps[1].index(0) for orders in versions} == set(range(size))


def test_adding_a_version_or_shuffling_again_changes_nothing():
    items = questions(15) + [Item(content, 1) for content in EVERY_TYPE.values()]
    versions = shuffle_versions(items, 5, 3)
    assert shuffle_versions(items, 3, 3) == versions[:3]
    assert shuffle_versions(items, 5, 3, before=versions) == versions
    assert shuffle_versions(items, 5, 4) != versions
    assert shuffle_versions([], 2, 0) == [[], []]


def test_the_web_shows_a_versions_own_letters():
    items = [question(0)]
    for version in shuffle_versions(items, 4, 0):
        [shown] = render_exam(Exam("Quiz", "Course", order_items(items, version)))
        choices = re.findall("<li>(.*?)</li>", shown.question)
        letter = re.search(r"<strong>(.)\.", shown.key)[1]
        assert choices["ABCD".index(letter)] == items[0].content.choices[0].text


def reworded(items, index, **fields):
    items[index] = replace(items[index], content=replace(items[index].content, **fields))


def list_sequences(items, count=8, **options):
    return [[index for index, _ in version] for version in shuffle_versions(items, count, 0, **options)]


def test_a_passages_questions_move_as_one_also_after_an_edit():
    items = questions(10)
    for index, text in {1: "Tides", 2: "Tides", 3: "Tides", 6: "Winds", 7: "Winds"}.items():
        reworded(items, index, passage=Passage(text))
    scattered = shuffle_versions(questions(10), 6, 0)
    for sequences in (list_sequences(items, 6), list_sequences(items, 6, before=scattered)):
        assert sequences[0] == list(range(10))
        assert len({sequence.index(1) for sequence in sequences}) > 3
        for sequence in sequences:
            assert sequence[sequence.index(1) :][:3] == [1, 2, 3]
            assert sequence[sequence.index(6) :][:2] == [6, 7]
    versions = shuffle_versions(items, 4, 0)
    assert shuffle_versions(items, 4, 0, before=versions) == versions


@pytest.mark.parametrize(
    ("text", "step"),
    [
        ("Double your answer to the previous question.", -1),
        ("Use the table in the question above.", -1),
        ("Según la pregunta anterior, ¿cuál es mayor?", -1),
        ("Nutzen Sie das Ergebnis der vorherigen Aufgabe.", -1),
        ("根据上一题的结果，哪个更大？", -1),
        ("This table also serves the next question.", 1),
    ],
)
def test_a_question_stays_beside_the_neighbour_that_it_speaks_of(text, step):
    items = questions(8)
    reworded(items, 4, text=text)
    sequences = list_sequences(items)
    assert {sequence.index(4 + step) - sequence.index(4) for sequence in sequences} == {step}
    assert len({sequence.index(4) for sequence in sequences}) > 3


@pytest.mark.parametrize(
    ("text", "kept"),
    [("Use your graph from question 3.", {2}), ("Compare questions 3 to 5.", {2, 3, 4}), ("见第3题。", {2})],
)
def test_a_question_that_is_named_by_number_keeps_it(text, kept):
    items = questions(9)
    reworded(items, 7, text=text)
    sequences = list_sequences(items)
    assert {index for index in range(9) if all(one[index] == index for one in sequences)} == kept


def test_a_reference_across_a_section_keeps_both_questions_in_place():
    items = questions(8)
    items[4] = replace(items[4], opens=Section("Second"))
    reworded(items, 4, text="Go on from the previous question.")
    assert {tuple(sequence[3:5]) for sequence in list_sequences(items)} == {(3, 4)}


def test_a_stored_order_that_is_no_longer_safe_is_replaced():
    item, unsafe = question(0, right=(), last=Choice("Sowohl A als auch B", True)), Order((3, 0, 1, 2))
    assert not is_order_safe(decide_order(item.content), unsafe)
    assert is_order_safe(decide_order(question(0).content), unsafe)
    assert not is_order_safe(decide_order(question(0).content), Order((0, 1, 2)))
    assert shuffle_versions([item], 1, 0, before=[[(0, unsafe)]]) == [[(0, Order((0, 1, 2, 3)))]]
