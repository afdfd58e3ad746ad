"""Changes to a course's topic graph."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError

from testbank.actions.bank.blueprint_tables import rewrite_lost_units
from testbank.actions.bank.topic_graph import (
    check_topics,
    gather_units,
    load_topics,
    overlay_topics,
    pick_topic_id,
    place_topics,
)
from testbank.actions.core.actors import Actor
from testbank.actions.core.locks import change_bank
from testbank.actions.core.permissions import require_curator
from testbank.actions.core.validation import validate_row
from testbank.content import TopicEntry
from testbank.errors import Invalid
from testbank.models import Course, Prerequisite, Topic


def create_topic(
    actor: Actor, course: Course, name: str, slug: str = "", prerequisites: Sequence[str] = (), unit: str = ""
) -> Topic:
    """Add a topic at the end of its unit, or of the course. With no `slug`, its id is made from its name."""
    require_curator(actor, course)
    with change_bank(course):
        taken = set(course.topics.values_list("slug", flat=True))
        if slug in taken:
            raise Invalid({"id": f"The course already has a topic with the id “{slug}”."})
        topic = Topic(course=course, slug=slug or pick_topic_id(name, taken), name=name.strip(), unit=unit)
        _save_topic(topic, prerequisites)
    return course.topics.get(slug=topic.slug)


def reload_topic(topic: Topic) -> None:
    """Read the topic again inside `change_bank`, and refuse if it has been deleted."""
    try:
        topic.refresh_from_db(fields=["name", "unit"])
    except Topic.DoesNotExist:
        raise Invalid(f"The topic “{topic}” has been deleted in the meantime.") from None


def change_topic(
    actor: Actor,
    topic: Topic,
    name: str | None = None,
    prerequisites: Sequence[str] | None = None,
    unit: str | None = None,
) -> None:
    """Change a topic's name, prerequisites or unit. Whatever is None stays as it is."""
    require_curator(actor, topic.course)
    with change_bank(topic.course):
        reload_topic(topic)
        if name is not None:
            topic.name = name.strip()
        if unit is not None:
            topic.unit = unit
        _save_topic(topic, _list_prerequisites(topic) if prerequisites is None else prerequisites)


def add_prerequisite(actor: Actor, topic: Topic, required: str) -> None:
    """Make the topic need the one whose id is `required`. A cycle is refused."""
    with change_bank(topic.course):
        change_topic(actor, topic, prerequisites=[*_list_prerequisites(topic), required])


def remove_prerequisite(actor: Actor, topic: Topic, required: str) -> None:
    """Make the topic no longer need the one whose id is `required`."""
    with change_bank(topic.course):
        change_topic(
            actor, topic, prerequisites=[slug for slug in _list_prerequisites(topic) if slug != required]
        )


def save_prerequisite(
    actor: Actor, topic: Topic, requires: Topic, replacing: Prerequisite | None = None
) -> Prerequisite:
    """Add a link to the graph, in place of the one that it is `replacing`. A link that exists is refused."""
    require_curator(actor, topic.course)
    if topic.course_id != requires.course_id:
        raise Invalid({"requires": "A prerequisite must be a topic of the same course."})
    with change_bank(topic.course):
        if replacing:
            remove_prerequisite(actor, replacing.topic, replacing.requires.slug)
        if topic.needs.filter(requires=requires).exists():
            raise Invalid({"requires": "The topic already has this prerequisite."})
        add_prerequisite(actor, topic, requires.slug)
    return topic.needs.get(requires=requires)


def write_topics(course: Course, entries: Sequence[TopicEntry]) -> None:
    """Store a file's topics, as `overlay_topics` lays them over the course's. Call it in `change_bank`."""
    if entries:
        store_topics(course, overlay_topics(load_topics(course.pk), entries))


def store_topics(course: Course, topics: Sequence[TopicEntry]) -> None:
    """Make these checked topics the course's, in this order, and delete any other.

    Blueprints' tables follow a unit that is renamed or ends. Call it inside `change_bank`.
    """
    stored = {entry.id: entry for entry in load_topics(course.pk)}
    rows = set(course.topics.values_list("slug", "name", "unit", "position"))
    Topic.objects.bulk_create(
        [
            Topic(course=course, slug=entry.id, name=entry.name, unit=entry.unit, position=position)
            for position, entry in enumerate(gather_units(topics), 1)
            if (entry.id, entry.name, entry.unit, position) not in rows
        ],
        update_conflicts=True,
        unique_fields=["course", "slug"],
        update_fields=["name", "unit", "position"],
    )
    ids = dict(course.topics.values_list("slug", "pk"))
    relinked = [
        entry
        for entry in topics
        if entry.id not in stored or entry.prerequisites != stored[entry.id].prerequisites
    ]
    Prerequisite.objects.filter(topic__in=[ids[entry.id] for entry in relinked]).delete()
    Prerequisite.objects.bulk_create(
        Prerequisite(topic_id=ids[entry.id], requires_id=ids[required])
        for entry in relinked
        for required in dict.fromkeys(entry.prerequisites)
    )
    course.topics.filter(slug__in=stored.keys() - {entry.id for entry in topics}).delete()
    rewrite_lost_units(course, list(stored.values()), topics)


def spell_unit(typed: str, topics: Sequence[TopicEntry], field: str = "unit") -> str:
    """Return a unit's name as these topics have it, in any case, or else as typed. A bad name is refused."""
    units = dict.fromkeys(topic.unit for topic in topics)
    if typed in units:
        return typed
    name = " ".join(typed.split())
    try:
        Topic(unit=name).clean_fields(exclude=["course", "slug", "name"])
    except ValidationError as error:
        raise Invalid({field: error.messages[0]}) from None
    return next((unit for unit in units if unit.casefold() == name.casefold()), name)


def _list_prerequisites(topic: Topic) -> list[str]:
    return list(topic.needs.values_list("requires__slug", flat=True))


def _save_topic(topic: Topic, prerequisites: Sequence[str]) -> None:
    stored = load_topics(topic.course_id)
    topic.unit = spell_unit(topic.unit, [entry for entry in stored if entry.id != topic.slug])
    validate_row(topic)
    known = {topic.slug, *(entry.id for entry in stored)}
    if unknown := [slug for slug in prerequisites if slug not in known]:
        raise Invalid({"prerequisites": f"There is no topic “{unknown[0]}”."})
    topics = place_topics(stored, [TopicEntry(topic.slug, topic.name, tuple(prerequisites), unit=topic.unit)])
    check_topics(topics)
    store_topics(topic.course, topics)
