"""Reading a course's topic graph, and checking a change to it before it is stored."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import count, groupby
from typing import TypeVar

from django.utils.text import slugify

import assembly
from testbank.actions.core.validation import translate_engine_errors
from testbank.content import Entry, TopicEntry
from testbank.errors import Invalid
from testbank.formats.files.limits import MAX_TOPICS
from testbank.models import Prerequisite, Topic

AnyTopic = TypeVar("AnyTopic", Topic, TopicEntry)


def load_topics(course_id: int) -> list[TopicEntry]:
    """Return a course's topics in teaching order, each with the ids of its prerequisites."""
    needs = defaultdict(list)
    edges = Prerequisite.objects.filter(topic__course=course_id)
    for topic, required in edges.values_list("topic", "requires__slug"):
        needs[topic].append(required)
    topics = Topic.objects.filter(course=course_id).values_list("pk", "slug", "name", "unit")
    return [TopicEntry(slug, name, tuple(needs[pk]), unit=unit) for pk, slug, name, unit in topics]


def build_graph(topics: Sequence[TopicEntry]) -> assembly.TopicGraph:
    """Build the engine's graph. It refuses an unknown prerequisite by its row, and a cycle by listing it."""
    names = {topic.id: topic.name for topic in topics}
    units = {topic.id: topic.unit for topic in topics}
    unknown = [
        f"{topic.where}, prerequisites: there is no topic “{required}”."
        for topic in topics
        for required in topic.prerequisites
        if required not in names
    ]
    if unknown:
        raise Invalid(unknown)
    with translate_engine_errors():
        return assembly.TopicGraph({topic.id: topic.prerequisites for topic in topics}, names, units)


def check_topics_exist(entries: Sequence[Entry], topics: Sequence[TopicEntry]) -> None:
    """Refuse entries that name a topic which is not among `topics`."""
    known = {topic.id for topic in topics}
    unknown = [
        f"{entry.where}, topics: there is no topic “{topic}”."
        for entry in entries
        for topic in entry.labels.topics
        if topic not in known
    ]
    if unknown:
        raise Invalid(unknown)


def pick_topic_id(name: str, taken: set[str]) -> str:
    """Return an id made from the name, numbered if it is taken."""
    stem = slugify(name, allow_unicode=True)[:190] or "topic"
    candidates = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(slug for slug in candidates if slug not in taken)


def group_by_unit(topics: Iterable[AnyTopic]) -> list[tuple[str, list[AnyTopic]]]:
    """Return each unit's name with its topics, in order. A run of topics with no unit has an empty name."""
    return [(unit, list(members)) for unit, members in groupby(topics, lambda topic: topic.unit)]


def gather_units(topics: Sequence[TopicEntry]) -> list[TopicEntry]:
    """Return the topics with each unit's together, where its first one stands. The others stay in place."""
    starts: dict[str, int] = {}
    places = {
        topic.id: starts.setdefault(topic.unit, place) if topic.unit else place
        for place, topic in enumerate(topics)
    }
    return sorted(topics, key=lambda topic: places[topic.id])


def place_topics(stored: Sequence[TopicEntry], incoming: Sequence[TopicEntry]) -> list[TopicEntry]:
    """Return the topics in teaching order, after `incoming` replace or join those stored.

    A new topic goes to the end of its unit or of the course, and so does one that joins a standing unit.
    """
    new = {topic.id: topic for topic in incoming}
    pairs = [(old, new.get(old.id, old)) for old in stored]
    standing = {old.unit for old, now in pairs if old.unit and old.unit == now.unit}
    staying = {now.id: now for old, now in pairs if old.unit == now.unit or now.unit not in standing}
    return gather_units(list((staying | new).values()))


def overlay_topics(stored: Sequence[TopicEntry], incoming: Sequence[TopicEntry]) -> list[TopicEntry]:
    """Return the topics in teaching order, after a file's replace or join those stored.

    A file that holds them all sets the order, and one that names no unit leaves the units as they are. A bad
    graph is refused.
    """
    merged = _merge_topics(stored, incoming)
    check_topics(merged)
    return merged


def check_topics(topics: Sequence[TopicEntry]) -> None:
    """Refuse a graph that is too large, has a cycle, or needs a topic that it lacks."""
    if len(topics) > MAX_TOPICS:
        raise Invalid(f"The course would have {len(topics):,} topics; the limit is {MAX_TOPICS:,}.")
    build_graph(topics)


def find_changed_topics(stored: Sequence[TopicEntry], incoming: Sequence[TopicEntry]) -> list[TopicEntry]:
    """Return as few of a file's topics as have the effect of them all, each with the unit that it will have.

    That is those that are new or differ, or else all, as when the file changes the order. To count the
    changes, use `count_topic_changes`.
    """
    incoming, known = _fill_in_units(stored, incoming), set(map(_summarise, stored))
    changed = [topic for topic in incoming if _summarise(topic) not in known]
    by_few, by_all = (list(map(_summarise, _merge_topics(stored, some))) for some in (changed, incoming))
    return changed if by_few == by_all else incoming


def count_topic_changes(stored: Sequence[TopicEntry], incoming: Sequence[TopicEntry]) -> dict[str, int]:
    """Count a file's `new_topics` and `changed_topics`. One that it moves past others counts as changed."""
    merged = _merge_topics(stored, incoming)
    alike = SequenceMatcher(None, [*map(_summarise, stored)], [*map(_summarise, merged)], autojunk=False)
    unchanged = sum(block.size for block in alike.get_matching_blocks())
    return {"new_topics": len(merged) - len(stored), "changed_topics": len(stored) - unchanged}


def _merge_topics(stored: Sequence[TopicEntry], incoming: Sequence[TopicEntry]) -> list[TopicEntry]:
    incoming = _fill_in_units(stored, incoming)
    holds_all = {topic.id for topic in stored} <= {topic.id for topic in incoming}
    return place_topics([] if holds_all else stored, incoming)


def _fill_in_units(stored: Sequence[TopicEntry], incoming: Sequence[TopicEntry]) -> list[TopicEntry]:
    if any(topic.unit for topic in incoming):
        return list(incoming)
    units = {topic.id: topic.unit for topic in stored}
    return [replace(topic, unit=units.get(topic.id, "")) for topic in incoming]


def _summarise(topic: TopicEntry) -> tuple[str, str, str, frozenset[str]]:
    return topic.id, topic.name, topic.unit, frozenset(topic.prerequisites)
