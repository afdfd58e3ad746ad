"""Printed points as plain data."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import assembly
from testbank.actions.papers.scaling import Worth, find_least_points, scale_form
from testbank.content import Part

CHOICE, SHORT, ESSAY = Worth("multiple_choice", 1), Worth("short_answer", 3), Worth("essay", 5)
WORTHS = st.sampled_from([CHOICE, SHORT, ESSAY, Worth("true_false", 1), Worth("numerical", 2.5)])


def out_of(total, **more):
    return assembly.Blueprint.from_dict({"length": 1, "difficulty": 0.5, "total_points": total, **more})


@settings(max_examples=60)
@given(st.lists(WORTHS, min_size=2, max_size=30), WORTHS, st.sampled_from([40, 75, 100]), st.randoms())
def test_the_total_holds_and_a_move_changes_nothing(questions, newcomer, total, chance):
    asked = out_of(total)
    before = list(zip(questions, scale_form(asked, questions), strict=True))
    moved, had = zip(*chance.sample(before, len(before)), strict=True)
    assert scale_form(asked, moved, [before], had) == list(had)
    assert scale_form(asked, moved, [before], [None, *had[1:]]) == list(had)  # swapped for a like one
    swapped = scale_form(asked, [newcomer, *moved[1:]], [before], [None, *had[1:]])
    assert sum(had) == sum(swapped) == total
    assert all(points > 0 and points % 0.5 == 0 for points in swapped)


def test_like_questions_keep_their_points_if_the_others_can_make_up_the_total():
    first = [CHOICE] * 20 + [SHORT] * 5 + [ESSAY] * 3
    second = [CHOICE] * 20 + [SHORT] * 3 + [ESSAY] * 2
    model = list(zip(first, scale_form(out_of(100), first), strict=True))
    alone, beside = scale_form(out_of(100), second), scale_form(out_of(100), second, [model])
    assert set(alone[:20]) != {2}
    assert (model[0][1], set(beside[:20]), sum(beside)) == (2, {2}, 100)


def test_where_like_questions_cannot_be_equal_the_written_ones_get_more():
    assert scale_form(out_of(6.5), [Worth("essay", 1), CHOICE, CHOICE]) == [2.5, 2, 2]


@pytest.mark.parametrize(("total", "expected"), [(12, 2), (8, 2), (7, 2), (6, None)])
def test_each_part_keeps_half_a_point_where_the_total_allows(total, expected):
    parts = [Part("Why?")] * 4
    others = [Worth("essay", 4)] * 10
    points = scale_form(out_of(total), [Worth("essay", 4, least=find_least_points(parts, 4)), *others])
    assert sum(points) == total
    assert min(points) >= 0.5
    assert points[0] == expected if expected else points[0] < 2
