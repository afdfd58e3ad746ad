"""What every method that keeps a population must do."""

from functools import partial
from itertools import count, pairwise

import numpy as np
import pytest
from hypothesis import given, settings

from assembly import solve
from assembly.blueprint import Search
from assembly.problem import Problem
from assembly.solvers import SOLVERS
from assembly.solvers.population import HISTORY_POINTS, Contest
from assembly.solvers.run import Run
from tests.assembly.banks import blueprint, read_case, simulated_bank
from tests.assembly.brute_force import small_cases
from tests.assembly.test_against_brute_force import assert_sound, prepare

METHODS = ["random", "ga", "ga-as", "aco", "pso", "dpga-as"]
every_method = pytest.mark.parametrize("method", METHODS)
BANK = simulated_bank(600, 40)


def searched(method, seed=0, run=Run, asked=None, **search):
    problem = Problem.of(BANK, blueprint(**{"length": 12, "key_topics": ["t30"]} | (asked or {})))
    search = Search(**{"population": 20, "epochs": 8} | search)
    run = run(np.random.default_rng(seed), np.inf, search=search)
    return problem, SOLVERS[method][1](problem, run).paper, run


@pytest.fixture
def judged(monkeypatch):
    """Every batch of papers that is scored."""
    batches, judge = [], Contest.judge

    def spy(contest, papers):
        batches.append([frozenset(paper) - {contest.blank} for paper in papers.tolist()])
        return judge(contest, papers)

    monkeypatch.setattr(Contest, "judge", spy)
    return batches


@every_method
@settings(max_examples=30)
@given(case=small_cases())
def test_a_paper_meets_every_rule_and_never_beats_brute_force(method, case):
    bank, asked, brute = prepare(case)
    result = solve(bank, asked.changed({"search": {"population": 20, "epochs": 6}}), method=method)
    optimum = brute.optimum()
    if optimum is None:
        assert result.forms == []
    else:
        assert_sound(result, bank, brute, optimum)
        assert result.forms[0].scores["fitness"] <= optimum + 1e-9


@every_method
def test_exactly_100_points_are_met_even_by_the_smallest_search(shared, method):
    bank, asked, _ = read_case(shared, "calculus-final", search={"population": 2, "epochs": 1})
    (form,) = solve(bank, asked, method=method).forms
    assert sum(bank.points[bank.position[id]] for id in form.questions) == 100


@every_method
def test_the_seed_decides_the_search(method, judged):
    def course(seed):
        judged.clear()
        _, paper, run = searched(method, seed)
        return paper.tolist(), run.history, list(judged)

    assert course(1) == course(1) != course(2)


@every_method
def test_the_history_has_the_best_fitness_after_each_epoch(method):
    problem, paper, run = searched(method, epochs=13)
    assert len(run.history) == 13
    assert all(before <= after for before, after in pairwise(run.history))
    assert run.history[-1] == pytest.approx(problem.scores(paper)["fitness"])


def test_a_long_history_is_thinned_and_keeps_its_end():
    problem, paper, run = searched("random", population=2, epochs=1000)
    assert len(run.history) == HISTORY_POINTS
    assert run.history[-1] == pytest.approx(problem.scores(paper)["fitness"])


@every_method
def test_the_population_sets_how_many_papers_are_scored(method, judged):
    searched(method, population=2, epochs=3)
    assert max(map(len, judged)) <= 5  # parents, children and one polished paper
    searched(method, population=600, epochs=3)
    assert len(judged[-1]) >= 300


@pytest.mark.parametrize("method", ["ga", "ga-as", "pso"])
@pytest.mark.parametrize(("crossover", "mutation"), [(0, 0), (1, 0), (0, 1)])
def test_only_crossover_and_mutation_make_new_papers(method, crossover, mutation, judged):
    searched(method, crossover=crossover, mutation=mutation)
    assert bool(set().union(*judged) - set(judged[0])) == bool(crossover or mutation)


@pytest.mark.parametrize("setting", ["crossover", "mutation"])
def test_the_rates_reach_dpga_as(setting, judged):
    searched("dpga-as", **{setting: 0})
    without = judged[1]
    judged.clear()
    searched("dpga-as", **{setting: 1})
    assert judged[1] != without


def test_only_adaptive_selection_admits_long_papers_and_only_at_first(judged):
    searched("ga", epochs=10)
    assert {len(paper) for batch in judged for paper in batch} == {12}
    judged.clear()
    searched("ga-as", epochs=10)
    assert 12 < max(len(paper) for batch in judged for paper in batch) <= 16
    assert {len(paper) for paper in judged[-1]} == {12}


@every_method
def test_a_shorter_paper_wins_when_the_length_allows_it(method):
    asked = {"length_mode": "at_most", "weights": {"emphasis": 1}}
    _, paper, _ = searched(method, asked=asked, epochs=20)
    assert len(paper) < 12


@every_method
@pytest.mark.parametrize("population", [2, 2000])
def test_the_deadline_ends_a_long_search_with_a_paper(method, population):
    class Ticking(Run):
        ticks = count(200, -1)

        def seconds_left(self):
            return next(self.ticks)

    _, paper, run = searched(method, run=Ticking, population=population, epochs=100_000)
    assert len(set(paper)) == 12
    assert 0 < len(run.history) < 200


@every_method
def test_cancel_ends_a_long_search_with_a_paper(method, judged):
    cancelling = partial(Run, cancelled=lambda: len(judged) > 3)
    _, paper, run = searched(method, run=cancelling, epochs=100_000)
    assert run.was_cancelled
    assert len(set(paper)) == 12
    assert len(judged) < 100_000


@pytest.mark.parametrize("method", ["ga", "ga-as", "aco", "pso"])
def test_each_baseline_learns_more_than_as_many_random_papers(method):
    def fitness(name):
        problem, paper, _ = searched(name, population=40, epochs=40)
        return problem.scores(paper)["fitness"]

    assert fitness(method) > fitness("random") + 0.01
