"""The kinds of paper, and the values that they suggest for whatever an instructor leaves blank."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil
from typing import Any

from django.contrib.auth.models import User

from assembly.reports import Survey
from testbank.actions.bank.loading import load_bank
from testbank.actions.papers import planning
from testbank.models import Course


@dataclass(frozen=True)
class Preset:
    """A kind of paper, such as a quiz or a final."""

    name: str
    purpose: str
    weights: tuple[int, int, int, int]  # in the order of OBJECTIVES
    length: int
    key_share: float  # of the paper, kept for the key topics together
    topic_share: float  # of the paper, the most that one topic takes


PRESETS = {
    "balanced": Preset("Balanced", "A bit of everything", (25, 25, 25, 25), 10, 0.4, 0.2),
    "quiz": Preset("Quiz", "Leans to the key topics", (40, 20, 20, 20), 8, 0.5, 0.25),
    "focused": Preset("Focused quiz", "Stays close to the key topics", (40, 10, 10, 40), 6, 0.67, 0.34),
    "final": Preset("Final", "Covers as much as it can", (10, 40, 25, 25), 20, 0.25, 0.1),
}


def complete_blueprint(
    course: Course, preset: Preset, typed: Mapping[str, Any], reader: User | None = None
) -> tuple[dict[str, Any], Survey]:
    """Fill in a partial blueprint with values that the bank can meet. Returns it with the bank's survey."""
    settings = {"length": preset.length, "difficulty": 0.5, **typed}
    survey = planning.survey_bank(course, settings, reader)
    if "length" not in typed and 0 < survey["eligible"] < preset.length:
        settings["length"] = survey["eligible"]
        survey = planning.survey_bank(course, settings, reader)
    if "difficulty" not in typed and survey["typical_difficulty"]:
        low, high = survey["difficulty_range"] or (0, 1)
        settings["difficulty"] = max(0.01, round(min(max(survey["typical_difficulty"], low), high), 2))
    # Each form needs questions of its own; one will do where they have to share.
    supply = {topic: max(1, count // settings["forms"]) for topic, count in survey["topic_counts"].items()}
    wanted = {"avoid_similar": True} | _suggest_topic_rules(preset, settings, supply)
    settings["rules"] = _loosen_rules(course, settings, wanted, reader)
    return settings, survey


def _loosen_rules(
    course: Course, settings: dict[str, Any], wanted: dict[str, Any], reader: User | None
) -> dict[str, Any]:
    """Return the suggested rules, loosened until a paper exists.

    What the instructor typed is never touched.
    """
    bank, typed, most = load_bank(course, reader).bank, settings["rules"], wanted["max_per_topic"]

    def possible(rules: dict[str, Any]) -> bool:
        return planning.is_possible(bank, settings | {"rules": rules})

    # If the typed rules clash by themselves, loosening ours would gain nothing.
    if possible(wanted) or not possible(typed):
        return wanted
    fewer = min(wanted["min_per_key_topic"], 1)
    looser = [
        {"max_per_topic": most and min(most + 1, settings["length"])},
        {"max_per_topic": most and min(2 * most + 1, settings["length"]), "min_per_key_topic": fewer},
        {"max_per_topic": settings["length"], "min_per_key_topic": fewer},
        {"avoid_similar": False},
        {"max_per_topic": settings["length"], "min_per_key_topic": 0},
        {"max_per_topic": settings["length"], "min_per_key_topic": fewer, "avoid_similar": False},
    ]
    off = {"max_per_topic": None, "min_per_key_topic": 0, "avoid_similar": False}
    return next(filter(possible, (wanted | change | typed for change in looser)), off | typed)


def _suggest_topic_rules(
    preset: Preset, settings: Mapping[str, Any], counts: Mapping[str, int]
) -> dict[str, Any]:
    rules, length, keys = dict(settings["rules"]), settings["length"], settings["key_topics"]
    if rules.get("min_per_key_topic") is None:
        wanted = max(1, round(preset.key_share * length / len(keys))) if keys else 0
        supplies = [counts.get(key, 0) for key in keys]
        room = [length // max(len(keys), 1), rules.get("max_per_topic") or length]
        rules["min_per_key_topic"] = min(wanted, *supplies, *room)
    if "max_per_topic" not in rules:
        most = max(rules["min_per_key_topic"], ceil(preset.topic_share * length))
        while most < length and sum(min(count, most) for count in counts.values()) < length:
            most += 1
        rules["max_per_topic"] = most
    return rules
