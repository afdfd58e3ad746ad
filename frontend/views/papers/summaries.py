"""How good a paper is, and how its forms or alternatives compare, in an instructor's words."""

from collections import Counter
from math import ceil
from typing import Any

from assembly.blueprint import OBJECTIVES
from frontend.templatetags.pages import counted
from testbank.content import RATINGS
from testbank.models import Paper, PaperItem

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


def describe_verdict(paper: Paper, number: int) -> tuple[str, str]:
    """Return a headline on how good a form is, and its explanation. It claims only what was proven."""
    result: Any = paper.result
    if paper.adjusted and paper.hand_picked:
        return "Picked by hand", "Its first questions were chosen one by one, with no search."
    if paper.adjusted:
        report: Any = paper.report
        rules = [breach["rule"] for breach in report["forms"][number - 1]["broken"]]
        if broken := sum(rule != "spread" for rule in rules):
            return "Adjusted by you", f"It breaks {counted(broken, 'rule')}. You can print it all the same."
        if rules:
            return "Adjusted by you", "It is less evenly spread, and meets every other rule."
        return "Adjusted by you", "It meets every rule."
    if paper.has_parallel_forms:
        weakest = min(form["scores"]["fitness"] for form in paper.forms)
        bound = result["weakest_bound"] or result["bound"]
        if bound - weakest <= PROVEN_WITHIN:
            return "Best possible set of forms", "Proven: in no other set does the weakest form fit better."
        return (
            f"The weakest form is within {_format_gap(weakest, bound)} of the best possible",
            "Every form meets every rule. No other choice of questions could gain more than that.",
        )
    if number > 1:  # the bound holds under the first alternative's weights only
        return "A different balance", "It meets every rule, and no other alternative beats it on every count."
    fitness = paper.forms[0]["scores"]["fitness"]
    reaches_bound = result["bound"] - fitness <= PROVEN_WITHIN
    if reaches_bound if paper.has_alternatives else result["status"] == "optimal":
        return "Best possible for these settings", "Proven: no other choice from this bank fits them better."
    return (
        f"Within {_format_gap(fitness, result['bound'])} of the best possible",
        "It meets every rule, and no paper can beat it by more.",
    )


def describe_breaches(paper: Paper, number: int) -> dict[str, Any]:
    """Return the rules that a form breaks, in words, with the spread apart from the rest."""
    assert paper.report is not None
    report = paper.report["forms"][number - 1]
    told = [(breach["rule"], breach["message"]) for breach in report["broken"]]
    needed = report["minutes"]["got"]
    if paper.minutes and needed > paper.minutes:
        late = (
            f"The questions need about {counted(needed, 'minute')}, and the time allowed is {paper.minutes}."
        )
        told = [*(one for one in told if one[0] != "minutes"), ("minutes", late)]
    return {
        "breaches": [message for rule, message in told if rule != "spread"],
        "unevenness": [message for rule, message in told if rule == "spread"],
    }


def find_rescaled_types(paper: Paper, items: list[PaperItem]) -> list[str]:
    """Return the names of the types that could not have the points asked for, because of the total."""
    asked = paper.blueprint.settings.get("points_by_type", {})
    scaled = [(item.version.content.type, item.points) for item in items if not item.points_by_hand]
    return list(dict.fromkeys(type.label for type, points in scaled if asked.get(type, points) != points))


def count_ratings(items: list[PaperItem]) -> str:
    """Return words such as "3 easy, 0 medium, 2 hard, 1 unrated", or "" if no question is rated."""
    counts = Counter(item.version.labels.rating for item in items)
    if counts[""] == len(items):
        return ""
    rated = ", ".join(f"{counts[rating]} {rating}" for rating in RATINGS)
    return f"{rated}, {counts['']} unrated" if counts[""] else rated


def is_difficulty_informative(paper: Paper) -> bool:
    """Tell whether the formula could tell the bank's questions apart. The first release did not ask."""
    assert paper.report is not None
    return all(report["difficulty"].get("informative", True) for report in paper.report["forms"])


def _format_gap(fitness: float, bound: float) -> str:
    return f"{max(1, ceil(round((1 - fitness / bound) * 1000, 6))) / 10:g}%"


def describe_difficulty_miss(difficulty: dict[str, Any]) -> str:
    """Return "harder" or "easier" if the paper is far from the asked difficulty, or else "".

    Even the best possible paper can be, which deserves a warning.
    """
    miss = difficulty["got"] - difficulty["asked"]
    return "" if abs(miss) <= NOTICEABLE_MISS else "harder" if miss > 0 else "easier"


def compare_parallel_forms(reports: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return each form's report, with the most questions that it shares with any one other."""
    sets = [_get_question_ids(report) for report in reports]
    return [
        report | {"shared": max(len(own & other) for other in sets if other is not own)}
        for report, own in zip(reports, sets, strict=True)
    ]


def compare_alternatives(
    reports: list[dict[str, Any]], has_keys: bool, informative: bool = True
) -> list[dict[str, Any]]:
    """Return each alternative's report, with what it gains and gives up against the first."""
    first = reports[0]
    telling = {"emphasis": has_keys, "difficulty": informative}
    objectives = [name for name in OBJECTIVES if telling.get(name, True)]
    rows = []
    for report in reports:
        change = {name: report["scores"][name] - first["scores"][name] for name in objectives}
        trade = {
            "gains": [STRENGTHS[name] for name in objectives if change[name] > 1e-9],
            "losses": [WEAKNESSES[name] for name in objectives if change[name] < -1e-9],
            "emphasis": 100 * report["scores"]["emphasis"] if has_keys else None,
            "covered": sum(state != "missed" for state in report["topics"].values()),
            "tested": sum(state == "tested" for state in report["topics"].values()),
            "off_mix": sum(abs(level["asked"] - level["got"]) for level in report["bloom"]) / 2,
            "new": len(_get_question_ids(report) - _get_question_ids(first)),
        }
        rows.append(report | trade)
    return rows


def _get_question_ids(report: dict[str, Any]) -> set[str]:
    return {question["id"] for question in report["questions"]}
