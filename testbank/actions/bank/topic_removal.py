"""Merging and deleting topics, and telling beforehand what either would do."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from django.contrib.auth.models import User
from django.db.models import Count, QuerySet

from testbank.actions.bank.differences import combine
from testbank.actions.bank.loading import changing, graph_of, topic_entries
from testbank.actions.bank.questions import render_question, status_after_edit
from testbank.actions.bank.topics import differing_topics, require_present, write_topics
from testbank.actions.bank.versions import BATCH, Revision, rendered_of, write_revisions
from testbank.actions.core.checks import require_curator
from testbank.content import TopicEntry
from testbank.errors import Invalid
from testbank.models import Blueprint, Paper, Proposal, Question, Suggestion, Topic

Link = tuple[str, str]  # the names of a prerequisite and of the topic that needs it


@dataclass(frozen=True)
class Effect:
    questions: int  # each gets a new version
    no_longer_ready: int
    links_removed: list[Link]
    links_added: list[Link]
    proposals: int
    blueprints: int  # saved ones, which are rewritten
    papers: int  # which asked for the topic, and stay as they are


def effect_of_removing(
    topic: Topic, into: Topic | None = None, keep_paths: bool = True, reader: User | None = None
) -> Effect:
    """Of merging it `into` another, or else of deleting it. Refuses whatever the change itself would.

    It counts only papers and blueprints that the reader may see, or it would tell what an exam is about.
    """
    before = topic_entries(topic.course_id)
    old, new = _links(before), _links(_graph_without(before, topic, into, keep_paths))
    names = {entry.id: entry.name for entry in before}
    blueprints = _blueprints(topic)
    seen = Paper.objects.visible_to(reader) if reader else Paper.objects.none()
    return Effect(
        questions=topic.tags.count(),
        no_longer_ready=0 if into else left_without_a_topic(topic).count(),
        links_removed=sorted((names[start], names[end]) for start, end in old - new),
        links_added=sorted((names[start], names[end]) for start, end in new - old),
        proposals=len(_proposals(topic)),
        blueprints=sum(_is_saved(one) for one in blueprints if reader is None or one.owner_id == reader.pk),
        papers=seen.filter(blueprint__in=blueprints).count(),
    )


def left_without_a_topic(topic: Topic) -> QuerySet[Question]:
    """The ready questions whose only topic it is."""
    ready = Question.objects.filter(pk__in=topic.tags.values("question"), status=Question.Status.READY)
    return ready.alias(topics=Count("tags")).filter(topics=1).order_by("pk")


def merge_topics(actor: User | None, topic: Topic, into: Topic) -> Effect:
    """`into` takes the topic's questions, links, and place in proposals, suggestions and saved blueprints."""
    return _remove(actor, topic, into, keep_paths=False)


def delete_topic(actor: User | None, topic: Topic, keep_paths: bool = True) -> Effect:
    """With `keep_paths`, whatever needed the topic needs its prerequisites instead."""
    return _remove(actor, topic, None, keep_paths)


def _remove(actor: User | None, topic: Topic, into: Topic | None, keep_paths: bool) -> Effect:
    course = topic.course
    require_curator(actor, course)
    with changing(course):
        for row in filter(None, (topic, into)):
            require_present(row)
        effect = effect_of_removing(topic, into, keep_paths, actor)
        before = topic_entries(course.pk)
        heirs = [into.slug] if into else []
        needs = next(entry.prerequisites for entry in before if entry.id == topic.slug)
        proposals = _proposals(topic)
        _relabel(actor, topic, heirs)
        for proposal in proposals:
            _carry_over(proposal, topic, heirs)
        _rerank_suggestions(topic, heirs)
        # Having taught a topic means having taught what it needs.
        _rewrite_blueprints(topic, key_topics=heirs, scope=heirs or needs)
        write_topics(course, differing_topics(before, _graph_without(before, topic, into, keep_paths)))
        course.topics.filter(pk=topic.pk).delete()
    return effect


def _graph_without(
    topics: Sequence[TopicEntry], topic: Topic, into: Topic | None, keep_paths: bool
) -> list[TopicEntry]:
    needs = {entry.id: entry.prerequisites for entry in topics}
    own = needs.pop(topic.slug, ())
    heirs = own if keep_paths else ()
    if into:
        if into.course_id != topic.course_id or into.slug not in needs:
            raise Invalid({"into": "Choose another topic of this course to merge it into."})
        heirs = (into.slug,)
        needs[into.slug] += own
    after = [
        replace(entry, prerequisites=tuple(id for id in _swapped(ids, topic.slug, heirs) if id != entry.id))
        for entry in topics
        if (ids := needs.get(entry.id)) is not None
    ]
    try:
        graph_of(after)
    except Invalid as cycle:
        spelled_out = " ".join(text for texts in cycle.errors.values() for text in texts)
        words = f"“{topic}” cannot be merged into “{into}”, as other topics stand between them. {spelled_out}"
        raise Invalid({"into": words}) from None
    return after


