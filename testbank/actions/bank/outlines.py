"""Adding the units and topics of a pasted syllabus to a course."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace

from django.core.exceptions import ValidationError

from testbank.actions.bank.outline_lines import strip_number
from testbank.actions.bank.outline_reader import Outline, OutlineTopic
from testbank.actions.bank.topic_graph import check_topics, gather_units, load_topics, pick_topic_id
from testbank.actions.bank.topics import store_topics
from testbank.actions.core.actors import Actor
from testbank.actions.core.locks import change_bank
from testbank.actions.core.permissions import require_curator
from testbank.content import TopicEntry
from testbank.errors import Invalid
from testbank.formats.files.limits import MAX_TOPICS
from testbank.models import Course, Topic


@dataclass(frozen=True)
class OutlinePlan:
    """What an outline would make of a course's topics."""

    topics: list[TopicEntry]  # all of them, in teaching order
    named: set[str]  # the ids of those that the outline names
    old_units: dict[str, str]  # by id, for the topics that the course has already
    left_out: list[str]

    @property
    def new_topics(self) -> list[TopicEntry]:
        """The topics that it adds."""
        return [topic for topic in self.topics if topic.id not in self.old_units]

    @property
    def new_units(self) -> set[str]:
        """The names of the units that it adds."""
        return {topic.unit for topic in self.topics} - {"", *self.old_units.values()}


def preview_outline(actor: Actor, course: Course, outline: Outline, in_order: bool = False) -> OutlinePlan:
    """Return what `add_outline` would do. It refuses whatever that would, and writes nothing."""
    require_curator(actor, course)
    stored = load_topics(course.pk)
    named = _resolve_topics(stored, outline, in_order)
    if outline.has_units:
        topics = _arrange(stored, named)
    else:
        known = {topic.id for topic in stored}
        topics = [*stored, *(topic for topic in named if topic.id not in known)]
    if topics == stored:
        raise Invalid({"name": "The course has every one of these topics already."})
    check_topics(topics)
    old_units = {topic.id: topic.unit for topic in stored}
    return OutlinePlan(topics, {topic.id for topic in named}, old_units, outline.left_out)


def add_outline(actor: Actor, course: Course, outline: Outline, in_order: bool = False) -> OutlinePlan:
    """Add an outline's new topics, and file those that the course has, found by name.

    With `in_order`, each new topic needs the one before it. A flat list moves nothing.
    """
    with change_bank(course):
        plan = preview_outline(actor, course, outline, in_order)
        store_topics(course, plan.topics)
    return plan


class _NameIndex:
    """Finds things by name, in any case, and with or without a number such as "2.1" in front."""

    def __init__(self, names: Iterable[tuple[str, str]]) -> None:
        self._whole: dict[str, list[str]] = defaultdict(list)
        self._bare: dict[str, list[str]] = defaultdict(list)
        for key, name in names:
            self._whole[_fold(name)].append(key)
            self._bare[_fold(strip_number(name))].append(key)

    def find(self, written: str, title: str, used: Container[str] = ()) -> list[str]:
        """Return the keys that fit, best first. Two names that have different numbers do not."""
        found = [*self._whole[_fold(written)], *self._whole[_fold(title)], *self._bare[_fold(written)]]
        return [key for key in found if key not in used]


def _fold(name: str) -> str:
    return " ".join(name.replace("’", "'").casefold().split())


def _resolve_topics(stored: Sequence[TopicEntry], outline: Outline, in_order: bool) -> list[TopicEntry]:
    """Return the outline's topics in its order: the course's own where it has them, and else new ones."""
    known = {topic.id: topic for topic in stored}
    index = _NameIndex((topic.id, topic.name) for topic in stored)
    ids = {topic.name.casefold(): topic.id for topic in stored}
    taken, named = set(known), dict[str, TopicEntry]()
    previous: tuple[str, ...] = ()
    for line in _settle_units(stored, outline.topics):
        name, id = line.name, ids.get(line.name.casefold())
        if outline.has_units:
            if id in named and named[id].unit != line.unit:  # such as a "Review" in every chapter
                name = f"{name} ({line.unit})"
            title = strip_number(name) if line.stands_in else line.name
            found = index.find(line.written or line.name, title, named) + index.find(name, name, named)
            id = min(found, key=lambda id: known[id].unit != line.unit, default=ids.get(name.casefold()))
        _check_line(line.line, name, line.unit, len(taken) + (id is None))
        if id is None:
            id = ids[name.casefold()] = pick_topic_id(name, taken)
            taken.add(id)
            named[id] = TopicEntry(id, name, previous if in_order else (), unit=line.unit)
        elif id not in named:
            named[id] = replace(known[id], unit=line.unit or known[id].unit)
        previous = (id,)
    return list(named.values())


