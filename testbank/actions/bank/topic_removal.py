"""Merging and deleting topics."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from testbank.actions.bank.blueprint_tables import get_table, put_table, remove_topic_from_table
from testbank.actions.bank.differences import merge_edits
from testbank.actions.bank.removal_preview import (
    RemovalEffect,
    build_graph_without,
    is_saved_blueprint,
    list_affected_blueprints,
    list_affected_proposals,
    preview_removal,
    replace_id,
)
from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.bank.topics import reload_topic, store_topics
from testbank.actions.bank.versions import (
    BATCH,
    NewVersion,
    get_rendered,
    get_status_after_edit,
    render_question,
    write_versions,
)
from testbank.actions.core.actors import Actor
from testbank.actions.core.locks import change_bank
from testbank.actions.core.permissions import require_curator
from testbank.content import TopicEntry
from testbank.models import Proposal, Question, Suggestion, Topic


def merge_topics(actor: Actor, topic: Topic, into: Topic) -> RemovalEffect:
    """Merge a topic into another.

    `into` takes its questions, its links, and its place in proposals, suggestions and saved blueprints.
    """
    return _remove_topic(actor, topic, into, keep_paths=False)


def delete_topic(actor: Actor, topic: Topic, keep_paths: bool = True) -> RemovalEffect:
    """Delete a topic. With `keep_paths`, whatever needed it needs its prerequisites instead."""
    return _remove_topic(actor, topic, None, keep_paths)


def _remove_topic(actor: Actor, topic: Topic, into: Topic | None, keep_paths: bool) -> RemovalEffect:
    course = topic.course
    require_curator(actor, course)
    with change_bank(course):
        for row in filter(None, (topic, into)):
            reload_topic(row)
        effect = preview_removal(actor, topic, into, keep_paths)
        before = load_topics(course.pk)
        heirs = [into.slug] if into else []
        needs = next(entry.prerequisites for entry in before if entry.id == topic.slug)
        proposals = list_affected_proposals(topic)
        _relabel_questions(actor, topic, heirs)
        for proposal in proposals:
            _rebase_proposal(proposal, topic, heirs)
        _rerank_suggestions(topic, heirs)
        # This goes first: if the topic's unit ends with it, tables then name the topic in the unit's place.
        store_topics(course, build_graph_without(before, topic, into, keep_paths))
        # Having taught a topic means having taught what it needs.
        _rewrite_blueprints(topic, before, key_topics=heirs, scope=heirs or needs)
    return effect


def _relabel_questions(actor: Actor, topic: Topic, heirs: Sequence[str]) -> None:
    keys = list(topic.tags.values_list("question", flat=True))
    for start in range(0, len(keys), BATCH):
        new_versions = []
        for question in Question.objects.filter(pk__in=keys[start : start + BATCH]).select_related("current"):
            version, status = question.version, get_status_after_edit(question)
            labels = replace(version.labels, topics=replace_id(version.labels.topics, topic.slug, heirs))
            new_versions.append(
                NewVersion(question.slug, version.content, labels, get_rendered(version), status)
            )
        write_versions(actor, topic.course, new_versions, f"Took the topic “{topic}” off")


def _rebase_proposal(proposal: Proposal, topic: Topic, heirs: Sequence[str]) -> None:
    """Base a proposal on the relabelled question, so that the relabelling does not look like a rival edit.

    `proposal` was read before the relabelling. One that already clashed with an edit keeps its base.
    """
    (content, labels), clashes = merge_edits(
        proposal.base.state, proposal.state, proposal.question.version.state
    )
    current = Question.objects.get(pk=proposal.question_id).version
    if clashes:
        labels = proposal.labels
    else:
        proposal.base = current
        if content != proposal.content:
            rendered = render_question(topic.course, content)
            proposal.content_data, proposal.warnings = content.to_dict(), list(rendered.warnings)
            proposal.html, proposal.key_html = rendered.question, rendered.key
            proposal.passage_html = rendered.passage
    # With its only topic deleted it takes the question's, so that the rest can still be approved.
    topics = replace_id(labels.topics, topic.slug, heirs) or (current.labels.topics if labels.topics else ())
    proposal.labels_data = replace(labels, topics=topics).to_dict()
    proposal.save()


def _rerank_suggestions(topic: Topic, heirs: Sequence[str]) -> None:
    """Add the topic's chance to that of its heir. With no heir, the next likeliest topic moves up."""
    changed = []
    for suggestion in Suggestion.objects.filter(question__course=topic.course_id).only("ranking").iterator():
        if topic.slug not in dict(suggestion.ranking):
            continue
        chances: dict[str, float] = defaultdict(float)
        for id, chance in suggestion.ranking:
            for new in replace_id([id], topic.slug, heirs):
                chances[new] = min(round(chances[new] + chance, 3), 1)
        suggestion.ranking = sorted(chances.items(), key=lambda pair: -pair[1])
        suggestion.topic, suggestion.confidence = next(iter(suggestion.ranking), ("", 0.0))
        changed.append(suggestion)
    Suggestion.objects.bulk_update(changed, ["topic", "confidence", "ranking"], BATCH)


def _rewrite_blueprints(topic: Topic, before: Sequence[TopicEntry], **heirs: Sequence[str]) -> None:
    heir = next(iter(heirs["key_topics"]), None)
    for blueprint in filter(is_saved_blueprint, list_affected_blueprints(topic)):
        settings = blueprint.settings
        if blueprint.papers.exists():
            record = topic.course.blueprints.create(owner_id=blueprint.owner_id, settings=settings)
            blueprint.papers.update(blueprint=record)
        changed = {
            field: replace_id(settings.get(field, ()), topic.slug, ids) for field, ids in heirs.items()
        }
        table = remove_topic_from_table(get_table(settings), before, topic.slug, heir)
        blueprint.settings = put_table(settings | changed, table)
        blueprint.save(update_fields=["settings"])
