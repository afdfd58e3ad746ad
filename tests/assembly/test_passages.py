import random
from collections import Counter
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings

from assembly import Bank, Blueprint, Question, TopicGraph, explain, solve, swaps
from assembly.problem import Problem
from assembly.solvers.scoring import Scorer
from tests.assembly.banks import blueprint
from tests.assembly.brute_force import BruteForce, small_cases
from tests.assembly.test_against_brute_force import as_if_large, assert_sound


class WithReading(BruteForce):
    def __init__(self, prerequisites, questions, settings):
        rules = dict(settings["rules"])
        self.low, self.high = rules.pop("minutes")
        super().__init__(prerequisites, questions, settings | {"rules": rules})

    def allows(self, paper):
        reading = sum({q.passage: q.reading_minutes for q in paper}.values())
        return super().allows(paper) and self.low <= sum(q.minutes for q in paper) + reading <= self.high

    def pairs(self, paper):
        stock = Counter(q.passage for q in self.eligible)
        long = Counter(q.passage for q in paper if q.reading_minutes >= 0.5 and stock[q.passage] > 1)
        return 1 not in long.values()


def with_passages(case, readings):
    prerequisites, questions, wanted = case
    rng = random.Random(str(wanted))
    passages = [("", 0), *zip("PQ", readings, strict=True)]
    picks = rng.choices(passages, k=len(questions))
    questions = [
        replace(q, minutes=rng.choice([0.25, 1]), passage=passage, reading_minutes=minutes)
        for q, (passage, minutes) in zip(questions, picks, strict=True)
    ]
    low = rng.choice([0, 0, 0.75 * wanted["length"]])
    minutes = [low, low + rng.choice([0.5, 1]) * wanted["length"] + rng.choice([0, max(readings)])]
    wanted = wanted | {"rules": wanted["rules"] | {"minutes": minutes}}
    bank = Bank(TopicGraph(prerequisites), questions)
    return bank, Blueprint.from_dict(wanted), WithReading(prerequisites, questions, wanted)


@settings(max_examples=150)
@given(small_cases())
def test_reading_time_counts_once_in_the_proof_in_explain_and_in_swaps(case):
    bank, asked, brute = with_passages(case, (0.25, 0.375))
    optimum, (threshold, steps, columns) = brute.optimum(), as_if_large()
    with threshold, steps, columns:
        large = solve(bank, asked)
    for result in (solve(bank, asked, method="lp"), large):
        assert result.status == ("infeasible" if optimum is None else "optimal")
        if optimum is not None:
            assert_sound(result, bank, brute, optimum)
    for fix in filter(None, (conflict.fix for conflict in large.conflicts)):
        assert solve(bank, asked.changed(fix.changes)).forms
    paper = random.Random(0).sample(bank.questions, min(len(bank), asked.length))
    assert (explain(bank, asked, [q.id for q in paper])["broken"] == []) == brute.allows(paper)
    for leaving, *rest in list(brute.papers())[-2:]:
        offered = swaps(bank, asked, [q.id for q in (leaving, *rest)], leaving.id, count=20)
        expected = {new.id for new in bank.questions if new is not leaving and brute.allows([*rest, new])}
        assert {swap.id for swap in offered} == expected


@settings(max_examples=150)
@given(small_cases())
def test_no_long_passage_is_printed_for_one_question_if_some_paper_avoids_it(case):
    bank, asked, brute = with_passages(case, (1, 3))
    papers, result = list(brute.papers()), solve(bank, asked)
    assert bool(result.forms) == bool(papers)
    for form in result.forms:
        paper = [bank.questions[bank.position[id]] for id in form.questions]
        assert brute.allows(paper)
        runs = [passage for passage, _ in groupby(q.passage for q in paper) if passage]
        assert len(runs) == len(set(runs))
        if paired := list(filter(brute.pairs, papers)):
            assert brute.pairs(paper)
            assert form.scores["fitness"] >= max(brute.scores(one)["fitness"] for one in paired) - 1e-4


@settings(max_examples=60)
@given(small_cases())
def test_the_searches_score_passages_as_the_rows_do(case):
    bank, asked, _ = with_passages(case, (1, 3))
    problem = Problem.of(
        bank, replace(asked, paired_passages=tuple(range(len(bank.reading_minutes)))), np.arange(len(bank))
    )
    scorer, rests = Scorer(problem), np.array([[0, len(bank)], [0, 1]])
    added = scorer.with_each(scorer.tally(rests), np.arange(2, len(bank))[None], scorer.fines)
    for rest, scores in zip(rests, added, strict=True):
        papers = np.array([[*rest, new] for new in range(2, len(bank))])
        tally = scorer.tally(papers)
        excess = scorer.excess(tally.totals)
        assert scores == pytest.approx(scorer.fitness(tally) - excess @ scorer.fines)
        assert excess.any(axis=1).tolist() == [bool(problem.rows.broken(p[p < len(bank)])) for p in papers]


def reading_bank():
    graph = TopicGraph({"idea": [], "words": []})
    return Bank(
        graph,
        [
            Question(f"{passage}-{topic}", [topic], 1, steps, minutes=1, passage=passage, reading_minutes=4)
            for passage, all_steps in (("P", (1, 9)), ("Q", (9, 1)), ("R", (5, 5)), ("S", (4, 4)))
            for topic, steps in zip(graph.topics, all_steps, strict=True)
        ],
    )


@pytest.mark.parametrize("method", ["auto", "dpga-as", "aco"])
def test_parallel_forms_each_read_one_passage(method):
    asked = blueprint(length=2, forms=2, difficulty=1, rules={"spread": True}, search={"epochs": 12})
    forms = solve(reading_bank(), asked, method=method).forms
    assert [len({id[0] for id in form.questions}) for form in forms] == [1, 1]
    assert explain(reading_bank(), asked, forms[0].questions)["minutes"]["got"] == 6


def test_a_paper_that_must_use_a_passage_once_still_has_its_choice_of_them():
    result = solve(reading_bank(), blueprint(length=1, difficulty=1))
    assert result.forms[0].questions[0] in ("P-words", "Q-idea")


def test_the_same_words_under_two_passages_are_no_duplicates():
    bank = reading_bank()
    texts = [replace(q, text="What is the main idea?") for q in bank.questions[1:5]]
    assert [group.tolist() for group in Bank(bank.graph, texts).similar_groups()] == [[1, 2]]
