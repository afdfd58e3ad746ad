import random
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings

from assembly import Bank, InputError, explain, swaps
from assembly.redoing import solve_again
from tests.assembly.banks import blueprint, little_bank
from tests.assembly.brute_force import small_cases
from tests.assembly.test_against_brute_force import prepare


def misses(brute, paper):
    """By how much the paper is under and over each limit."""
    rules, ids = brute.rules, {q.id for q in paper}
    mains = Counter(q.topics[0] for q in paper)
    limits = [(mains[key], rules.get("min_per_key_topic", 0), 99) for key in brute.keys]
    limits += [(mains[f"t{n}"], 0, rules.get("max_per_topic", 99)) for n in range(6)]
    limits += [(sum(1 if q.points is None else q.points for q in paper), *rules.get("points", (0, 999)))]
    minutes = sum(2 * q.steps + q.bloom - 1 if q.minutes is None else q.minutes for q in paper)
    limits += [(minutes, *rules.get("minutes", (0, 999)))]
    limits += [(sum(q.type == name for q in paper), *span) for name, span in rules.get("types", {}).items()]
    limits += [(id in ids, 1, 1) for id in rules.get("include", ())]
    limits += [(len(ids & set(group)), 0, 1) for group in rules.get("enemies", ())]
    for group in rules.get("together", ()):
        limits += [((group[n] in ids) - (group[n + 1] in ids), 0, 0) for n in range(len(group) - 1)]
    return [max(0, miss) for total, low, high in limits for miss in (low - total, total - high)]


@settings(max_examples=150)
@given(small_cases())
def test_swaps_are_those_of_brute_force(case):
    bank, asked, brute = prepare(case)
    rng, sound = random.Random(str(case)), list(brute.papers())
    any_paper = rng.sample(brute.questions, min(asked.length, len(bank)))
    for paper in [any_paper, *rng.sample(sound, min(2, len(sound)))]:
        (leaving, *rest), ids = paper, [q.id for q in paper]
        expected = {
            new.id: [*rest, new]
            for new in brute.eligible
            if new.id not in ids
            and all(a <= b for a, b in zip(misses(brute, [*rest, new]), misses(brute, paper), strict=True))
        }
        found = swaps(bank, asked, ids, leaving.id, count=20)
        assert sorted(one.id for one in found) == sorted(expected)
        for one in found:
            after = expected[one.id]
            gain = brute.scores(after)["fitness"] - brute.scores(paper)["fitness"]
            assert one.fitness_change == pytest.approx(gain, abs=1e-9)
            harder = (brute.load(after[-1]) - brute.load(leaving)) / len(paper)
            assert one.difficulty_change == pytest.approx(harder, abs=1e-9)
            old, new = (brute.scope & set().union(*(brute.cover[q.id] for q in p)) for p in (paper, after))
            assert (set(one.topics_gained), set(one.topics_lost)) == (new - old, old - new)
        if brute.allows(paper):
            assert all(map(brute.allows, expected.values()))
            gains = [round(one.fitness_change, 8) for one in found]
            assert gains == sorted(gains, reverse=True)
            assert swaps(bank, asked, ids, leaving.id, count=1) == found[:1]


def test_a_swap_that_mends_a_rule_comes_first():
    bank, paper = little_bank(), ["chain-hard", "slope", "limit"]
    asked = blueprint(difficulty=1, rules={"points": [0, 5.5]})
    found = swaps(bank, asked, paper, "chain-hard")
    assert found[0].id == "set"
    assert found[0].fitness_change < max(one.fitness_change for one in found)


def test_swaps_differ_in_wording_and_where_they_can_in_labels():
    little = little_bank()
    area = replace(little.questions[3], text="Find the area.")
    copies = [area, replace(area, id="same"), replace(area, id="twin", text="Find another.")]
    bank = Bank(little.graph, [*little.questions[:3], *copies, *little.questions[4:]])
    arguments = (bank, blueprint(difficulty=1), ["chain-hard", "slope", "limit"], "limit")
    assert {one.id for one in swaps(*arguments, count=3)} == {"area", "set", "chain-easy"}
    assert {one.id for one in swaps(*arguments, count=9)} == {"area", "twin", "set", "chain-easy"}


def test_swaps_keep_the_overlap_between_forms():
    bank, paper, other = little_bank(), ["chain-hard", "slope", "limit"], ["limit", "area", "set"]

    def offered(leaving, overlap):
        found = swaps(bank, blueprint(forms=2, max_overlap=overlap), paper, leaving, other_forms=[other])
        return {one.id for one in found}

    assert offered("slope", 1) == {"chain-easy"}
    assert offered("slope", 2) == offered("limit", 1) == {"chain-easy", "area", "set"}
    with pytest.raises(InputError, match='no question "area"'):
        offered("area", 1)


@settings(max_examples=40)
@given(small_cases())
def test_solving_again_repeats_no_question_that_it_could_spare(case):
    bank, asked, brute = prepare(case)
    papers = [{q.id for q in paper} for paper in brute.papers()]
    if not papers:
        return
    keep, *avoid = sorted(papers[-1])
    [form] = solve_again(bank, asked, [keep], avoid).forms
    assert keep in form.questions
    assert not explain(bank, asked, form.questions)["broken"]
    repeated = set(avoid) & set(form.questions)
    assert not any(keep in paper and paper & set(avoid) < repeated for paper in papers)
