"""How much of the points on offer a class earned, by unit, topic and Bloom level."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from testbank.models import ItemResult

Group = TypeVar("Group", str, int)


@dataclass(frozen=True)
class Mastery(Generic[Group]):
    """The share of the points that a class earned on one unit, topic or Bloom level."""

    id: Group
    share: float
    questions: int
    suspect_key: bool  # one of its questions has one, so the share may be too low


def compute_share_earned(results: Sequence[ItemResult]) -> float:
    """Return the share of the points on offer that were earned. A form counts by the students who sat it."""
    results = _keep_earned(results) or results
    weights = [result.item.points * result.students for result in results]
    return sum(result.p_value * weight for result, weight in zip(results, weights, strict=True)) / sum(
        weights
    )


def measure_mastery(
    groups_of: Callable[[ItemResult], Iterable[Group]], results: Iterable[ItemResult]
) -> list[Mastery[Group]]:
    """Return the mastery of each group, the weakest first.

    A question counts in full towards each of its groups.
    """
    grouped = defaultdict(list)
    for result in _keep_earned(results):
        for group in groups_of(result):
            grouped[group].append(result)
    found = [
        Mastery(
            group,
            compute_share_earned(members),
            len({member.item.version.question_id for member in members}),
            any(member.suspect_key for member in members),
        )
        for group, members in grouped.items()
    ]
    return sorted(found, key=lambda one: one.share)


def measure_by_topic(results: Iterable[ItemResult]) -> list[Mastery[str]]:
    """Return each topic's mastery, under the labels that the questions had when the paper was finalised."""
    return measure_mastery(lambda result: result.item.version.labels.topics, results)


def measure_by_unit(results: Iterable[ItemResult], units: Mapping[str, str]) -> list[Mastery[str]]:
    """Return each unit's mastery, in teaching order. `units` has each topic's, by id and in that order.

    A question counts towards the unit of its main topic alone, as it does in a blueprint's table.
    """
    order = list(dict.fromkeys(units.values()))
    found = measure_mastery(
        lambda result: filter(None, map(units.get, result.item.version.labels.topics[:1])), results
    )
    return sorted(found, key=lambda one: order.index(one.id))


def measure_by_bloom_level(results: Iterable[ItemResult]) -> list[Mastery[int]]:
    """Return each Bloom level's mastery, the lowest level first."""
    found = measure_mastery(lambda result: filter(None, [result.item.version.labels.bloom]), results)
    return sorted(found, key=lambda one: one.id)


def _keep_earned(results: Iterable[ItemResult]) -> list[ItemResult]:
    """Leave out the questions whose points were given to everyone, which show no mastery."""
    return [result for result in results if result.scored_as != ItemResult.FULL_CREDIT]
