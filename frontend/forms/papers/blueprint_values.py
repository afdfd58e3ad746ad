"""From the New paper form's values to a blueprint, and back."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from django.contrib.auth.models import User

import assembly
from assembly.blueprint import OBJECTIVES
from assembly.reports import Survey
from frontend.forms.papers.blueprint import GROUPS, LISTS, LOAD_WEIGHTS, SEARCH, SHARES, TOTALS, WEIGHTS
from frontend.forms.papers.named_questions import boxes_of, groups_of
from testbank.actions.papers.presets import PRESETS, Preset, complete_blueprint
from testbank.content import TYPES
from testbank.errors import Invalid
from testbank.models import Course

SETTINGS = ("scope", "key_topics", "length", "length_mode", "difficulty")
FOLDED_SETTINGS = ("max_overlap", "alternatives", "decay", "time_limit")
TOPIC_RULES = ("min_per_key_topic", "max_per_topic")
PLAIN_RULES = ("require_answer", "not_in_last", *LISTS)
DEFAULTS = assembly.Blueprint(length=1, difficulty=1).to_dict()
# A blueprint's range has two ends, so these stand for a blank upper one.
OPEN_TOTAL = 1_000_000
OPEN_COUNT = 200


def preset_of(values: dict[str, Any]) -> Preset:
    return PRESETS[values.get("preset") or "balanced"]


def blueprint_of(
    course: Course, values: dict[str, Any], reader: User | None = None
) -> tuple[dict[str, Any], Survey]:
    """The blueprint that the form's values stand for, and the bank's survey for it."""
    preset = preset_of(values)
    weights = dict(zip(WEIGHTS, preset.weights, strict=True)) | _filled(values, WEIGHTS)
    typed: dict[str, Any] = {
        "key_topics": [],
        **_filled(values, (*SETTINGS, *FOLDED_SETTINGS)),
        "forms": values.get("form_count") or 1,
        "weights": dict(zip(OBJECTIVES, weights.values(), strict=True)),
        "rules": _rules_of(values),
        "search": _filled(values, SEARCH),
    }
    if _filled(values, SHARES):
        typed["bloom_mix"] = [values.get(name) or 0 for name in SHARES]
    if given := _filled(values, LOAD_WEIGHTS):
        typed["load_weights"] = [given.get(name, 1) for name in LOAD_WEIGHTS]
    return complete_blueprint(course, preset, typed, reader)


def _rules_of(values: dict[str, Any]) -> dict[str, Any]:
    rules = _filled(values, (*TOPIC_RULES, *PLAIN_RULES)) | _ranges(values, TOTALS, OPEN_TOTAL)
    rules |= {name: groups_of(values.get(name)) for name in GROUPS}
    rules["types"] = _ranges(values, TYPES, OPEN_COUNT)
    if rules.get("max_per_topic") == 0:
        rules["max_per_topic"] = None
    if values.get("avoid_similar"):
        rules["avoid_similar"] = values["avoid_similar"] == "yes"
    if values.get("unlike"):
        rules["unlike"] = values["unlike"].split(";")
    return rules


def _ranges(values: dict[str, Any], names: Iterable[str], open_end: int) -> dict[str, list[float]]:
    ranges = {}
    for name in names:
        low, high = values.get(f"{name}_low") or 0, values.get(f"{name}_high")
        if low or high is not None:
            ranges[name] = [_tidy(low), _tidy(max(low, open_end) if high is None else high)]
    return ranges


def suggestions(values: dict[str, Any], settings: dict, survey: Survey) -> dict[str, Any]:
    """What each field stands for while it is blank."""
    own_mix = [round(100 * count / max(survey["eligible"], 1)) for count in survey["bloom_counts"]]
    return {
        "title": default_title(values),
        "length": settings["length"],
        "difficulty": settings["difficulty"],
        "min_per_key_topic": settings["rules"]["min_per_key_topic"],
        "max_per_topic": settings["rules"]["max_per_topic"] or 0,
        "not_in_last": 0,
        "form_count": 1,
        **{name: DEFAULTS[name] for name in ("max_overlap", "decay", "time_limit")},
        **dict.fromkeys(LOAD_WEIGHTS, 1),
        **dict(zip(SHARES, [0] * 6 if "bloom_mix" in settings else own_mix, strict=True)),
        **dict(zip(WEIGHTS, preset_of(values).weights, strict=True)),
    }


def default_title(values: dict[str, Any]) -> str:
    return {"quiz": "Quiz", "focused": "Quiz", "final": "Final exam"}.get(values.get("preset", ""), "Exam")


def fresh_values(course: Course) -> dict[str, Any]:
    """Answers are required unless that would leave little of the bank to choose from."""
    ready = course.questions.filter(status="ready")
    answered = ready.filter(has_answer=True).count()
    total = ready.count()
    return {"preset": "balanced", "require_answer": answered >= max(total / 3, min(total, 60))}


def values_of(course: Course, settings: dict[str, Any], reader: User | None = None) -> dict[str, Any]:
    """Rules at their suggested values stay blank, so that they follow later changes."""
    rules = settings["rules"]
    weights = tuple(settings["weights"][objective] for objective in OBJECTIVES)
    preset = next((key for key, preset in PRESETS.items() if preset.weights == weights), None)
    unusual = {name: value for name, value in settings.items() if value != DEFAULTS.get(name)}
    values = {
        "preset": preset or "balanced",
        "form_count": unusual.get("forms"),
        "unlike": ";".join(rules.get("unlike", ())),
        **_filled(settings, SETTINGS),
        **{name: _tidy(unusual[name]) for name in FOLDED_SETTINGS if name in unusual},
        **settings.get("search", {}),
        **_filled(rules, PLAIN_RULES),
        **{name: boxes_of(rules.get(name, ())) for name in GROUPS},
        **_ends(_filled(rules, TOTALS), OPEN_TOTAL),
        **_ends(rules.get("types", {}), OPEN_COUNT),
        **dict(zip(SHARES, map(_tidy, settings.get("bloom_mix", ())), strict=False)),
        **dict(zip(LOAD_WEIGHTS, map(_tidy, unusual.get("load_weights", ())), strict=False)),
        **({} if preset else dict(zip(WEIGHTS, map(_tidy, weights), strict=True))),
    }
    suggested = None
    with suppress(Invalid):  # the graph may have changed since; the form then says what is wrong
        suggested = _suggestible(blueprint_of(course, values, reader)[0]["rules"])
    return values if _suggestible(rules) == suggested else values | _suggestible(rules)


def _suggestible(rules: Mapping[str, Any]) -> dict[str, Any]:
    counts = {name: rules.get(name) or 0 for name in TOPIC_RULES}
    return counts | {"avoid_similar": "yes" if rules.get("avoid_similar") else "no"}


def _ends(ranges: Mapping[str, list[float]], open_end: int) -> dict[str, float | None]:
    ends: dict[str, float | None] = {}
    for name, (low, high) in ranges.items():
        ends[f"{name}_low"] = _tidy(low) or None
        ends[f"{name}_high"] = None if low and high == open_end else _tidy(high)
    return ends


def limits_in_words(limits: list[float] | None, open_end: int = OPEN_TOTAL) -> str:
    if not limits:
        return "any"
    low, high = (f"{_tidy(end):,}" for end in limits)
    if low == high:
        return low
    if limits[0] and limits[1] == open_end:
        return f"at least {low}"
    return f"{low} to {high}" if limits[0] else f"at most {high}"


def _filled(values: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: values[name] for name in names if values.get(name) not in (None, "")}


def _tidy(number: float) -> float:
    return int(number) if number == int(number) else number
