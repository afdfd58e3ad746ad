from itertools import combinations, product

import numpy as np
import pytest

from assembly import Bank, Question, TopicGraph
from assembly.problem import Problem
from assembly.solvers.genetic import Settings, evolve
from assembly.solvers.run import Run
from assembly.solvers.scoring import Scorer
from assembly.solvers.seeds import coverage_seed, emphasis_seed
from tests.assembly.banks import blueprint, little_bank, simulated_bank


def run():
    return Run(np.random.default_rng(0), deadline=np.inf)


def test_any_choice_of_additions_gives_a_valid_paper_and_all_four_beat_none():
    asked = blueprint(length=8, length_mode="at_most", key_topics=["t30"], rules={"max_per_topic": 2})
    problem = Problem.of(simulated_bank(400, 40), asked)
    fitness = []
    for switches in product([False, True], repeat=4):
        paper = evolve(problem, run(), Settings(40, 0.9, 0.4, 6, *switches)).paper
        assert len(set(paper)) == len(paper) <= 8
        assert problem.rows.broken(paper) == []
        fitness.append(problem.scores(paper)["fitness"])
    assert fitness[-1] > fitness[0]


def test_the_published_seed_solves_its_knapsack():
    # With the load on steps alone, and 8 the most steps, loads are whole numbers of the knapsack's units.
    tags = zip("abcabcabca", [8, 1, 5, 2, 3, 4, 6, 2, 3, 7], strict=True)
    questions = [Question(f"q{n}", [topic], 1, steps) for n, (topic, steps) in enumerate(tags)]
    bank = Bank(TopicGraph({"a": [], "b": ["a"], "c": ["b"]}), questions)
    problem = Problem.of(bank, blueprint(length=3, key_topics=["c"], load_weights=[0, 0, 1]))
    papers = (list(paper) for size in range(11) for paper in combinations(range(10), size))
    most = max(problem.emphasis[paper].sum() for paper in papers if problem.load[paper].sum() <= 1.5)
    seed = emphasis_seed(problem, count_aware=False)
    assert problem.load[seed].sum() <= 1.5
    assert problem.emphasis[seed].sum() == pytest.approx(most)


@pytest.mark.parametrize(("length", "difficulty"), [(1, 0.5), (10, 0.01), (10, 1), (45, 0.5)])
def test_the_count_aware_seed_has_the_length_asked_for(length, difficulty):
    asked = blueprint(length=length, difficulty=difficulty, key_topics=["t9"])
    assert len(set(emphasis_seed(Problem.of(simulated_bank(200, 15), asked), count_aware=True))) == length


def test_the_coverage_seed_takes_the_least_load_per_new_topic():
    bank = little_bank()
    seed = coverage_seed(Problem.of(bank, blueprint(length=4)), run())
    assert [bank.questions[position].id for position in seed] == ["chain-easy", "set", "area"]


def test_scoring_an_addition_agrees_with_scoring_the_whole_paper():
    rules = {"max_per_topic": 1, "minutes": [20, 22], "together": [["q1", "q7"]]}
    problem = Problem.of(simulated_bank(120, 70), blueprint(length=4, key_topics=["t9"], rules=rules))
    scorer = Scorer(problem)
    papers, additions = np.array([[0, 1, 2], [3, 4, scorer.blank]]), np.arange(5, scorer.blank + 1)
    for offered in (additions[None], np.array([additions, additions[::-1]])):
        scores = scorer.with_each(scorer.tally(papers), offered, scorer.fines)
        for (row, column), addition in np.ndenumerate(np.broadcast_to(offered, scores.shape)):
            whole = np.append(papers[row], addition)
            fines = scorer.excess(scorer.tally(whole[None]).totals[0]) @ scorer.fines
            fitness = problem.scores(whole[whole != scorer.blank])["fitness"]
            assert scores[row, column] == pytest.approx(fitness - fines)