def _swapped(ids: Iterable[str], gone: str, heirs: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(new for id in ids for new in (heirs if id == gone else [id])))


def _links(topics: Sequence[TopicEntry]) -> set[tuple[str, str]]:
    return {(required, topic.id) for topic in topics for required in topic.prerequisites}


def _proposals(topic: Topic) -> list[Proposal]:
    """Those that name the topic, or whose question has it."""
    proposals = Proposal.objects.filter(question__course=topic.course_id)
    return [
        proposal
        for proposal in proposals.select_related("base", "question__current")
        if topic.slug in (*proposal.labels.topics, *proposal.question.version.labels.topics)
    ]


def _relabel(actor: User | None, topic: Topic, heirs: Sequence[str]) -> None:
    keys = list(topic.tags.values_list("question", flat=True))
    for start in range(0, len(keys), BATCH):
        revisions = []
        for question in Question.objects.filter(pk__in=keys[start : start + BATCH]).select_related("current"):
            version, status = question.version, status_after_edit(question)
            labels = replace(version.labels, topics=_swapped(version.labels.topics, topic.slug, heirs))
            revisions.append(Revision(question.slug, version.content, labels, rendered_of(version), status))
        write_revisions(actor, topic.course, revisions, f"Took the topic “{topic}” off")


def _carry_over(proposal: Proposal, topic: Topic, heirs: Sequence[str]) -> None:
    """Base it on the relabelled question, or the relabelling would look like somebody's rival edit.

    `proposal` was read before the relabelling. One that clashed with an edit even then keeps its base.
    """
    (content, labels), clashes = combine(proposal.base.state, proposal.state, proposal.question.version.state)
    current = Question.objects.get(pk=proposal.question_id).version
    if clashes:
        labels = proposal.labels
    else:
        proposal.base = current
        if content != proposal.content:
            rendered = render_question(topic.course, content)
            proposal.content_data, proposal.warnings = content.to_dict(), list(rendered.warnings)
            proposal.html, proposal.key_html = rendered.question, rendered.key
    # With its only topic deleted it takes the question's, so that the rest can still be approved.
    topics = _swapped(labels.topics, topic.slug, heirs) or (current.labels.topics if labels.topics else ())
    proposal.labels_data = replace(labels, topics=topics).to_dict()
    proposal.save()


def _rerank_suggestions(topic: Topic, heirs: Sequence[str]) -> None:
    """An heir gains the topic's chance. With none, the next likeliest topic moves up."""
    changed = []
    for suggestion in Suggestion.objects.filter(question__course=topic.course_id).only("ranking").iterator():
        if topic.slug not in dict(suggestion.ranking):
            continue
        chances: dict[str, float] = defaultdict(float)
        for id, chance in suggestion.ranking:
            for new in _swapped([id], topic.slug, heirs):
                chances[new] = min(round(chances[new] + chance, 3), 1)
        suggestion.ranking = sorted(chances.items(), key=lambda pair: -pair[1])
        suggestion.topic, suggestion.confidence = next(iter(suggestion.ranking), ("", 0.0))
        changed.append(suggestion)
    Suggestion.objects.bulk_update(changed, ["topic", "confidence", "ranking"], BATCH)


def _blueprints(topic: Topic) -> list[Blueprint]:
    return [
        blueprint
        for blueprint in topic.course.blueprints.iterator()
        if any(topic.slug in blueprint.settings.get(field, ()) for field in ("key_topics", "scope"))
    ]


def _is_saved(blueprint: Blueprint) -> bool:
    """Whether it is kept for use, and not only as the record of what a paper asked for."""
    return bool(blueprint.name) or not blueprint.papers.exists()


def _rewrite_blueprints(topic: Topic, **heirs: Sequence[str]) -> None:
    for blueprint in filter(_is_saved, _blueprints(topic)):
        settings = blueprint.settings
        if blueprint.papers.exists():
            record = topic.course.blueprints.create(owner_id=blueprint.owner_id, settings=settings)
            blueprint.papers.update(blueprint=record)
        changed = {field: _swapped(settings.get(field, ()), topic.slug, ids) for field, ids in heirs.items()}
        blueprint.settings = settings | changed
        blueprint.save(update_fields=["settings"])
