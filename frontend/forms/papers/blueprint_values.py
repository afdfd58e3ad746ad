"""From the New paper form's values to a blueprint, and back."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from django.contrib.auth.models import User

import assembly
from assembly.blueprint import OBJECTIVES
from assembly.reports import Survey
from assembly.wording import listed
from frontend.forms.papers.blueprint import LOAD_WEIGHTS, SEARCH, SHARES, WEIGHTS, WORTHS
from frontend.forms.papers.limits import OPEN_COUNT, OPEN_TOTAL, drop_zero_fraction
from frontend.forms.papers.named_questions import format_groups, parse_groups
from frontend.forms.papers.outline import bar_topics, find_unticked_prerequisites
from frontend.forms.papers.rules import GROUPS, PLAIN_RULES, SUGGESTED_RULES, SWITCHES, TOTALS
from frontend.forms.papers.table import Table, build_table_values, list_other_rows
from frontend.forms.papers.table_points import restore_shares
from frontend.forms.papers.table_rules import Plan, complete_with_table
from testbank.actions.bank.loading import load_bank
from testbank.actions.papers.presets import PRESETS, Preset
from testbank.content import TYPES
from testbank.errors import Invalid
from testbank.models import Course
from testbank.printing import Layout
from testbank.printing.languages import LANGUAGES

SETTINGS = ("scope", "key_topics", "length", "length_mode", "difficulty")
FOLDED_SETTINGS = ("max_overlap", "alternatives", "decay", "time_limit", "total_points")
DEFAULTS = assembly.Blueprint(length=1, difficulty=1).to_dict()


def _get_preset(values: dict[str, Any]) -> Preset:
    return PRESETS[values.get("preset") or "balanced"]


def build_blueprint(course: Course, values: dict[str, Any], reader: User | None = None) -> Plan:
    """Build the blueprint that the form's values stand for, with the bank's survey for it."""
    bank = load_bank(course).bank
    preset = _get_preset(values)
    weights = dict(zip(WEIGHTS, preset.weights, strict=True)) | _filled(values, WEIGHTS)
    typed: dict[str, Any] = {
        "key_topics": [],
        **_filled(values, (*SETTINGS, *FOLDED_SETTINGS)),
        "forms": values.get("form_count") or 1,
        "weights": dict(zip(OBJECTIVES, weights.values(), strict=True)),
        "rules": _build_rules(values) | {"table": [*list_other_rows(values), *_bar_unticked(bank, values)]},
        "points_by_type": {type: values[name] for type, name in WORTHS.items() if _filled(values, [name])},
        "search": _filled(values, SEARCH),
    }
    if _filled(values, SHARES):
        typed["bloom_mix"] = [values.get(name) or 0 for name in SHARES]
    if given := _filled(values, LOAD_WEIGHTS):
        typed["load_weights"] = [given.get(name, 1) for name in LOAD_WEIGHTS]
    return complete_with_table(course, preset, typed, Table(bank, values), reader)


def _bar_unticked(bank: assembly.Bank, values: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the rows that keep out the prerequisites which the scope would add to what is ticked."""
    if not values.get("only_ticked"):
        return []
    barred = find_unticked_prerequisites(bank.graph, values.get("scope") or ())
    if keys := [bank.graph.name(id) for id in values.get("key_topics") or () if id in barred]:
        raise Invalid(
            {"key_topics": f"The paper does not cover {listed(keys)}. Tick it under “What it covers”."}
        )
    return bar_topics(bank.graph, barred)


def _build_rules(values: dict[str, Any]) -> dict[str, Any]:
    rules = _filled(values, (*SUGGESTED_RULES, *PLAIN_RULES)) | _ranges(values, TOTALS, OPEN_TOTAL)
    rules |= {name: parse_groups(values.get(name)) for name in GROUPS}
    rules["types"] = _ranges(values, TYPES, OPEN_COUNT)
    if rules.get("max_per_topic") == 0:
        rules["max_per_topic"] = None
    rules |= {name: choices[values[name]] for name, choices in SWITCHES.items() if values.get(name)}
    if values.get("unlike"):
        rules["unlike"] = values["unlike"].split(";")
    return rules


def _ranges(values: dict[str, Any], names: Iterable[str], open_end: int) -> dict[str, list[float]]:
    ranges = {}
    for name in names:
        low, high = values.get(f"{name}_low") or 0, values.get(f"{name}_high")
        if low or high is not None:
            ranges[name] = [
                drop_zero_fraction(low),
                drop_zero_fraction(max(low, open_end) if high is None else high),
            ]
    return ranges


def list_placeholders(values: dict[str, Any], settings: dict, survey: Survey) -> dict[str, Any]:
    """Return the value that each field stands for while it is blank."""
    own_mix = [round(100 * count / max(survey["eligible"], 1)) for count in survey["bloom_counts"]]
    return {
        "title": get_default_title(values),
        "length": settings["length"],
        "difficulty": settings["difficulty"],
        "min_per_key_topic": settings["rules"]["min_per_key_topic"],
        "max_per_topic": settings["rules"]["max_per_topic"] or 0,
        "not_in_last": 0,
        "form_count": 1,
        "versions": 1,
        **{name: DEFAULTS[name] for name in ("max_overlap", "decay", "time_limit")},
        **dict.fromkeys(LOAD_WEIGHTS, 1),
        **dict(zip(SHARES, [0] * 6 if "bloom_mix" in settings else own_mix, strict=True)),
        **dict(zip(WEIGHTS, _get_preset(values).weights, strict=True)),
    }


