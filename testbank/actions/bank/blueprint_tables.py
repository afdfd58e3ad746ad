"""Keeping the tables of a course's blueprints in step with its units and topics."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from testbank.content import TopicEntry
from testbank.models import Course

Row = dict[str, Any]
_LIMITS = ("count", "points")
_OTHER_FILTERS = ("bloom", "rating", "types")


def get_table(settings: Mapping[str, Any]) -> list[Row]:
    """Return the rows of a blueprint's table. It may have none."""
    return list(settings.get("rules", {}).get("table") or ())


def put_table(settings: dict[str, Any], rows: list[Row]) -> dict[str, Any]:
    """Return a blueprint's settings with these rows for its table."""
    return (
        settings if rows == get_table(settings) else settings | {"rules": settings["rules"] | {"table": rows}}
    )


def rewrite_lost_units(course: Course, before: Sequence[TopicEntry], after: Sequence[TopicEntry]) -> None:
    """Rewrite the rows that name a unit which is gone, so that they ask for the same questions.

    They take its new name, or else list its topics. As the meaning stays, papers' own blueprints follow too.
    """
    gone = {topic.unit for topic in before} - {"", *(topic.unit for topic in after)}
    if not gone:
        return
    renamed = _find_renamed(before, after)
    for blueprint in list(course.blueprints.filter(settings__rules__has_key="table")):
        rows = get_table(blueprint.settings)
        if any(gone.intersection(row.get("units", ())) for row in rows):
            followed = (_follow_row(row, gone, renamed, before) for row in rows)
            blueprint.settings = put_table(blueprint.settings, list(filter(None, followed)))
            blueprint.save(update_fields=["settings"])


def remove_topic_from_table(
    table: Sequence[Row], topics: Sequence[TopicEntry], gone: str, heir: str | None
) -> list[Row]:
    """Return a table without a topic. A row that asked for it alone is dropped, or passes to its `heir`.

    If the heir has a like row of its own, the two are added up, since both could not hold.
    """
    rows = [dict(row) for row in table]
    covered = [_list_covered(row, topics) for row in table]
    for row, own in zip(rows, covered, strict=True):
        if gone not in row.get("topics", ()):
            continue
        rivals = [
            other
            for other, ids in zip(rows, covered, strict=True)
            if other and heir in ids and gone not in ids and heir not in own and _is_like(row, other)
        ]
        left = [id for id in own if id != gone]
        if rivals and not left:
            for name in row.keys() & _LIMITS:
                rivals[0][name] = [a + b for a, b in zip(rivals[0][name], row[name], strict=True)]
        elif heir and not rivals and heir not in left and gone in own:
            left.append(heir)
        row.pop("units", None)
        row["topics"] = left
        if not left:
            row.clear()
    return list(filter(None, rows))


def _find_renamed(before: Sequence[TopicEntry], after: Sequence[TopicEntry]) -> dict[str, str]:
    """Return the new name of each unit whose topics, and no others, are now under another."""
    kept = {topic.id for topic in before} & {topic.id for topic in after}
    old: dict[str, set[str]] = defaultdict(set)
    new: dict[str, set[str]] = defaultdict(set)
    for members, topics in ((old, before), (new, after)):
        for topic in topics:
            if topic.unit and topic.id in kept:
                members[topic.unit].add(topic.id)
    names = {frozenset(ids): unit for unit, ids in new.items()}
    return {unit: names[frozenset(ids)] for unit, ids in old.items() if frozenset(ids) in names}


def _follow_row(
    row: Row, gone: set[str], renamed: Mapping[str, str], before: Sequence[TopicEntry]
) -> Row | None:
    lost = gone.intersection(row.get("units", ()))
    if not lost:
        return row
    if lost <= renamed.keys():
        return row | {"units": [renamed[unit] if unit in lost else unit for unit in row["units"]]}
    ids = _list_covered(row, before)
    return {name: value for name, value in row.items() if name != "units"} | {"topics": ids} if ids else None


def _list_covered(row: Row, topics: Sequence[TopicEntry]) -> list[str]:
    units, ids = row.get("units"), row.get("topics")
    return [
        topic.id for topic in topics if (not units or topic.unit in units) and (not ids or topic.id in ids)
    ]


def _is_like(row: Row, other: Row) -> bool:
    same_filters = all(set(row.get(name, ())) == set(other.get(name, ())) for name in _OTHER_FILTERS)
    return same_filters and row.keys() & _LIMITS == other.keys() & _LIMITS