def _settle_units(stored: Sequence[TopicEntry], lines: Sequence[OutlineTopic]) -> list[OutlineTopic]:
    """Spell each unit as the course does. One that has topics already needs none to stand in for them."""
    standing = dict.fromkeys(topic.unit for topic in stored if topic.unit)
    index, spellings = _NameIndex((unit, unit) for unit in standing), {"": ""}
    for line in lines:
        if (key := _fold(line.unit)) not in spellings:
            found = index.find(line.unit, strip_number(line.unit), set(spellings.values()))
            spellings[key] = found[0] if found else line.unit
    settled = []
    for line in lines:
        unit = spellings[_fold(line.unit)]
        if line.stands_in and unit in standing:
            settled += [OutlineTopic(line.line, own.name, unit) for own in stored if own.unit == unit]
        else:
            settled.append(replace(line, unit=unit))
    return settled


def _check_line(number: int, name: str, unit: str, topics: int) -> None:
    if topics > MAX_TOPICS:
        raise Invalid({"name": f"Line {number} would pass the limit of {MAX_TOPICS:,} topics in a course."})
    try:
        Topic(name=name, unit=unit).clean_fields(exclude=["course", "slug"])
    except ValidationError as error:
        subject = "Line" if "unit" not in error.message_dict else "The unit of line"
        raise Invalid({"name": f"{subject} {number}: {error.messages[0]}"}) from None


def _arrange(stored: Sequence[TopicEntry], named: Sequence[TopicEntry]) -> list[TopicEntry]:
    """Return all the topics, with the outline's in its order and the others near where they were."""
    ids, units = {topic.id for topic in named}, dict.fromkeys(topic.unit for topic in named if topic.unit)
    unnamed = [topic for topic in stored if topic.id not in ids]
    # Each of the outline's units takes a place in the order: a new one, that of the unit before it.
    starts = {topic.unit: place for place, topic in reversed(list(enumerate(stored))) if topic.unit in units}
    free = iter(sorted(starts.values()))
    place = min(starts.values(), default=_find_room(stored, ids))
    places = {topic.id: float(number) for number, topic in enumerate(stored)}
    ordered: list[TopicEntry] = []
    for topic in gather_units(_keep_neighbours(stored, named, units)):
        if topic.unit in starts and (not ordered or ordered[-1].unit != topic.unit):
            place = next(free)
        places[topic.id] = place - 0.5
        ordered.append(topic)
    others = [topic for topic in unnamed if topic.unit not in units]
    return gather_units(sorted([*ordered, *others], key=lambda topic: places[topic.id]))


def _keep_neighbours(
    stored: Sequence[TopicEntry], named: Sequence[TopicEntry], units: Container[str]
) -> list[TopicEntry]:
    """Return the outline's topics, and the others of its units, each behind the one that it followed."""
    now = {topic.id: topic.unit for topic in named}
    followers: dict[tuple[str, str], list[TopicEntry]] = defaultdict(list)
    last: dict[str, str] = {}
    for topic in stored:
        if topic.unit in units and topic.id not in now:
            followers[topic.unit, last.get(topic.unit, "")].append(topic)
        elif now.get(topic.id) == topic.unit:
            last[topic.unit] = topic.id
    found = []
    for topic in named:
        found += [*followers.pop((topic.unit, ""), ()), topic, *followers.pop((topic.unit, topic.id), ())]
    return found


def _find_room(stored: Sequence[TopicEntry], named: Container[str]) -> int:
    """Return the place for units that are all new: after the last unit that keeps a topic, if any."""
    ends = [place + 1 for place, topic in enumerate(stored) if topic.unit and topic.id not in named]
    first = next((place for place, topic in enumerate(stored) if topic.id in named), len(stored))
    return max(ends, default=first)
