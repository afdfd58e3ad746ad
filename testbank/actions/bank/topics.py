"""Changes to a course's topic graph."""

import re
from collections.abc import Sequence
from itertools import count

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.text import slugify

from testbank.actions.bank.loading import changing, graph_of, topic_entries
from testbank.actions.core.checks import require_curator, validate
from testbank.content import TopicEntry
from testbank.errors import Invalid
from testbank.models import Course, Prerequisite, Topic

MAX_TOPICS = 2000
_BULLET = re.compile(r"\A[-*•]\s+")


def create_topic(
    actor: User | None, course: Course, name: str, slug: str = "", prerequisites: Sequence[str] = ()
) -> Topic:
    require_curator(actor, course)
    with changing(course):
        taken = set(course.topics.values_list("slug", flat=True))
        if slug in taken:
            raise Invalid({"id": f"The course already has a topic with the id “{slug}”."})
        topic = Topic(course=course, slug=slug or free_slug(name, taken), name=name.strip())
        _save(topic, prerequisites)
    return course.topics.get(slug=topic.slug)


def create_topics(
    actor: User | None, course: Course, lines: Sequence[str], in_order: bool = False
) -> list[Topic]:
    """A topic for each line that names a new one. With `in_order`, it needs that of the line before."""
    require_curator(actor, course)
    with changing(course):
        stored = topic_entries(course.pk)
        ids, taken = {entry.name.casefold(): entry.id for entry in stored}, {entry.id for entry in stored}
        new: list[TopicEntry] = []
        previous: tuple[str, ...] = ()
        for number, line in enumerate(lines, 1):
            if not (name := _BULLET.sub("", " ".join(line.split()))):
                continue
            if name.casefold() not in ids:
                _check_line(number, name, len(taken))
                ids[name.casefold()] = slug = free_slug(name, taken)
                taken.add(slug)
                new.append(TopicEntry(slug, name, previous if in_order else ()))
            previous = (ids[name.casefold()],)
        if not new:
            raise Invalid({"name": "The course has every one of these topics already."})
        write_topics(course, new)
    return list(course.topics.filter(slug__in=[entry.id for entry in new]))


def unused_folders(course: Course) -> list[str]:
    """The innermost folders of unlabelled questions, where no topic has the name."""
    paths = course.questions.filter(labelled=False).exclude(category="").order_by("category")
    names = (path.rpartition(" / ")[2] for path in paths.values_list("category", flat=True).distinct())
    used = {name.casefold() for name in course.topics.values_list("name", flat=True)}
    return list({name.casefold(): name for name in names if name.casefold() not in used}.values())


def require_present(topic: Topic) -> None:
    """Read it as it now stands. Call it inside `changing`."""
    try:
        topic.refresh_from_db(fields=["name"])
    except Topic.DoesNotExist:
        raise Invalid(f"The topic “{topic}” has been deleted in the meantime.") from None


def change_topic(
    actor: User | None, topic: Topic, name: str | None = None, prerequisites: Sequence[str] | None = None
) -> None:
    """Whatever is None stays as it is."""
    require_curator(actor, topic.course)
    with changing(topic.course):
        require_present(topic)
        if name is not None:
            topic.name = name.strip()
        _save(topic, _needs(topic) if prerequisites is None else prerequisites)


def add_prerequisite(actor: User | None, topic: Topic, required: str) -> None:
    with changing(topic.course):
        change_topic(actor, topic, prerequisites=[*_needs(topic), required])


def remove_prerequisite(actor: User | None, topic: Topic, required: str) -> None:
    with changing(topic.course):
        change_topic(actor, topic, prerequisites=[slug for slug in _needs(topic) if slug != required])


def free_slug(name: str, taken: set[str]) -> str:
    stem = slugify(name, allow_unicode=True)[:190] or "topic"
    candidates = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(slug for slug in candidates if slug not in taken)


def merged_topics(stored: Sequence[TopicEntry], incoming: Sequence[TopicEntry]) -> list[TopicEntry]:
    """The graph after `incoming` replace or join what is stored, checked."""
    merged = list({topic.id: topic for topic in (*stored, *incoming)}.values())
    if len(merged) > MAX_TOPICS:
        raise Invalid(f"The course would have {len(merged):,} topics; the limit is {MAX_TOPICS:,}.")
    graph_of(merged)
    return merged


def differing_topics(stored: Sequence[TopicEntry], incoming: Sequence[TopicEntry]) -> list[TopicEntry]:
    known = {(topic.id, topic.name, frozenset(topic.prerequisites)) for topic in stored}
    return [new for new in incoming if (new.id, new.name, frozenset(new.prerequisites)) not in known]


def write_topics(course: Course, entries: Sequence[TopicEntry]) -> None:
    """Store checked topics, each with exactly these prerequisites. Call it inside `changing`."""
    Topic.objects.bulk_create(
        [Topic(course=course, slug=entry.id, name=entry.name) for entry in entries],
        update_conflicts=True,
        unique_fields=["course", "slug"],
        update_fields=["name"],
    )
    ids = dict(course.topics.values_list("slug", "pk"))
    Prerequisite.objects.filter(topic__in=[ids[entry.id] for entry in entries]).delete()
    Prerequisite.objects.bulk_create(
        Prerequisite(topic_id=ids[entry.id], requires_id=ids[required])
        for entry in entries
        for required in dict.fromkeys(entry.prerequisites)
    )


def _check_line(number: int, name: str, topics_so_far: int) -> None:
    if topics_so_far >= MAX_TOPICS:
        raise Invalid({"name": f"Line {number} would pass the limit of {MAX_TOPICS:,} topics in a course."})
    try:
        Topic(name=name).clean_fields(exclude=["course", "slug"])
    except ValidationError as error:
        raise Invalid({"name": f"Line {number}: {error.messages[0]}"}) from None


def _needs(topic: Topic) -> list[str]:
    return list(topic.needs.values_list("requires__slug", flat=True))


def _save(topic: Topic, prerequisites: Sequence[str]) -> None:
    validate(topic)
    stored = topic_entries(topic.course_id)
    known = {topic.slug, *(entry.id for entry in stored)}
    if unknown := [slug for slug in prerequisites if slug not in known]:
        raise Invalid({"prerequisites": f"There is no topic “{unknown[0]}”."})
    entry = TopicEntry(topic.slug, topic.name, tuple(prerequisites))
    merged_topics(stored, [entry])
    write_topics(topic.course, [entry])
