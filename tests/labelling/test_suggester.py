import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.labelling import TARGET, measure_accuracy
from testbank.content import Content, Labels, TopicEntry
from testbank.formats.bank_files.reader import read_folder
from testbank.labelling import Sample, Suggester, pick_examples
from testbank.labelling.first_guess import guess_bloom, guess_steps
from testbank.labelling.suggester import MAX_EXAMPLES

TOPICS = [TopicEntry("a", "Photosynthesis"), TopicEntry("b", "Cell division"), TopicEntry("c", "遗传规律")]


def suggest(sample, examples=(), topics=TOPICS):
    return Suggester(topics, examples, [sample]).suggest([sample])[0]


@pytest.mark.parametrize(
    ("text", "category", "topic"),
    [
        ("How do cells divide?", "", "b"),
        ("什么是遗传？", "", "c"),
        ("Name the phases.", "Biology / cell division / Quiz", "b"),
        ("Name the phases.", "Week 3: Dividing cells", "b"),
        ("Does photosynthesis stop?", "Photosynthesis / Cell division", "b"),
    ],
)
def test_names_and_folders_serve_while_nothing_is_labelled(text, category, topic):
    assert suggest(Sample(Content(text), category)).topics[0] == topic


def test_with_nothing_to_go_by_no_topic_is_sure():
    assert suggest(Sample(Content("Why?"))).confidence == pytest.approx(1 / 3)


def test_a_folder_is_learnt_whatever_its_name():
    examples = [Sample(Content(f"Question {n}"), f"Week {n % 2}", "ab"[n % 2]) for n in range(6)]
    assert [suggest(Sample(Content("Next"), f"Week {n}"), examples).topics[0] for n in (0, 1)] == ["a", "b"]


def test_the_course_s_own_labels_overrule_the_rules():
    examples = [Sample(Content(f"Name phase {n} of mitosis."), "", "b", 4, 6) for n in range(10)]
    new = Sample(Content("Name the last phase of mitosis."))
    before, after = suggest(new), suggest(new, examples)
    assert (before.bloom, before.steps) == (1, 1)
    assert (after.topics[0], after.bloom) == ("b", 4)
    assert abs(after.steps - 6) < abs(after.steps - before.steps)


def test_labels_that_a_question_has_are_kept():
    guess = suggest(Sample(Content("Define photosynthesis."), "", "c", 5, 9))
    assert (guess.topics, guess.bloom, guess.steps) == (("c",), 5, 9)


@pytest.mark.parametrize(
    ("content", "bloom", "steps"),
    [
        (Content("Define a limit."), 1, 1),
        (Content("Explain the rule."), 2, 1),
        (Content("Solve $x^2=4$.", solution="1. Take roots.\n2. Keep both.\n3. Check."), 3, 3),
        (Content("Compare (a) cost, (b) speed and (c) size."), 4, 3),
        (Content("State and prove the theorem."), 5, 2),
        (Content("Design an experiment."), 6, 2),
    ],
)
def test_wording_and_solution_give_a_first_guess(content, bloom, steps):
    assert (guess_bloom(content), guess_steps(content)) == (bloom, steps)


@settings(max_examples=40)
@given(st.lists(st.text("ab $\\{}1.\n遗/", max_size=20), min_size=1, max_size=4), st.integers(0, 3))
def test_any_text_gets_labels_that_can_be_stored(texts, size):
    examples = [Sample(Content(text), text, "a", 2, 1000) for text in texts[1:]]
    guess = suggest(Sample(Content(texts[0], solution=texts[-1])), examples, TOPICS[:size])
    assert not Labels(guess.topics, guess.bloom, guess.steps).problems()
    assert len(guess.topics) == size
    assert sum(guess.chances) == pytest.approx(min(size, 1), abs=1e-4)


def test_a_rare_topic_is_among_the_examples_of_a_large_course():
    picked = pick_examples([*((key, "common") for key in range(5000)), (5000, "rare")])
    assert len(picked) == MAX_EXAMPLES
    assert 5000 in picked


def test_a_fifth_of_a_real_bank_is_enough(shared):
    topics, entries = read_folder(shared / "banks/elementary-algebra")
    random.Random(0).shuffle(entries)
    fifth = len(entries) // 5
    assert measure_accuracy(topics, entries[:fifth], entries[fifth:])["topic in the top three"] >= TARGET
