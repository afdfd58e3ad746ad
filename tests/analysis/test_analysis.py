import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from benchmarks.item_analysis import simulate_answers
from testbank.analysis import MIN_STUDENTS, analyse_marks


def marked(taken, keys):
    chosen = {item: taken[:, [item]] == np.arange(4) for item in range(len(keys))}
    return analyse_marks(
        taken == keys, [1] * len(keys), chosen, {item: {key} for item, key in enumerate(keys)}
    )


def kinds(item):
    return [flag.kind for flag in item.flags]


def test_partial_credit_worked_by_hand():
    analysis = analyse_marks([[2, 4], [1, 4], [1, 0], [0, 0]], [2, 5])
    assert (analysis.students, analysis.points, analysis.mean, analysis.median) == (4, 7, 3, 3)
    assert analysis.spread == pytest.approx((26 / 3) ** 0.5)
    assert analysis.alpha == pytest.approx(2 * (1 - 4.5 / 6.5))
    assert [item.p_value for item in analysis.items] == [0.5, 0.4]
    assert analysis.items[0].discrimination == pytest.approx(0.5**0.5)
    assert [band.students for band in analysis.distribution] == [1, 1, 0, 0, 0, 1, 1, 0]


@pytest.mark.parametrize("scores", [[[0.1, 0.2]], [[0.1, 0.2]] * 30])
def test_without_variance_nothing_is_defined(scores):
    analysis = analyse_marks(scores, [1, 0.2])
    assert analysis.alpha is None
    assert [item.discrimination for item in analysis.items] == [None, None]


def test_rounding_error_is_not_variance():
    assert analyse_marks([[0.1, 0.2], [0.3, 0.0]], [1, 1]).alpha is None


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    arrays(
        float, array_shapes(min_dims=2, max_dims=2, max_side=25), elements=st.sampled_from([0, 0.1, 0.7, 1])
    ),
    st.sampled_from([0, 0.3, 1, 7, 1000]),
)
def test_any_table_gives_strict_json_and_counts_everyone_once(shares, worth):
    chosen = {0: shares[:, [0]] == [1, 0.1]}
    analysis = analyse_marks(shares * worth, [worth] * shares.shape[1], chosen, {0: {0}})
    json.dumps(analysis.to_dict(), allow_nan=False)
    assert sum(band.students for band in analysis.distribution) == len(shares)
    assert all(band.low <= band.high for band in analysis.distribution)
    assert sum(draw.students for draw in (*analysis.items[0].choices, analysis.items[0].blank)) == len(shares)


def test_students_tied_at_the_edge_share_the_place_in_any_order():
    scores = np.array([[1, 2], [0, 2], [0, 1], [0, 0]])
    picks = np.array([[1, 0], [0, 1], [0, 1], [0, 0]])
    for order in ([0, 1, 2, 3], [1, 3, 0, 2]):
        item = analyse_marks(scores[order], [1, 2], {0: picks[order]}, {0: {0}}).items[0]
        assert [(draw.strong, draw.weak) for draw in (*item.choices, item.blank)] == [
            (0.5, 0),
            (0.5, 0),
            (0, 1),
        ]


def test_a_wrong_key_is_flagged_with_the_right_choice_unless_the_class_is_too_small():
    taken, keys = simulate_answers(np.random.default_rng(1), 200, 20), [2] + [0] * 19
    miskeyed, *sound = marked(taken, keys).items
    assert (miskeyed.flags[0].kind, miskeyed.flags[0].choice) == ("suspect_key", 0)
    assert not any("suspect_key" in kinds(item) for item in sound)

    small = marked(taken[: MIN_STUDENTS - 1], keys)
    assert small.too_few
    assert not any(item.flags for item in small.items)


def test_the_other_flags():
    sound = simulate_answers(np.random.default_rng(2), 400, 30) == 0
    rank = sound.sum(axis=1).argsort(kind="stable").argsort()
    added = [np.ones(400), rank >= 360, rank % 2, (rank % 2 == 1) | (rank < 44)]
    items = analyse_marks(np.column_stack([sound, *added]), [1] * 34).items[30:]
    assert list(map(kinds, items)) == [
        ["very_easy"],
        ["very_hard"],
        ["weak_discrimination"],
        ["negative_discrimination"],
    ]
