import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assembly import solve
from assembly.points import assign_points, scale_points
from tests.assembly.banks import blueprint, simulated_bank


@pytest.mark.parametrize(
    ("points", "total", "scaled"),
    [
        ([1] * 25, 100, [4] * 25),
        ([1] * 22 + [5] * 3, 100, [2.5] * 22 + [15] * 3),
        ([1] * 19 + [5] * 2, 100, [3] * 19 + [21.5] * 2),
        ([1] * 30, 100, [3] * 10 + [3.5] * 20),
        ([2, 3, 0, 5], 20, [4, 6, 0, 10]),
        ([0, 0], 5, [2.5, 2.5]),
        ([1] * 40, 10, [0.25] * 40),
        ([1, 1000], 5, [0.5, 4.5]),
    ],
)
def test_points_scale_as_an_instructor_would_set_them(points, total, scaled):
    assert scale_points(points, total) == scaled


@settings(max_examples=300)
@given(st.lists(st.sampled_from([0.5, 1, 2, 3, 5, 7.25, 20]), min_size=1, max_size=60), st.integers(1, 400))
def test_any_points_reach_any_total_in_halves_and_keep_their_order(points, halves):
    scaled = scale_points(points, halves / 2)
    assert sum(scaled) == pytest.approx(halves / 2)
    assert min(scaled) > 0
    if halves >= len(points):
        assert all((2 * value) % 1 == 0 for value in scaled)
        pairs = sorted(zip(points, scaled, strict=True))
        assert [value for _, value in pairs] == sorted(scaled)


def test_points_set_by_type_or_by_hand_stay_while_the_others_can_make_up_the_total():
    paper = [("multiple_choice", 1)] * 4 + [("essay", 2), ("essay", 4)]
    by_type = {"multiple_choice": 2}
    assert assign_points(blueprint(points_by_type=by_type), paper) == [2, 2, 2, 2, 2, 4]
    assert assign_points(blueprint(points_by_type=by_type, total_points=20), paper) == [2, 2, 2, 2, 4, 8]
    assert assign_points(blueprint(total_points=20), paper, {5: 8}) == [2, 2, 2, 2, 4, 8]
    assert assign_points(blueprint(points_by_type=by_type, total_points=7), paper) == [1, 1, 1, 1, 1, 2]


def test_the_total_changes_no_choice_and_holds_on_every_form():
    bank, asked = simulated_bank(60, 5), blueprint(length=7, forms=2)
    plain, scaled = solve(bank, asked), solve(bank, asked.changed({"total_points": 100}))
    assert [form.questions for form in scaled.forms] == [form.questions for form in plain.forms]
    assert [sum(form.points) for form in scaled.forms] == [100, 100]
    assert "points" not in plain.to_dict()["forms"][0]
