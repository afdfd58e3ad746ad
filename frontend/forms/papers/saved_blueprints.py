"""Stored settings, fitted to the course as it is today."""

from typing import Any

from frontend.forms.papers.rules import GROUPS, LISTS
from testbank.actions.bank.loading import load_bank
from testbank.models import Blueprint

NAMED_AT_MOST = 10


def drop_missing(blueprint: Blueprint) -> tuple[dict[str, Any], list[str]]:
    """Return the settings without the units, topics and questions that have gone, and notes of those."""
    bank = load_bank(blueprint.course).bank
    settings, rules = dict(blueprint.settings), dict(blueprint.settings["rules"])
    units: list[str] = []
    topics: list[str] = []
    questions: list[str] = []

    def kept(ids: list[str], known: Any, gone: list[str]) -> list[str]:
        gone += [id for id in ids if id not in known and id not in gone]
        return [id for id in ids if id in known]

    for name in ("scope", "key_topics"):
        if settings.get(name):
            settings[name] = kept(settings[name], bank.graph.position, topics)
    rules["table"] = []
    for row in blueprint.settings["rules"].get("table", ()):
        filters = (("units", bank.graph.units, units), ("topics", bank.graph.position, topics))
        left = {name: kept(row[name], known, gone) for name, known, gone in filters if row.get(name)}
        if all(left.values()):  # an empty filter would pick every question
            rules["table"].append(row | left)
    for name in LISTS:
        rules[name] = kept(rules.get(name, []), bank.position, questions)
    for name in GROUPS:
        groups = (kept(group, bank.position, questions) for group in rules.get(name, ()))
        rules[name] = [group for group in groups if len(group) > 1]
    rules["unlike"] = kept(rules.get("unlike", []), bank.position, [])  # not picked by hand, so not reported
    notes = [
        f"{words}: {_format_ids(ids)}."
        for words, ids in (
            ("Units no longer in the course", units),
            ("Topics no longer in the course", topics),
            ("Questions no longer ready", questions),
        )
        if ids
    ]
    if blueprint.settings.get("scope") and not settings["scope"]:
        notes.append("Nothing is left under “What it covers”, so the whole course counts.")
    return settings | {"rules": rules}, notes


def _format_ids(ids: list[str]) -> str:
    more = f" and {len(ids) - NAMED_AT_MOST:,} more" if len(ids) > NAMED_AT_MOST else ""
    return ", ".join(f"“{id}”" for id in ids[:NAMED_AT_MOST]) + more
