"""A course's topics as the New paper form lists them: under their units, in teaching order."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any
from urllib.parse import quote

from assembly import TopicGraph

MOST_UNGROUPED = 60  # a course with more topics, and no units, is listed in stretches
_STRETCH = 20  # the fewest topics in a stretch, and the most stretches


@dataclass(frozen=True, eq=False)
class Part:
    """A unit, a stretch of topics or one topic. `filters` pick its questions in a row of the table."""

    key: str  # safe in a field's name
    name: str
    topics: tuple[str, ...]
    filters: dict[str, list[str]]
    parts: tuple["Part", ...] = ()  # its topics, if it has several


def build_outline(graph: TopicGraph) -> list[Part]:
    """Return the course's units, or else its topics, or stretches of them where they are many."""
    order = list_in_teaching_order(graph)
    if graph.units:
        return [
            _build_group(graph, f"unit-{_quote(unit)}", unit or "Topics in no unit", topics, unit)
            for unit, topics in _group_by_unit(graph, order).items()
        ]
    if len(order) <= MOST_UNGROUPED:
        return [_build_topic(graph, id) for id in order]
    size = max(_STRETCH, ceil(len(order) / _STRETCH))
    stretches = [order[start : start + size] for start in range(0, len(order), size)]
    return [
        _build_group(
            graph,
            f"from-{_quote(topics[0])}-to-{_quote(topics[-1])}",
            " … ".join(map(graph.name, dict.fromkeys((topics[0], topics[-1])))),
            topics,
        )
        for topics in stretches
    ]


def list_in_teaching_order(graph: TopicGraph) -> list[str]:
    """Return the ids of all the topics."""
    return [graph.topics[position] for position in graph.teaching_order]


def bar_topics(graph: TopicGraph, barred: Collection[str]) -> list[dict[str, Any]]:
    """Return rows of the table that keep these main topics off the paper.

    No row holds a part of one unit and a part of another, since the spread could not follow it.
    """
    units, rows = [], []
    for unit, topics in _group_by_unit(graph, list_in_teaching_order(graph)).items():
        own = [id for id in topics if id in barred]
        if unit and own == topics:
            units.append(unit)
        elif own:
            rows.append({"topics": own, "count": [0, 0]})
    return [{"units": units, "count": [0, 0]}, *rows] if units else rows


def find_unticked_prerequisites(graph: TopicGraph, ticked: Collection[str]) -> set[str]:
    """Return the topics that a scope of the ticked ones would bring in besides."""
    return graph.with_prerequisites(id for id in ticked if id in graph.position) - set(ticked)


def _group_by_unit(graph: TopicGraph, topics: Iterable[str]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for id in topics:
        groups.setdefault(graph.unit(id), []).append(id)
    return groups


def _build_group(graph: TopicGraph, key: str, name: str, topics: Sequence[str], unit: str = "") -> Part:
    parts = tuple(_build_topic(graph, id) for id in topics) if len(topics) > 1 else ()
    return Part(key, name, tuple(topics), {"units": [unit]} if unit else {"topics": list(topics)}, parts)


def _build_topic(graph: TopicGraph, id: str) -> Part:
    return Part(f"topic-{_quote(id)}", graph.name(id), (id,), {"topics": [id]})


def _quote(name: str) -> str:
    return quote(name, safe="")
