import re
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from testbank.content import Choice, Content, Gap
from testbank.printing import Exam, Item, Section
from testbank.printing.shuffle.versions import order_items, shuffle_versions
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
    [(Choice("None of the above"), "012"), (Choice("Unsure", fixed=True), "012"), (Choice("Only B"), "02")],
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
