"""Changes to a course's units and its teaching order.

A unit is only a name on its topics, so it is made by moving topics into it, and ends with its last one.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from testbank.actions.bank.topic_graph import gather_units, group_by_unit, load_topics, place_topics
from testbank.actions.bank.topics import spell_unit, store_topics
from testbank.actions.core.actors import Actor
from testbank.actions.core.locks import change_bank
from testbank.actions.core.permissions import require_curator
from testbank.content import TopicEntry
from testbank.errors import Invalid
from testbank.models import Course


def move_topics(actor: Actor, course: Course, ids: Sequence[str], unit: str) -> str:
    """Move topics to the end of a unit, and return its name as the course spells it.

    A new unit stands where its first topic did. With an empty name, the topics leave their units.
    """
    with _rearrange(actor, course) as topics:
        unit = spell_unit(unit, topics)
        topics[:] = place_topics(topics, [replace(topic, unit=unit) for topic in _pick_topics(topics, ids)])
    return unit


def move_topics_before(actor: Actor, course: Course, ids: Sequence[str], before: str) -> None:
    """Put topics, in the order given, just before another and in its unit."""
    with _rearrange(actor, course) as topics:
        [target], moved = _pick_topics(topics, [before]), _pick_topics(topics, ids)
        if target in moved:
            raise Invalid({"before": f"“{target.name}” is one of the topics to move. Choose another."})
        topics[:] = [topic for topic in topics if topic.id not in ids]
        place = topics.index(target)
        topics[place:place] = [replace(topic, unit=target.unit) for topic in moved]


def shift_topic(actor: Actor, course: Course, id: str, later: bool) -> None:
    """Move a topic one place within its unit. At the unit's edge it stays."""
    with _rearrange(actor, course) as topics:
        place = topics.index(_pick_topics(topics, [id])[0])
        other = place + (1 if later else -1)
        if 0 <= other < len(topics) and topics[other].unit == topics[place].unit:
            topics[place], topics[other] = topics[other], topics[place]


def order_topics(actor: Actor, course: Course, unit: str, ids: Sequence[str]) -> None:
    """Put a unit's topics in this order. `ids` must name each of them once."""
    with _rearrange(actor, course) as topics:
        _require_unit(topics, unit)
        _require_each_once("topics", ids, [topic.id for topic in topics if topic.unit == unit])
        ordered = iter(_pick_topics(topics, ids))
        topics[:] = [next(ordered) if topic.unit == unit else topic for topic in topics]


def rename_unit(actor: Actor, course: Course, unit: str, name: str) -> str:
    """Rename a unit, in the course's blueprints too, and return the name as it was saved."""
    with _rearrange(actor, course) as topics:
        _require_unit(topics, unit)
        others = [topic for topic in topics if topic.unit != unit]
        if not (name := spell_unit(name, others, field="name")):
            raise Invalid({"name": "A unit needs a name."})
        if any(topic.unit == name for topic in others):
            raise Invalid({"name": f"There is already a unit “{name}”. To join the two, move the topics."})
        topics[:] = [replace(topic, unit=name) if topic.unit == unit else topic for topic in topics]
    return name


def dissolve_unit(actor: Actor, course: Course, unit: str) -> None:
    """End a unit. Its topics stay where they are in the order, with no unit."""
    with _rearrange(actor, course) as topics:
        _require_unit(topics, unit)
        topics[:] = [replace(topic, unit="") if topic.unit == unit else topic for topic in topics]


def shift_unit(actor: Actor, course: Course, unit: str, later: bool) -> None:
    """Move a unit past its neighbour, which may be a run of topics with no unit."""
    with _rearrange(actor, course) as topics:
        _require_unit(topics, unit)
        groups = group_by_unit(topics)
        place = [name for name, _ in groups].index(unit)
        groups.insert(place + 1 if later else max(place - 1, 0), groups.pop(place))
        topics[:] = [topic for _, members in groups for topic in members]


def place_unit(actor: Actor, course: Course, unit: str, place: int) -> None:
    """Make a unit the course's first, second or any other, counted from 1."""
    with _rearrange(actor, course) as topics:
        _require_unit(topics, unit)
        names = [name for name, _ in group_by_unit(topics) if name not in ("", unit)]
        if not 1 <= place <= len(names) + 1:
            raise Invalid({"place": f"The place must be from 1 to {len(names) + 1}."})
        names.insert(place - 1, unit)
        topics[:] = _sort_units(topics, names)


def order_units(actor: Actor, course: Course, names: Sequence[str]) -> None:
    """Put the units in this order. `names` must name each of them once."""
    with _rearrange(actor, course) as topics:
        _require_each_once("units", names, [name for name, _ in group_by_unit(topics) if name])
        topics[:] = _sort_units(topics, names)


@contextmanager
def _rearrange(actor: Actor, course: Course) -> Iterator[list[TopicEntry]]:
    """Lock the course and yield its topics. The list is stored as the caller leaves it."""
    require_curator(actor, course)
    with change_bank(course):
        topics = gather_units(load_topics(course.pk))
        yield topics
        store_topics(course, topics)


def _sort_units(topics: Sequence[TopicEntry], names: Sequence[str]) -> list[TopicEntry]:
    groups = group_by_unit(topics)
    members, waiting = dict(groups), iter(names)
    return [topic for unit, own in groups for topic in (members[next(waiting)] if unit else own)]


def _pick_topics(topics: Sequence[TopicEntry], ids: Sequence[str]) -> list[TopicEntry]:
    known = {topic.id: topic for topic in topics}
    if unknown := [id for id in ids if id not in known]:
        raise Invalid({"topics": f"There is no topic “{unknown[0]}”."})
    if not ids:
        raise Invalid({"topics": "Tick the topics that you want to move."})
    return [known[id] for id in dict.fromkeys(ids)]


def _require_unit(topics: Sequence[TopicEntry], unit: str) -> None:
    if not unit or all(topic.unit != unit for topic in topics):
        raise Invalid(f"There is no unit “{unit}”. It may have been renamed in the meantime.")


def _require_each_once(field: str, sent: Sequence[str], stored: Sequence[str]) -> None:
    if unknown := [name for name in sent if name not in stored]:
        raise Invalid({field: f"“{unknown[0]}” is not among the {field} to put in order."})
    if amiss := [name for name in stored if sent.count(name) != 1]:
        raise Invalid({field: f"The order must have “{amiss[0]}” exactly once."})
