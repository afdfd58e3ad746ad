"""Computes the statistics of a table of marks."""

import math
from collections.abc import Mapping, Sequence, Set
from dataclasses import replace
from itertools import count

import numpy as np
from numpy.typing import ArrayLike, NDArray

from testbank.analysis.figures import Analysis, ChoiceAnalysis, QuestionAnalysis, ScoreBand
from testbank.analysis.flags import MIN_STUDENTS, find_flags

GROUP_SHARE = 0.27
MOST_BANDS = 20
_PLACES = 9  # sums are rounded, so that 0.1 + 0.2 ties with 0.3

Numbers = NDArray[np.float64]


def analyse_marks(
    scores: ArrayLike,
    points: Sequence[float],
    chosen: Mapping[int, ArrayLike] | None = None,
    keys: Mapping[int, Set[int]] | None = None,
) -> Analysis:
    """Compute the statistics of one form of a paper, and of each of its questions.

    Args:
        scores: The points earned, with a row for each student and a column for each question.
        points: What each question is worth.
        chosen: For the questions whose choices are known, by column: booleans with a row for each
            student and a column for each choice, in the authored order. A row of False is a blank.
        keys: The indexes of the right choices of those questions, by column.

    Returns:
        The figures. With fewer than `MIN_STUDENTS` students, no question is flagged.

    Raises:
        ValueError: The scores are empty, are not all finite numbers, or do not match `points`.
    """
    table = np.asarray(scores, dtype=float)
    if table.ndim != 2 or not table.size or table.shape[1] != len(points) or not np.isfinite(table).all():
        raise ValueError("The scores must be numbers, in a row for each student and a column for each item.")
    students, length = table.shape
    totals = table.sum(axis=1).round(_PLACES)
    variances = table.var(axis=0)
    questions = []
    for index, column in enumerate(np.ascontiguousarray(table.T)):
        rest = (totals - column).round(_PLACES)
        mean, worth = float(column.mean()), float(points[index])
        question = QuestionAnalysis(
            index,
            worth,
            mean,
            p_value=min(mean / worth, 1.0) if worth else None,
            discrimination=_compute_correlation(column, rest),
            alpha_if_deleted=_compute_alpha(length - 1, variances.sum() - variances[index], rest),
        )
        if chosen and index in chosen:
            *choices, blank = _analyse_choices(
                np.asarray(chosen[index], dtype=bool), (keys or {}).get(index), rest
            )
            question = replace(question, choices=choices, blank=blank)
        questions.append(question)
    if students >= MIN_STUDENTS:
        defined = [question.discrimination for question in questions if question.discrimination is not None]
        typical = float(np.median(defined)) if defined else 0.0
        questions = [
            replace(question, flags=find_flags(question, students, typical)) for question in questions
        ]
    possible = round(math.fsum(points), _PLACES)
    return Analysis(
        students=students,
        points=possible,
        mean=float(totals.mean()),
        median=float(np.median(totals)),
        spread=float(totals.std(ddof=1).round(_PLACES)) if students > 1 else None,
        lowest=float(totals.min()),
        highest=float(totals.max()),
        alpha=_compute_alpha(length, variances.sum(), totals),
        too_few=students < MIN_STUDENTS,
        distribution=_make_histogram(totals, possible),
        items=questions,
    )


def _has_variance(values: Numbers) -> bool:
    return bool(np.ptp(values) > 10 ** (1 - _PLACES))


def _compute_correlation(first: Numbers, second: Numbers) -> float | None:
    if not (_has_variance(first) and _has_variance(second)):
        return None
    first, second = first - first.mean(), second - second.mean()
    scale = math.sqrt(np.square(first).sum() * np.square(second).sum())
    return max(-1.0, min(1.0, float((first * second).sum() / scale)))


def _compute_alpha(length: int, question_variances: float, totals: Numbers) -> float | None:
    """Compute Cronbach's alpha for `length` questions, given the sum of their variances."""
    if length < 2 or not _has_variance(totals):
        return None
    return float(length / (length - 1) * (1 - question_variances / totals.var()))


def _analyse_choices(picks: NDArray[np.bool_], key: Set[int] | None, rest: Numbers) -> list[ChoiceAnalysis]:
    """Return the figures for each choice, then for a blank. `rest` is the score on the other questions."""
    strong, weak = (_weigh_top_group(rest), _weigh_top_group(-rest)) if _has_variance(rest) else (None, None)
    columns = [*enumerate(picks.T), (None, ~picks.any(axis=1))]
    return [
        ChoiceAnalysis(
            choice,
            correct=choice in (key or ()),
            students=int(took.sum()),
            share=float(took.mean()),
            strong=None if strong is None else round(float(strong[took].sum()), _PLACES),
            weak=None if weak is None else round(float(weak[took].sum()), _PLACES),
            correlation=_compute_correlation(took.astype(float), rest),
        )
        for choice, took in columns
    ]


def _weigh_top_group(values: Numbers) -> Numbers:
    """Return each student's weight in the top group. The weights add up to 1.

    Students who are tied at the group's edge share the places that are left.
    """
    size = max(1, round(GROUP_SHARE * len(values)))
    edge = np.partition(values, -size)[-size]
    above, tied = values > edge, values == edge
    return (above + tied * (size - above.sum()) / tied.sum()) / size


def _make_histogram(totals: Numbers, possible: float) -> list[ScoreBand]:
    """Count the totals in bands of a round width, or one by one if they are few whole numbers."""
    low, high = min(0.0, float(totals.min())), max(possible, float(totals.max()))
    if high - low <= MOST_BANDS and (totals == totals.round()).all():
        every = range(int(low), int(high) + 1)
        return [ScoreBand(float(total), float(total), int((totals == total).sum())) for total in every]
    widths = (step * 10.0**power for power in count(-1) for step in (1, 2, 5))
    width = next(width for width in widths if (high - low) / width <= MOST_BANDS)
    starts = np.arange(math.floor(low / width), math.ceil(round(high / width, _PLACES))) * width
    edges = np.append(starts.round(_PLACES), high)
    counts, _ = np.histogram(totals, edges)
    return [
        ScoreBand(float(edges[at]), float(edges[at + 1]), int(number)) for at, number in enumerate(counts)
    ]
