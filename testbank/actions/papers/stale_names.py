"""Keeping a paper's blueprint usable after its course's units and topics have changed."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import assembly
from assembly.blueprint import OBJECTIVES
from assembly.rules.table import TableRow
from testbank.content import TopicEntry


def follow_units(
    blueprint: assembly.Blueprint, then: Sequence[TopicEntry], now: Sequence[TopicEntry]
) -> assembly.Blueprint:
    """Return the blueprint with a table that counts the same topics, if a unit that it names has gone.

    A row takes the new name of a unit that was renamed, and lists the topics of one that was not.
    """
    units = {topic.id: topic.unit for topic in now}
    standing = set(units.values())
    if all(standing.issuperset(row.units) for row in blueprint.rules.table):
        return blueprint

    def follow(row: TableRow) -> TableRow | None:
        ids = [topic.id for topic in then if topic.unit in row.units]
        if not ids:
            return row if standing.issuperset(row.units) else None
        heirs = dict.fromkeys(units[id] for id in ids if id in units)
        if heirs and all(heirs) and all(one.id in ids for one in then if units.get(one.id) in heirs):
            return replace(row, units=tuple(heirs))
        topics = tuple(id for id in ids if id in row.topics or not row.topics)
        return replace(row, units=(), topics=topics) if topics else None

    return _replace_table(blueprint, [follow(row) for row in blueprint.rules.table])


def find_present_unit(lost: TopicEntry, then: Sequence[TopicEntry], now: Sequence[TopicEntry]) -> str:
    """Return today's name for the unit of a topic that has left the course."""
    fellows = {topic.id for topic in then if topic.unit == lost.unit}
    heirs = [topic.unit for topic in now if topic.id in fellows]
    return heirs[0] if heirs and lost.unit not in heirs else lost.unit


def drop_lost_topics(blueprint: assembly.Blueprint, known: Collection[str]) -> assembly.Blueprint:
    """Return the blueprint without key topics or rows of the table for which no question can be found."""

    def keep(ids: Sequence[str]) -> tuple[str, ...]:
        return tuple(id for id in ids if id in known)

    rows = [
        replace(row, topics=keep(row.topics)) if keep(row.topics) or not row.topics else None
        for row in blueprint.rules.table
    ]
    keys, weights = keep(blueprint.key_topics), blueprint.weights
    if not keys and not any(weight for name, weight in weights.items() if name != "emphasis"):
        weights = dict.fromkeys(OBJECTIVES, 1)
    return replace(_replace_table(blueprint, rows), key_topics=keys, weights=weights)


def _replace_table(blueprint: assembly.Blueprint, rows: Sequence[TableRow | None]) -> assembly.Blueprint:
    return replace(blueprint, rules=replace(blueprint.rules, table=tuple(filter(None, rows))))
