import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from testbank.content import Choice, Content
from testbank.duplicates.near import MAX_PARTNERS, find_near_pairs, join_question_text

TRAIN = "A train leaves the station at {} km/h and travels for {} hours. How far does it go?"


@pytest.mark.parametrize(
    "texts",
    [
        (r"Simplify $\dfrac{x^{2}+1}{2}$.", "simplify  (x² + 1)/2"),
        (r"Solve $\sin\left(x\right) \leq 0.5$.", "Solve: sin x ≤ 0.5"),
        (r"Find the derivative of $x^2\ln x$.", r"What is the derivative of $x^{2} \cdot \ln(x)$?"),
        (r"Find the derivative of $x^2\ln x$.", r"Differentiate $x^2\ln x$."),
        (
            TRAIN.format(60, 3),
            "A train departs the station at $60$ km/h and runs for three hours. How far does it go?",
        ),
        ("Which organelle makes most of a cell's energy?", "What organelle makes most of the cell’s energy"),
        ("Explain why the sky is blue during the day.", "Explain why the sky looks blue during the day."),
        ("求函数的导数并说明理由。", "求函数的导数,并说明理由"),
    ],
)
def test_a_copy_is_found(texts):
    assert [pair[:2] for pair in find_near_pairs(texts)] == [(0, 1)]


@pytest.mark.parametrize(
    "texts",
    [
        (TRAIN.format(60, 3), TRAIN.format(80, 3)),
        (TRAIN.format(60, 3), TRAIN.format(3, 60)),
        (r"Differentiate $\sin x$.", r"Differentiate $\cos x$."),
        ("Solve $2x+3=7$.", "Solve $3x+2=7$."),
        ("Expand $(x+1)^2$.", "Expand $x+1^2$."),
        ("Differentiate $x^2+3x+1$.", "Integrate $x^2+3x+1$."),
        ("Rotate the region about the x-axis.", "Rotate the region about the y-axis."),
        ("Name this. ![A leaf](images/a.png)", "Name this. ![A leaf](images/b.png)"),
        ("What is the capital of France?", "What is the capital of Spain?"),
        ("", " "),
    ],
)
def test_another_question_is_not(texts):
    assert find_near_pairs(texts) == []


def test_choices_count_but_not_their_order():
    def asked(*choices):
        return join_question_text(Content("Which is prime?", "multiple_choice", tuple(map(Choice, choices))))

    assert find_near_pairs([asked("4", "7"), asked("9", "11"), asked("7", "4")]) == [(0, 2, 1.0)]


def test_a_template_gives_no_pairs_and_a_crowd_of_copies_few():
    assert find_near_pairs([TRAIN.format(n, 2) for n in range(3, 2000)]) == []
    pairs = find_near_pairs([TRAIN.format(60, 2)] * 2000)
    assert {j for _, j, _ in pairs} == set(range(1, 2000))
    assert len(pairs) <= MAX_PARTNERS * 2000


@given(st.lists(st.text("ab1 $\\{}()^.\n!-", max_size=12), max_size=12), st.integers(0, 24))
def test_first_new_only_leaves_out_pairs_of_old_texts(texts, first_new):
    every = find_near_pairs(texts * 2)
    assert all(i < j and 0 < likeness <= 1 for i, j, likeness in every)
    assert len({pair[:2] for pair in every}) == len(every)
    assert find_near_pairs(texts * 2, first_new) == [pair for pair in every if pair[1] >= first_new]


def test_a_real_bank_has_few_pairs_and_its_repeated_exercise_is_one(shared):
    with (shared / "banks/calculus/questions.csv").open(encoding="utf-8") as file:
        texts = [row["text"] for row in csv.DictReader(file)]
    pairs = find_near_pairs(texts)
    assert len(pairs) < len(texts) / 50
    assert any(r"\tan x" in texts[i] and r"\pi /4" in texts[j] for i, j, _ in pairs)
