"""A short quiz on the topics where a class did worst."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User

import assembly
from assembly.blueprint import OBJECTIVES
from assembly.reports import Survey
from testbank.actions.bank.loading import load_bank
from testbank.actions.core.permissions import require_reader
from testbank.actions.papers import assembling, planning, presets
from testbank.actions.results import mastery
from testbank.actions.results.summary import list_item_results
from testbank.errors import Invalid
from testbank.models import ItemResult, Paper

PRESET = presets.PRESETS["focused"]
MOST_TOPICS = 3
FEWEST_QUESTIONS = 3  # a quiz gets shorter, down to this, before it repeats a question to fill up
_TITLE = "Follow-up to "


def request_follow_up(actor: User, paper: Paper) -> Paper:
    """Ask for a quiz on a marked paper's weakest topics.

    It is the actor's own, and the worker assembles it.
    """
    require_reader(actor, paper)
    if not (results := list_item_results(paper)):
        raise Invalid("This paper has no results to follow up. Upload its marks first.")
    if not (keys := list(find_weakest_topics(paper, results))):
        raise Invalid("The bank no longer has a ready question on any topic of this paper.")
    bank, taught = load_bank(paper.course).bank, paper.blueprint.settings.get("scope", ())
    tested = [topic for result in results for topic in _list_current_topics(bank, result)]
    typed: dict[str, Any] = {
        "key_topics": keys,
        "scope": [id for id in (*taught, *tested) if id in bank.graph.position] if taught else [],
        "weights": dict(zip(OBJECTIVES, PRESET.weights, strict=True)),
        "forms": 1,
    }
    typed["rules"] = {"exclude": _choose_exclusions(paper, bank, results, typed)}
    settings, _ = presets.complete_blueprint(paper.course, PRESET, typed, actor)
    seed = planning.pick_unused_seed(actor, paper.course, settings)
    return assembling.request_paper(actor, paper.course, (_TITLE + paper.title)[:200], settings, seed=seed)


def find_weakest_topics(paper: Paper, results: Sequence[ItemResult]) -> dict[str, str]:
    """Return the weakest topic, and up to two more that are below the class's average.

    They are given as names by id, as the course has them today.
    """
    bank = load_bank(paper.course).bank
    stocked = {topic for question in bank.questions for topic in question.topics}
    ranked = mastery.measure_mastery(lambda result: _list_current_topics(bank, result), results)
    ranked = [topic for topic in ranked if topic.id in stocked][:MOST_TOPICS]
    average = mastery.compute_share_earned(results)
    weak = [topic for topic in ranked if topic.share < average] or ranked[:1]
    return {topic.id: bank.graph.name(topic.id) for topic in weak}


def _list_current_topics(bank: assembly.Bank, result: ItemResult) -> list[str]:
    """Return a question's topics that the course still has.

    A merged topic is found in the question's newest labels, and a deleted one drops out.
    """
    version = result.item.version
    topics = version.labels.topics
    if any(id not in bank.graph.position for id in topics):
        topics += version.question.version.labels.topics
    return [id for id in dict.fromkeys(topics) if id in bank.graph.position]


def _choose_exclusions(
    paper: Paper, bank: assembly.Bank, results: Sequence[ItemResult], typed: dict[str, Any]
) -> list[str]:
    """Return the paper's questions, less those that the quiz cannot do without.

    The worst answered are let back in first, and one with a suspect key only as a last resort.
    """
    ranked = sorted(results, key=lambda result: (result.suspect_key, result.p_value))
    sat = [result.item.version.question.slug for result in ranked]
    unsat = paper.items.filter(form=paper.picked - 1) if paper.picked else paper.items.all()
    ids = dict.fromkeys([*sat, *unsat.values_list("version__question__slug", flat=True)])
    avoided = [id for id in ids if id in bank.position]

    def survey_rest() -> Survey:
        return planning.survey_bank(
            paper.course, typed | {"length": 1, "difficulty": 1, "rules": {"exclude": avoided}}
        )

    fresh = survey_rest()["topic_counts"]
    for topic in typed["key_topics"]:
        on_it = [id for id in avoided if bank.questions[bank.position[id]].topics[0] == topic]
        if on_it and topic not in fresh:
            avoided.remove(on_it[0])
    while avoided and survey_rest()["eligible"] < FEWEST_QUESTIONS:
        del avoided[0]
    return avoided
