import random
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import pytest

from assembly import Bank, Question, TopicGraph
from assembly.similarity import similar_groups, similar_pairs

TRAIN = "A train leaves the station at {} km/h and travels for {} hours. How far does the {} go?"
INSTRUCTION = "Use the rules of this chapter to find the derivative of the following function"


@pytest.mark.parametrize(
    "texts",
    [
        ("Define entropy.", "  define   ENTROPY"),
        ("Solve 2x + 3 = 7, for x.", "solve 2x+3=7 for x"),
        ("What is the slope-intercept form (briefly)?", "What is the slope intercept form, briefly"),
        (TRAIN.format(60, 2, "train"), TRAIN.format(85.5, 12, "train")),
        (TRAIN.format(60, 2, "train"), TRAIN.format(70, 3, "driver")),
        (
            "小明有5个苹果，又买了3个。他现在一共有多少个苹果？",
            "小红有12个苹果，又买了7个。他现在一共有多少个苹果？",
        ),
    ],
)
def test_alike(texts):
    assert [pair[:2] for pair in similar_pairs(texts)] == [(0, 1)]


@pytest.mark.parametrize(
    "texts",
    [
        ("", " "),
        ("Solve 2(x+3) = 7", "Solve 2x+3 = 7"),
        ("$x+1$", "$x-1$"),
        ("Round 1.5", "Round 15"),
        ("Simulated question 17", "Simulated question 18"),
        (f"{INSTRUCTION}.\n\n$f(x)=\\sin x$", f"{INSTRUCTION}.\n\n$f(x)=\\ln x$"),
        (f"{INSTRUCTION}: sin(x)", f"{INSTRUCTION}: cos(x)"),
        (f"{INSTRUCTION} $x^2+1$.", f"{INSTRUCTION} $e^x$."),
        (f"{INSTRUCTION}.\n\n![](one.png)", f"{INSTRUCTION}.\n\n![](two.png)"),
        ("**Products**\n\nMultiply:\n\n$6(b+8)$", "**Products**\n\nMultiply:\n\n$(x-1)(x+1)$"),
        ("请用自己的话详细解释下面的概念。光合作用", "请用自己的话详细解释下面的概念。万有引力"),
    ],
)
def test_not_alike(texts):
    assert similar_pairs(texts) == []


def stories(count, rng):
    words = ["".join(rng.choices("bcdfgaeiou", k=6)) for _ in range(3000)]
    return [rng.sample(words, 20) for _ in range(count)]


def test_copies_with_a_word_changed_are_found_in_a_large_bank():
    rng = random.Random(0)
    told = stories(2000, rng)
    retold = [[*story[:9], "changed", *story[10:]] for story in told[:200]]
    pairs = similar_pairs([f"{INSTRUCTION}. {' '.join(story)}" for story in told + retold])
    assert {pair[:2] for pair in pairs} == {(n, 2000 + n) for n in range(200)}


def test_groups_hold_every_alike_pair_and_no_other():
    rng = random.Random(1)
    texts = []
    for story in stories(30, rng):
        for _ in range(8):  # each drifts from the last, so likeness is not transitive
            story[rng.randrange(20)] = rng.choice(["red", "green", "blue"])
            texts += [" ".join(story)] * rng.randint(1, 2)
    groups, pairs = similar_groups(texts), similar_pairs(texts)
    assert {pair for group in groups for pair in combinations(group, 2)} == {pair[:2] for pair in pairs}
    assert len(groups) < len(pairs) / 4
    assert len(similar_pairs(texts, 0.99)) < len(pairs) < len(similar_pairs(texts, 0.6))


@pytest.mark.parametrize("varied", ["number", "word"])
def test_a_crowd_is_one_group_and_few_pairs(varied):
    names = ["z" + "".join(letters) for letters in combinations("abcdefghijklmnopqrstuvwxyz", 3)][:1000]
    texts = [TRAIN.format(n, 2, name if varied == "word" else "train") for n, name in enumerate(names)]
    assert [len(group) for group in similar_groups(texts)] == [1000]
    assert 999 <= len(similar_pairs(texts)) < 60_000


def test_a_bank_compares_its_texts_once():
    bank = Bank(TopicGraph({"t": []}), [Question(id, ["t"], 1, 1, text="Why?") for id in "ab"])
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(lambda _: bank.similar_groups(), range(4))
    assert [group.tolist() for group in first] == [[0, 1]]
    assert all(other is first for other in others)
