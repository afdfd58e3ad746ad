"""The points to print for a form's questions, kept close to those that it had and that other forms have."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import assembly
from assembly.points import assign_points
from testbank.content import Part
from testbank.part_points import share_points
from testbank.question_types import QuestionType

_DRIFT = 0.25  # how far a question may stand from its plain share, so that others can keep their points
_HALF = 0.5  # the least that scaling leaves a part, where the total allows
_MOST_KEPT = 6  # groups of like questions


class Worth(NamedTuple):
    """What a question's printed points depend on."""

    type: str
    points: float  # its own, or those set by hand
    by_hand: bool = False
    least: float = 0  # what it needs for each of its parts to have half a point


Scaled = Sequence[tuple[Worth, float]]  # a form's questions, each with its printed points
_Group = tuple[str, float | str]  # of like questions: where their points come from, and that value or type
_Shares = dict[_Group, list[float]]  # each group's printed points, lowest first


def find_least_points(parts: Sequence[Part], points: float) -> float:
    """Return the fewest points, in halves, that leave half a point to each part of a question of `points`."""
    shares = [share for share in share_points(parts, points) if share > 0]
    return _HALF * math.ceil(round(points / min(shares), 6)) if shares else 0


def scale_form(
    blueprint: assembly.Blueprint,
    questions: Sequence[Worth],
    models: Sequence[Scaled] = (),
    printed: Sequence[float | None] = (),
) -> list[float]:
    """Return the points to print for each question. Each part has half a point, where the total allows.

    Args:
        blueprint: Gives the total and the points by type.
        questions: The form's questions, in order.
        models: Forms scaled under the same blueprint, whose points like questions should have too.
        printed: The points that each question has now, which it keeps if its group still has them to give.
    """
    asked = [
        one.points if one.by_hand else blueprint.points_by_type.get(one.type, one.points) for one in questions
    ]
    points = _scale_questions(blueprint, questions, models, printed)
    if points == asked:
        return points
    kept = {
        n
        for n, one in enumerate(questions)
        if _find_group(blueprint, one)[0] != "own" and points[n] == asked[n]
    }
    raised = list(questions)
    while short := [n for n, one in enumerate(raised) if n not in kept and 0 < points[n] < one.least]:
        for n in short:
            raised[n] = Worth(raised[n].type, raised[n].least, by_hand=True)
        kept.update(short)
        tried = _scale_questions(blueprint, raised, models, printed)
        if not all(
            new == (raised[n].points if n in short else old) if n in kept else new >= min(old, _HALF)
            for n, (old, new) in enumerate(zip(points, tried, strict=True))
        ):
            break
        points = tried
    return points


def _scale_questions(
    blueprint: assembly.Blueprint,
    questions: Sequence[Worth],
    models: Sequence[Scaled],
    printed: Sequence[float | None],
) -> list[float]:
    places = defaultdict(list)
    # Where like questions cannot be equal, the written ones and then the later ones get more.
    for place in sorted(range(len(questions)), key=lambda n: QuestionType(questions[n].type).is_written):
        places[_find_group(blueprint, questions[place])].append(place)
    shares = _choose_shares(blueprint, questions, [_group_points(blueprint, model) for model in models])
    points: dict[int, float] = {}
    for group, own in places.items():
        had = [printed[place] if printed else None for place in own]
        points.update(zip(own, _deal_points(shares[group], had), strict=True))
    return [points[place] for place in range(len(questions))]


def _choose_shares(
    blueprint: assembly.Blueprint, questions: Sequence[Worth], models: list[_Shares]
) -> _Shares:
    """Choose the fair way to make the total that differs from the models on the fewest questions."""
    sizes = Counter(_find_group(blueprint, question) for question in questions)
    for model in models:
        if {group: len(points) for group, points in model.items()} == sizes:
            return model
    plain = _assign_shares(blueprint, questions, {})
    tries = (
        _assign_shares(blueprint, questions, kept)
        for model in (models if blueprint.total_points else ())
        for kept in _list_points_to_keep(sizes, model)
    )

    def count_differences(shares: _Shares) -> int:
        return sum(
            (Counter(points) - Counter(model[group])).total()
            for model in models
            for group, points in shares.items()
            if group in model and set(points) != set(model[group])
        )

    return min([plain, *(shares for shares in tries if _is_fair(shares, plain))], key=count_differences)


def _list_points_to_keep(sizes: Counter[_Group], model: _Shares) -> Iterator[dict[_Group, float]]:
    """Yield the model's points for the largest scaled group, then for the two largest, and so on."""
    kept: dict[_Group, float] = {}
    for group, _ in sizes.most_common(_MOST_KEPT):
        if group[0] == "own" and len(set(model.get(group, ()))) == 1:
            kept = kept | {group: model[group][0]}
            yield kept


def _assign_shares(
    blueprint: assembly.Blueprint, questions: Sequence[Worth], kept: dict[_Group, float]
) -> _Shares:
    ordered = sorted(questions, key=lambda one: (one.points, one))  # so that a move changes nothing
    fixed = {
        place: kept.get(group, one.points)
        for place, one in enumerate(ordered)
        if (group := _find_group(blueprint, one)) in kept or one.by_hand
    }
    points = assign_points(blueprint, [(one.type, one.points) for one in ordered], fixed)
    return _group_points(blueprint, list(zip(ordered, points, strict=True)))


def _is_fair(shares: _Shares, plain: _Shares) -> bool:
    """Tell whether the points are near the plain ones, as even and round, and rise with the questions'."""
    scaled = sorted(group for group in plain if group[0] == "own")
    return (
        all(shares[group] == plain[group] for group in plain.keys() - scaled)
        and sum(len(set(shares[group])) - len(set(plain[group])) for group in scaled) <= 0
        and all(shares[less][-1] < shares[more][0] for less, more in pairwise(scaled))
        and all(
            abs(new - old) <= _DRIFT * old and new % 0.5 == 0
            for group in scaled
            for new, old in zip(shares[group], plain[group], strict=True)
        )
    )


def _deal_points(points: list[float], had: list[float | None]) -> list[float]:
    """Deal a group's points out from the lowest up, but let as many as can keep what they had."""
    left, kept = Counter(points), {}
    for place in sorted(range(len(had)), key=lambda n: had[n] != points[n]):
        if (value := had[place]) is not None and left[value]:
            left[value] -= 1
            kept[place] = value
    rest = left.elements()
    return [kept[place] if place in kept else next(rest) for place in range(len(had))]


def _group_points(blueprint: assembly.Blueprint, form: Scaled) -> _Shares:
    shares: _Shares = {}
    for question, points in sorted(form, key=lambda pair: pair[1]):
        shares.setdefault(_find_group(blueprint, question), []).append(points)
    return shares


def _find_group(blueprint: assembly.Blueprint, question: Worth) -> _Group:
    if question.by_hand:
        return "hand", question.points
    return ("type", question.type) if question.type in blueprint.points_by_type else ("own", question.points)