def get_default_title(values: dict[str, Any]) -> str:
    """Return the title that the chosen preset gives an untitled paper, in the paper's language."""
    name = {"quiz": "quiz", "focused": "quiz", "final": "final_exam"}.get(values.get("preset", ""), "exam")
    language = values.get("language")
    return Layout(language=language if language in LANGUAGES else "en").word(name)


def build_form_values(course: Course, settings: dict[str, Any], reader: User | None = None) -> dict[str, Any]:
    """Build the form's values from a blueprint.

    Rules at their suggested values stay blank, so that they follow later changes.
    """
    rules, bank = settings["rules"], load_bank(course).bank
    weights = tuple(settings["weights"][objective] for objective in OBJECTIVES)
    preset = next((key for key, preset in PRESETS.items() if preset.weights == weights), None)
    unusual = {name: value for name, value in settings.items() if value != DEFAULTS.get(name)}
    values = {
        "preset": preset or "balanced",
        "form_count": unusual.get("forms"),
        "unlike": ";".join(rules.get("unlike", ())),
        **_filled(settings, SETTINGS),
        **_split_table(bank, settings),
        **{WORTHS[type]: drop_zero_fraction(n) for type, n in settings.get("points_by_type", {}).items()},
        **{name: drop_zero_fraction(unusual[name]) for name in FOLDED_SETTINGS if name in unusual},
        **settings.get("search", {}),
        **_filled(rules, PLAIN_RULES),
        **{name: format_groups(rules.get(name, ())) for name in GROUPS},
        **_ends(_filled(rules, TOTALS), OPEN_TOTAL),
        **_ends(rules.get("types", {}), OPEN_COUNT),
        **dict(zip(SHARES, map(drop_zero_fraction, settings.get("bloom_mix", ())), strict=False)),
        **dict(zip(LOAD_WEIGHTS, map(drop_zero_fraction, unusual.get("load_weights", ())), strict=False)),
        **({} if preset else dict(zip(WEIGHTS, map(drop_zero_fraction, weights), strict=True))),
    }
    if rules.get("table"):
        for plainer in _list_plainer_values(bank, values):
            with suppress(Invalid):
                if _pick_table(build_blueprint(course, plainer, reader).settings) == _pick_table(settings):
                    values = plainer
                    break
    suggested = None
    with suppress(Invalid):  # the graph may have changed since; the form then says what is wrong
        suggested = _suggestible(build_blueprint(course, values, reader).settings["rules"])
    return values if _suggestible(rules) == suggested else values | _suggestible(rules)


def _split_table(bank: assembly.Bank, settings: dict[str, Any]) -> dict[str, Any]:
    """Return the table's values, less the rows that stand for "only what is ticked"."""
    rows = settings["rules"].get("table", [])
    barred = find_unticked_prerequisites(bank.graph, settings.get("scope", ()))
    bars = bar_topics(bank.graph, barred)
    only_ticked = all(row in rows for row in bars) and barred.isdisjoint(settings.get("key_topics", ()))
    own = [row for row in rows if not (only_ticked and row in bars)]
    return {"only_ticked": only_ticked, **build_table_values(bank, own)}


def _list_plainer_values(bank: assembly.Bank, values: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Yield what may have been typed to give these values: points as shares, and no length."""
    table = Table(bank, values)
    if not table.typed:
        return
    rows = zip(values["table"], list_other_rows(values), strict=True)
    bare = values | {"table": [text for text, row in rows if row.get("count") != [0, 0]]}
    if shares := restore_shares(table, values.get("total_points")):
        yield bare | shares
    yield bare | {"length": None}


def _pick_table(settings: Mapping[str, Any]) -> tuple[int, list[str]]:
    """Return the length and the rows of the table, in a shape that ignores their order."""
    rows = assembly.Blueprint.from_dict(settings).rules.table
    return settings["length"], sorted(map(repr, rows))


def _suggestible(rules: Mapping[str, Any]) -> dict[str, Any]:
    counts = {name: rules.get(name) or 0 for name in SUGGESTED_RULES}
    return counts | {
        name: next(choice for choice, value in choices.items() if value == (rules.get(name) or False))
        for name, choices in SWITCHES.items()
    }


def _ends(ranges: Mapping[str, list[float]], open_end: int) -> dict[str, float | None]:
    ends: dict[str, float | None] = {}
    for name, (low, high) in ranges.items():
        ends[f"{name}_low"] = drop_zero_fraction(low) or None
        ends[f"{name}_high"] = None if low and high == open_end else drop_zero_fraction(high)
    return ends


def _filled(values: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: values[name] for name in names if values.get(name) not in (None, "")}
