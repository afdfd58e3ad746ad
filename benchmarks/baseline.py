"""The yardstick for speed: the plain compact model, handed whole to HiGHS as arrays, on one thread."""

import time
from typing import NamedTuple

import highspy
import numpy as np

from assembly import Bank, Blueprint
from assembly.arrays import Floats, Ints, holding
from assembly.problem import Problem


class Baseline(NamedTuple):
    seconds: float  # in the solver alone
    fitness: float
    proven: bool


def solve_whole(bank: Bank, blueprint: Blueprint, presolve: bool = True, time_limit: float = 60) -> Baseline:
    """Solve for a paper of the blueprint's full length, with the solver's default options."""
    problem = Problem.of(bank, blueprint)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", float(time_limit))
    if not presolve:
        highs.setOptionValue("presolve", "off")
    _build_model(problem, highs)
    started = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - started
    paper = np.flatnonzero(np.array(highs.getSolution().col_value[: len(problem)]) > 0.5)
    fitness = problem.scores(paper)["fitness"] if len(paper) else -np.inf
    return Baseline(seconds, fitness, highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def _build_model(problem: Problem, highs: highspy.Highs) -> None:
    """Give HiGHS the model.

    It has a binary for each question, a 0-1 variable for each topic, six Bloom deviations and one of load.
    """
    count, topics, length = len(problem), len(problem.scope), problem.longest
    emphasis, coverage, bloom, difficulty = problem.weights
    worth = np.concatenate(
        [emphasis * problem.emphasis / length, [coverage / topics] * topics, [-bloom / 6] * 6, [-difficulty]]
    )
    highs.addVars(len(worth), np.zeros(len(worth)), np.ones(len(worth)))
    highs.changeColsCost(len(worth), np.arange(len(worth), dtype=np.int32), worth)
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, dtype=np.uint8))
    highs.changeObjectiveOffset(bloom + difficulty)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def add_row(low: float, high: float, columns: Ints, values: Floats) -> None:
        highs.addRow(low, high, len(columns), columns.astype(np.int32), values)

    def add_deviation(column: int, questions: Ints, values: Floats, target: float) -> None:
        add_row(-np.inf, target, np.append(questions, column), np.append(values / length, -1))
        add_row(target, np.inf, np.append(questions, column), np.append(values / length, 1))

    add_row(length, length, np.arange(count), np.ones(count))
    for column, topic in enumerate(problem.scope, count):
        holders = holding(problem.cover, topic)
        add_row(0, np.inf, np.append(holders, column), np.append(np.ones(len(holders)), -1))
    for level, share in enumerate(problem.bloom_mix):
        peers = np.flatnonzero(problem.level == level)
        add_deviation(count + topics + level, peers, np.ones(len(peers)), share)
    add_deviation(count + topics + 6, np.arange(count), problem.load, problem.difficulty)
    for low, high, entries in zip(problem.rows.low, problem.rows.high, problem.rows.entries(), strict=True):
        add_row(low, high, *entries)
