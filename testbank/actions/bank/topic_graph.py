"""Reading a course's topic graph, and checking a change to it before it is stored."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

from django.utils.text import slugify

import assembly
from testbank.actions.core.validation import translate_engine_errors
from testbank.content import Entry, TopicEntry
from testbank.errors import Invalid
from testbank.formats.files.limits import MAX_TOPICS
from testbank.models import Prerequisite, Topic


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


def overlay_topics(stored: Sequence[TopicEntry], incoming: Sequence[TopicEntry]) -> list[TopicEntry]:
    """Return the topics after `incoming` replace or join those stored. A bad graph is refused."""
    merged = list({topic.id: topic for topic in (*stored, *incoming)}.values())
    if len(merged) > MAX_TOPICS:
        raise Invalid(f"The course would have {len(merged):,} topics; the limit is {MAX_TOPICS:,}.")
    build_graph(merged)
    return merged


def find_changed_topics(stored: Sequence[TopicEntry], incoming: Sequence[TopicEntry]) -> list[TopicEntry]:
    """Return those of `incoming` that are new, or differ from what is stored."""
    known = {(topic.id, topic.name, frozenset(topic.prerequisites)) for topic in stored}
    return [new for new in incoming if (new.id, new.name, frozenset(new.prerequisites)) not in known]
