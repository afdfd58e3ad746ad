"""How much of the points on offer a class earned, by topic and by Bloom level."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from testbank.models import ItemResult

Group = TypeVar("Group", str, int)


@dataclass(frozen=True)
class Mastery(Generic[Group]):
    id: Group
    share: float
    questions: int
    suspect_key: bool  # one of its questions has one, so the share may be too low


def share_earned(results: Sequence[ItemResult]) -> float:
    """A form counts by the students who sat it."""
    weights = [result.item.points * result.students for result in results]
    return sum(result.p_value * weight for result, weight in zip(results, weights, strict=True)) / sum(
        weights
    )


def mastery_by(
    groups_of: Callable[[ItemResult], Iterable[Group]], results: Iterable[ItemResult]
) -> list[Mastery[Group]]:
    """The weakest first. A question counts in full towards each of its groups."""
    grouped = defaultdict(list)
    for result in results:
        for group in groups_of(result):
            grouped[group].append(result)
    found = [
        Mastery(
            group,
            share_earned(members),
            len({member.item.version.question_id for member in members}),
            any(member.suspect_key for member in members),
        )
        for group, members in grouped.items()
    ]
    return sorted(found, key=lambda one: one.share)


def by_topic(results: Iterable[ItemResult]) -> list[Mastery[str]]:
    """Under the labels that the questions had when the paper was finalised."""
    return mastery_by(lambda result: result.item.version.labels.topics, results)


def by_bloom_level(results: Iterable[ItemResult]) -> list[Mastery[int]]:
    found = mastery_by(lambda result: filter(None, [result.item.version.labels.bloom]), results)
    return sorted(found, key=lambda one: one.id)
