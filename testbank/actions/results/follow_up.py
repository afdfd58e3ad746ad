"""A short quiz on the topics where a class did worst."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User

import assembly
from testbank.actions.bank.loading import load_bank
from testbank.actions.core.checks import require_reader
from testbank.actions.papers import assembling, presets
from testbank.actions.results import mastery
from testbank.actions.results.findings import item_results
from testbank.errors import Invalid
from testbank.models import ItemResult, Paper

PRESET = presets.PRESETS["focused"]
MOST_TOPICS = 3
FEWEST_QUESTIONS = 3  # a quiz gets shorter, down to this, before it repeats a question to fill up
_TITLE = "Follow-up to "


def request_follow_up(actor: User, paper: Paper) -> Paper:
    """The actor's own new paper, which the worker then assembles."""
    require_reader(actor, paper)
    if not (results := item_results(paper)):
        raise Invalid("This paper has no results to follow up. Upload its marks first.")
    if not (keys := list(weakest_topics(paper, results))):
        raise Invalid("The bank no longer has a ready question on any topic of this paper.")
    bank, taught = load_bank(paper.course).bank, paper.blueprint.settings.get("scope", ())
    tested = [topic for result in results for topic in _topics_now(bank, result)]
    typed: dict[str, Any] = {
        "key_topics": keys,
        "scope": [id for id in (*taught, *tested) if id in bank.graph.position] if taught else [],
        "weights": dict(zip(presets.OBJECTIVES, PRESET.weights, strict=True)),
        "forms": 1,
    }
    typed["rules"] = {"exclude": _avoided(paper, bank, results, typed)}
    settings, _ = presets.complete(paper.course, PRESET, typed, actor)
    seed = assembling.unused_seed(actor, paper.course, settings)
    return assembling.request_paper(actor, paper.course, (_TITLE + paper.title)[:200], settings, seed=seed)


def weakest_topics(paper: Paper, results: Sequence[ItemResult]) -> dict[str, str]:
    """Their names by id, as the course has them today: the weakest, and others below the class's average."""
    bank = load_bank(paper.course).bank
    stocked = {topic for question in bank.questions for topic in question.topics}
    ranked = mastery.mastery_by(lambda result: _topics_now(bank, result), results)
    ranked = [topic for topic in ranked if topic.id in stocked][:MOST_TOPICS]
    average = mastery.share_earned(results)
    weak = [topic for topic in ranked if topic.share < average] or ranked[:1]
    return {topic.id: bank.graph.name(topic.id) for topic in weak}


def _topics_now(bank: assembly.Bank, result: ItemResult) -> list[str]:
    """A topic that was merged lives on in the question's newest labels. One that was deleted drops out."""
    version = result.item.version
    topics = version.labels.topics
    if any(id not in bank.graph.position for id in topics):
        topics += version.question.version.labels.topics
    return [id for id in dict.fromkeys(topics) if id in bank.graph.position]


def _avoided(
    paper: Paper, bank: assembly.Bank, results: Sequence[ItemResult], typed: dict[str, Any]
) -> list[str]:
    """The paper's questions, but for those that the quiz cannot do without.

    Those are the worst answered, and a question with a suspect key only as a last resort.
    """
    ranked = sorted(results, key=lambda result: (result.suspect_key, result.p_value))
    sat = [result.item.version.question.slug for result in ranked]
    unsat = paper.items.filter(form=paper.picked - 1) if paper.picked else paper.items.all()
    ids = dict.fromkeys([*sat, *unsat.values_list("version__question__slug", flat=True)])
    avoided = [id for id in ids if id in bank.position]

    def left() -> dict[str, Any]:
        return assembling.survey(
            paper.course, typed | {"length": 1, "difficulty": 1, "rules": {"exclude": avoided}}
        )

    fresh = left()["topic_counts"]
    for topic in typed["key_topics"]:
        on_it = [id for id in avoided if bank.questions[bank.position[id]].topics[0] == topic]
        if on_it and topic not in fresh:
            avoided.remove(on_it[0])
    while avoided and left()["eligible"] < FEWEST_QUESTIONS:
        del avoided[0]
    return avoided
