"""Settings and results in an instructor's words."""

from collections.abc import Iterator
from math import ceil
from typing import Any

from assembly.blueprint import OBJECTIVES
from frontend.forms.papers.blueprint import TOTALS
from frontend.forms.papers.blueprint_values import OPEN_COUNT, limits_in_words
from frontend.templatetags.pages import counted
from testbank.content import TYPES
from testbank.models import Paper

PROVEN_WITHIN = 1e-4
NOTICEABLE_MISS = 0.1
STRENGTHS = {
    "emphasis": "Closer to the key topics",
    "coverage": "Covers more topics",
    "bloom": "Closer to the Bloom mix",
    "difficulty": "Closer to the difficulty",
}
WEAKNESSES = {
    "emphasis": "Further from the key topics",
    "coverage": "Covers fewer topics",
    "bloom": "Further from the Bloom mix",
    "difficulty": "Further from the difficulty",
}


def rules_in_words(settings: dict[str, Any]) -> Iterator[str]:
    rules = settings["rules"]
    if settings.get("key_topics") and rules.get("min_per_key_topic"):
        yield f"At least {rules['min_per_key_topic']} on each key topic"
    if rules.get("max_per_topic"):
        yield f"At most {rules['max_per_topic']} on any one topic"
    if rules.get("avoid_similar"):
        yield "No near-duplicates"
    if rules.get("require_answer"):
        yield "Every question has an answer"
    for name, label in TOTALS.items():
        if rules.get(name):
            yield f"{label}: {limits_in_words(rules[name])}"
    for name, limits in rules.get("types", {}).items():
        yield f"{TYPES[name]}: {limits_in_words(limits, OPEN_COUNT)}"
    for name, noun, fate in (
        ("include", "question", "included"),
        ("exclude", "question", "left out"),
        ("enemies", "group", "kept apart"),
        ("together", "group", "kept together"),
    ):
        if rules.get(name):
            yield f"{counted(len(rules[name]), noun)} {fate}"
    if last := rules.get("not_in_last"):
        yield f"Nothing from the last {counted(last, 'finalised paper') if last > 1 else 'finalised paper'}"
    if rules.get("unlike"):
        yield f"At most a quarter from {counted(len(rules['unlike']), 'earlier question')}"
    if settings["forms"] > 1:
        overlap = settings.get("max_overlap")
        shared = f"at most {counted(overlap, 'question')}" if overlap else "no question"
        yield f"{settings['forms']} forms, any two sharing {shared}"
    if settings.get("alternatives"):
        yield f"Up to {settings['alternatives']} alternatives to pick from"


def verdict(paper: Paper, number: int) -> tuple[str, str]:
    """A claim about the paper that is never stronger than the proof, and what it means."""
    result: Any = paper.result
    if paper.adjusted:
        report: Any = paper.report
        broken = len(report["forms"][number - 1]["broken"])
        if broken:
            return "Adjusted by you", f"It breaks {counted(broken, 'rule')}. You can print it all the same."
        return "Adjusted by you", "It meets every rule."
    if paper.has_parallel_forms:
        weakest = min(form["scores"]["fitness"] for form in paper.forms)
        bound = result["weakest_bound"] or result["bound"]
        if bound - weakest <= PROVEN_WITHIN:
            return "Best possible set of forms", "Proven: in no other set does the weakest form fit better."
        return (
            f"The weakest form is within {_gap(weakest, bound)} of the best possible",
            "Every form meets every rule. No other choice of questions could gain more than that.",
        )
    if number > 1:  # the bound holds under the first alternative's weights only
        return "A different balance", "It meets every rule, and no other alternative beats it on every count."
    fitness = paper.forms[0]["scores"]["fitness"]
    reaches_bound = result["bound"] - fitness <= PROVEN_WITHIN
    if reaches_bound if paper.has_alternatives else result["status"] == "optimal":
        return "Best possible for these settings", "Proven: no other choice from this bank fits them better."
    return (
        f"Within {_gap(fitness, result['bound'])} of the best possible",
        "It meets every rule, and no paper can beat it by more.",
    )


def _gap(fitness: float, bound: float) -> str:
    return f"{max(1, ceil(round((1 - fitness / bound) * 1000, 6))) / 10:g}%"


def adrift(difficulty: dict[str, Any]) -> str:
    """The best possible paper can still be far from what was asked, which deserves a warning."""
    miss = difficulty["got"] - difficulty["asked"]
    return "" if abs(miss) <= NOTICEABLE_MISS else "harder" if miss > 0 else "easier"


def parallel_forms(reports: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Each form's report, with the most questions that it shares with any one other."""
    sets = [_ids(report) for report in reports]
    return [
        report | {"shared": max(len(own & other) for other in sets if other is not own)}
        for report, own in zip(reports, sets, strict=True)
    ]


def alternatives(reports: list[dict[str, Any]], has_keys: bool) -> list[dict[str, Any]]:
    """Each alternative's report, with what it gains and gives up against the first."""
    first = reports[0]
    objectives = [name for name in OBJECTIVES if has_keys or name != "emphasis"]
    rows = []
    for report in reports:
        change = {name: report["scores"][name] - first["scores"][name] for name in objectives}
        trade = {
            "gains": [STRENGTHS[name] for name in objectives if change[name] > 1e-9],
            "losses": [WEAKNESSES[name] for name in objectives if change[name] < -1e-9],
            "emphasis": 100 * report["scores"]["emphasis"] if has_keys else None,
            "covered": sum(state != "missed" for state in report["topics"].values()),
            "off_mix": sum(abs(level["asked"] - level["got"]) for level in report["bloom"]) / 2,
            "new": len(_ids(report) - _ids(first)),
        }
        rows.append(report | trade)
    return rows


def _ids(report: dict[str, Any]) -> set[str]:
    return {question["id"] for question in report["questions"]}
