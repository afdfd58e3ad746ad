"""Copying a whole course, or some of its questions into another. The original is only read."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet

from testbank.actions.bank.courses import create_course, set_difficulty_source
from testbank.actions.bank.image_lookup import load_images_in
from testbank.actions.bank.images import store_images
from testbank.actions.bank.passage_versions import write_passage
from testbank.actions.bank.question_checks import UNAPPROVED
from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.bank.topics import write_topics
from testbank.actions.bank.versions import NewVersion, get_rendered, write_versions
from testbank.actions.core.locks import change_bank, lock_course
from testbank.actions.core.permissions import is_curator, require_curator, require_member
from testbank.actions.imports.doubts import store_doubts
from testbank.actions.imports.ids import claim_id
from testbank.actions.imports.topic_offers import TopicIndex
from testbank.content import Content, TopicEntry
from testbank.duplicates.exact import compute_signature
from testbank.errors import Invalid
from testbank.models import Course, Question

Status = Question.Status


@dataclass(frozen=True)
class CopyOutcome:
    """What came of copying questions into another course."""

    copied: dict[str, str]  # each copy's id, by its original's
    duplicates: list[str]  # the ids of those that the course already had
    proposed: bool
    new_topics: list[str]  # by name
    missing_topics: list[str]  # by name: those that the copies lost, since only a curator adds topics


@transaction.atomic
def copy_course(actor: User, course: Course, code: str, name: str) -> Course:
    """Make a new course with this one's bank and settings, and the actor as its only member.

    Questions come as they stand, without their history or results. Those that an instructor has written and
    no curator has approved stay behind.
    """
    require_curator(actor, course)
    lock_course(course.pk)
    copy = create_course(actor, code, name, course.description)
    set_difficulty_source(actor, copy, course.difficulty_source)
    questions = course.questions.exclude(drafted_by__isnull=False, status__in=UNAPPROVED)
    with change_bank(copy):
        write_topics(copy, load_topics(course.pk))
        passages = list(course.passages.select_related("current"))
        for passage in passages:
            write_passage(actor, copy, passage.content, passage.version.html)
        store_images(copy, load_images_in(course, (Content(each.version.text) for each in passages)))
        _write_copies(actor, course, copy, {each.slug: each for each in _load_versions(questions)})
    return copy


@transaction.atomic
def copy_questions(actor: User, course: Course, ids: Collection[str], into: Course) -> CopyOutcome:
    """Add copies of these questions to another course, changing none that it has.

    An exact duplicate is left out, and an id that is taken gets a number. Unless the actor curates that
    course, the copies are proposed and no topic is added.
    """
    require_member(actor, course)
    require_member(actor, into)
    if into.pk == course.pk:
        raise Invalid({"into": "Choose another course than the one that the questions are in."})
    for pk in sorted((course.pk, into.pk)):  # in one order, so that two opposite copies cannot deadlock
        lock_course(pk)
    originals = _load_versions(course.questions.filter(slug__in=ids))
    if not originals:
        raise Invalid("Choose at least one question to copy.")
    curating = is_curator(actor, into)
    with change_bank(into):
        fresh = _drop_duplicates(into, originals)
        used = {id for each in fresh for id in each.labels.topics}
        topics = load_topics(course.pk)
        topic_ids = _match_topics(topics, load_topics(into.pk))
        lacking = [topic for topic in topics if topic.id in used and topic.id not in topic_ids]
        if curating:
            topic_ids |= {topic.id: topic.id for topic in lacking}
            write_topics(
                into, [replace(t, prerequisites=_translate_ids(t.prerequisites, topic_ids)) for t in lacking]
            )
        taken, copies = set(into.questions.values_list("slug", flat=True)), {}
        for each in fresh:
            copies[each.slug] = replace(
                each,
                slug=claim_id(each.slug, taken),
                labels=replace(each.labels, topics=_translate_ids(each.labels.topics, topic_ids)),
                status=each.status if curating else Status.PROPOSED,
                drafted_by=None if curating else actor,
            )
        _write_copies(actor, course, into, copies)
    names = [topic.name for topic in lacking]
    return CopyOutcome(
        copied={id: each.slug for id, each in copies.items()},
        duplicates=[each.slug for each in originals if each.slug not in copies],
        proposed=not curating,
        new_topics=names if curating else [],
        missing_topics=[] if curating else names,
    )


def _load_versions(questions: QuerySet[Question]) -> list[NewVersion]:
    """Return the questions as they stand, ready to be written elsewhere. A proposed one becomes a draft."""
    return [
        NewVersion(
            each.slug,
            *each.version.state,
            get_rendered(each.version),
            Status.DRAFT if each.status == Status.PROPOSED else each.status,
            each.category,
            name=each.name,
        )
        for each in questions.select_related("current").iterator()
    ]


def _drop_duplicates(course: Course, versions: Sequence[NewVersion]) -> list[NewVersion]:
    """Return the versions that repeat neither a question of the course nor an earlier one of these."""
    stored = course.questions.values_list("current__content_data", flat=True).iterator()
    seen, fresh = {compute_signature(Content.from_dict(content)) for content in stored}, []
    for each in versions:
        if (signature := compute_signature(each.content)) not in seen:
            seen.add(signature)
            fresh.append(each)
    return fresh


def _match_topics(topics: Sequence[TopicEntry], graph: Sequence[TopicEntry]) -> dict[str, str]:
    """Return the id in `graph` of each topic that it has, by the topic's own id.

    A name counts before an id, since two courses may give an id such as "1" to unlike topics.
    """
    index = TopicIndex(graph)
    matches = {
        topic.id: topic.id
        if index.names.get(topic.id) == topic.name
        else index.find_id(topic.name) or index.find_id(topic.id)
        for topic in topics
    }
    return {id: match for id, match in matches.items() if match}


def _translate_ids(ids: Sequence[str], matches: dict[str, str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(matches[id] for id in ids if id in matches))


def _write_copies(actor: User, source: Course, course: Course, copies: dict[str, NewVersion]) -> None:
    """Store copies, given by their originals' ids, with their images and any notes of what to check."""
    store_images(course, load_images_in(source, (each.content for each in copies.values())))
    write_versions(actor, course, list(copies.values()), "Copied in")
    noted = source.questions.filter(drafted_by=None).exclude(review_note="")
    notes = noted.values_list("slug", "review_note")
    store_doubts(course, {copies[id].slug: note for id, note in notes if id in copies})
