"""Working out what merging or deleting a topic would do. Nothing here writes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from django.db.models import Count, QuerySet

from testbank.actions.bank.blueprint_tables import get_table
from testbank.actions.bank.topic_graph import build_graph, load_topics
from testbank.actions.core.actors import Actor, get_account
from testbank.content import TopicEntry
from testbank.errors import Invalid
from testbank.models import Blueprint, Paper, Proposal, Question, Topic

Link = tuple[str, str]  # the names of a prerequisite and of the topic that needs it


@dataclass(frozen=True)
class RemovalEffect:
    """What merging or deleting a topic changes."""

    questions: int  # each gets a new version
    no_longer_ready: int
    links_removed: list[Link]
    links_added: list[Link]
    proposals: int
    blueprints: int  # saved ones, which are rewritten
    papers: int  # which asked for the topic, and stay as they are


def preview_removal(
    reader: Actor, topic: Topic, into: Topic | None = None, keep_paths: bool = True
) -> RemovalEffect:
    """Return the effect of merging the topic `into` another, or else of deleting it.

    It refuses whatever the change itself would.

    It counts only the papers and blueprints that the reader may see, or it would tell what an exam is about.
    """
    before = load_topics(topic.course_id)
    old, new = _list_links(before), _list_links(build_graph_without(before, topic, into, keep_paths))
    names = {entry.id: entry.name for entry in before}
    blueprints = list_affected_blueprints(topic)
    account = get_account(reader)
    seen = Paper.objects.visible_to(account) if account else Paper.objects.none()
    return RemovalEffect(
        questions=topic.tags.count(),
        no_longer_ready=0 if into else list_left_without_topic(topic).count(),
        links_removed=sorted((names[start], names[end]) for start, end in old - new),
        links_added=sorted((names[start], names[end]) for start, end in new - old),
        proposals=len(list_affected_proposals(topic)),
        blueprints=sum(
            is_saved_blueprint(one) for one in blueprints if account is None or one.owner_id == account.pk
        ),
        papers=seen.filter(blueprint__in=blueprints).count(),
    )


def list_left_without_topic(topic: Topic) -> QuerySet[Question]:
    """Return the ready questions whose only topic this is."""
    ready = Question.objects.filter(pk__in=topic.tags.values("question"), status=Question.Status.READY)
    return ready.alias(topics=Count("tags")).filter(topics=1).order_by("pk")


def build_graph_without(
    topics: Sequence[TopicEntry], topic: Topic, into: Topic | None, keep_paths: bool
) -> list[TopicEntry]:
    """Return the topics as they would stand after the removal. A merge that makes a cycle is refused."""
    needs = {entry.id: entry.prerequisites for entry in topics}
    own = needs.pop(topic.slug, ())
    heirs = own if keep_paths else ()
    if into:
        if into.course_id != topic.course_id or into.slug not in needs:
            raise Invalid({"into": "Choose another topic of this course to merge it into."})
        heirs = (into.slug,)
        needs[into.slug] += own
    after = [
        replace(entry, prerequisites=tuple(id for id in replace_id(ids, topic.slug, heirs) if id != entry.id))
        for entry in topics
        if (ids := needs.get(entry.id)) is not None
    ]
    try:
        build_graph(after)
    except Invalid as cycle:
        refusal = f"“{topic}” cannot be merged into “{into}”, as other topics stand between them."
        raise Invalid({"into": f"{refusal} {cycle.sentences}"}) from None
    return after


def replace_id(ids: Iterable[str], gone: str, heirs: Sequence[str]) -> tuple[str, ...]:
    """Return the ids with `heirs` in place of `gone`, and no repeats."""
    return tuple(dict.fromkeys(new for id in ids for new in (heirs if id == gone else [id])))


def list_affected_proposals(topic: Topic) -> list[Proposal]:
    """Return the proposals that name the topic, or whose question has it."""
    proposals = Proposal.objects.filter(question__course=topic.course_id)
    return [
        proposal
        for proposal in proposals.select_related("base", "question__current")
        if topic.slug in (*proposal.labels.topics, *proposal.question.version.labels.topics)
    ]


def list_affected_blueprints(topic: Topic) -> list[Blueprint]:
    """Return the blueprints that have the topic as a key topic, in their scope or in their table.

    A table also names it by a unit that has no other topic.
    """
    alone = not topic.course.topics.filter(unit=topic.unit).exclude(pk=topic.pk).exists()
    return [
        blueprint
        for blueprint in topic.course.blueprints.iterator()
        if any(topic.slug in blueprint.settings.get(field, ()) for field in ("key_topics", "scope"))
        or any(
            topic.slug in row.get("topics", ()) or (alone and topic.unit in row.get("units", ()))
            for row in get_table(blueprint.settings)
        )
    ]


def is_saved_blueprint(blueprint: Blueprint) -> bool:
    """Tell whether a blueprint is kept for use, and not only as the record of what a paper asked for."""
    return bool(blueprint.name) or not blueprint.papers.exists()


def _list_links(topics: Sequence[TopicEntry]) -> set[tuple[str, str]]:
    return {(required, topic.id) for topic in topics for required in topic.prerequisites}
