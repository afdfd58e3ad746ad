"""What a set of topics and questions would change in a course, and making that change."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from testbank.actions.bank.images import store_images
from testbank.actions.bank.loading import changing, check_tags, topic_entries
from testbank.actions.bank.topics import differing_topics, merged_topics, write_topics
from testbank.actions.bank.versions import Revision, check_room, write_revisions
from testbank.actions.core.checks import require_curator, validate
from testbank.content import Entry, Labels, TopicEntry
from testbank.models import Course, Question
from testbank.printing import Rendered, render_html

TYPESET_BATCH = 1000


@dataclass(frozen=True)
class Plan:
    topics: list[TopicEntry]
    entries: list[Entry]  # those that are new or differ, each with an id
    new_ids: set[str]
    summary: dict[str, Any]


def with_ids(entries: Sequence[Entry]) -> list[Entry]:
    """An entry with no id gets one from its content, so that the same file gives the same ids."""
    named = (
        entry if entry.id else replace(entry, id=f"q-{entry.content.fingerprint[:10]}") for entry in entries
    )
    first: dict[str, Entry] = {}
    for entry in named:
        first.setdefault(entry.id, entry)
    return list(first.values())


def plan_merge(course: Course, topics: Sequence[TopicEntry], entries: Sequence[Entry]) -> Plan:
    """Checks everything and writes nothing. The course need not be saved yet."""
    stored_topics = topic_entries(course.pk) if course.pk else []
    all_topics = merged_topics(stored_topics, topics)
    check_tags(entries, all_topics)
    columns = ("slug", "fingerprint", "current__labels_data")
    rows = Question.objects.filter(course=course.pk).values_list(*columns) if course.pk else []
    stored = {slug: (fingerprint, Labels.from_dict(labels)) for slug, fingerprint, labels in rows}
    fingerprints = {fingerprint for fingerprint, _ in stored.values()}
    candidates = [entry for entry in entries if entry.id or entry.content.fingerprint not in fingerprints]
    differing = [
        entry
        for entry in with_ids(candidates)
        if entry.id not in stored or stored[entry.id] != (entry.content.fingerprint, entry.labels)
    ]
    new_ids = {entry.id for entry in differing} - stored.keys()
    check_room(len(stored) + len(new_ids))
    changed_topics = differing_topics(stored_topics, topics)
    new_topics = len(all_topics) - len(stored_topics)
    summary = {
        "new_topics": new_topics,
        "changed_topics": len(changed_topics) - new_topics,
        "new_questions": len(new_ids),
        "changed_questions": len(differing) - len(new_ids),
        "unchanged_questions": len(entries) - len(differing),
        "unlabelled_questions": sum(not entry.labels.complete for entry in differing),
    }
    return Plan(changed_topics, differing, new_ids, summary)


def typeset(
    entries: Sequence[Entry], progress: Callable[[float, str], None] = lambda fraction, message: None
) -> dict[str, Rendered]:
    rendered: list[Rendered] = []
    for start in range(0, len(entries), TYPESET_BATCH):
        progress(start / len(entries), f"Typesetting question {start + 1:,} of {len(entries):,}")
        rendered += render_html([entry.content for entry in entries[start : start + TYPESET_BATCH]])
    return {entry.id: html for entry, html in zip(entries, rendered, strict=True)}


def merge(
    actor: User | None,
    course: Course,
    topics: Sequence[TopicEntry],
    entries: Sequence[Entry],
    rendered: Mapping[str, Rendered],
) -> dict[str, Any]:
    """All or nothing. It plans again under the lock, since the course may have changed since a preview."""
    require_curator(actor, course)
    with changing(course):
        plan = plan_merge(course, topics, entries)
        write_topics(course, plan.topics)
        revisions = [
            Revision(entry.id, entry.content, entry.labels, rendered[entry.id]) for entry in plan.entries
        ]
        write_revisions(actor, course, revisions, "Imported")
    return plan.summary


def import_course(
    code: str,
    topics: Sequence[TopicEntry],
    entries: Sequence[Entry],
    name: str = "",
    description: str = "",
    images: Mapping[str, bytes] | None = None,
) -> tuple[Course, dict[str, Any]]:
    """Create or update a course, as the operator. The summary also lists `warnings`."""
    course = Course.objects.filter(code=code).first() or Course(code=code, name=code)
    course.name, course.description = name or course.name, description or course.description
    validate(course)
    plan = plan_merge(course, topics, entries)
    rendered = typeset(plan.entries)
    with transaction.atomic():
        course.save()
        store_images(course, images or {})
        merge(None, course, plan.topics, plan.entries, rendered)
    warnings = [f"{entry.where}: {text}" for entry in entries for text in entry.warnings]
    warnings += [f"{entry.where}: {text}" for entry in plan.entries for text in rendered[entry.id].warnings]
    return course, plan.summary | {"warnings": warnings}
