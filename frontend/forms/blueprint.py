"""The New paper form. A blank field takes the preset's suggestion, which the page shows in grey.

To add a setting, declare its field, name it in SETTINGS or RULES, and place it in new_paper.html.
"""

from contextlib import suppress
from typing import Any

from django import forms

import assembly
from frontend.forms.base import Form, date_field, topic_choices, topics_field
from frontend.presets import OBJECTIVES, PRESETS, Preset, complete
from testbank.content import BLOOM_LEVELS
from testbank.errors import Invalid
from testbank.models import Course, Paper

SETTINGS = ("scope", "key_topics", "length", "length_mode", "difficulty")
RULES = ("min_per_key_topic", "max_per_topic", "require_answer")
SHARES = tuple(f"bloom_{level}" for level in BLOOM_LEVELS)
WEIGHTS = tuple(f"weight_{objective}" for objective in OBJECTIVES)


def _amount(label: str, help_text: str = "") -> forms.FloatField:
    return forms.FloatField(label=label, help_text=help_text, required=False, min_value=0)


def _count(label: str, help_text: str = "", least: int = 0) -> forms.IntegerField:
    return forms.IntegerField(label=label, help_text=help_text, required=False, min_value=least)


class BlueprintForm(Form):
    preset = forms.ChoiceField(choices=[(key, preset.name) for key, preset in PRESETS.items()])
    title = forms.CharField(max_length=200, required=False)
    date = date_field()
    scope = topics_field(
        "Taught so far",
        "Tick the latest topics you have taught; all that they need is included. "
        "With none ticked, the whole course counts.",
    )
    key_topics = topics_field("Key topics", "What this paper is mainly about. Optional.")
    length = _count("Number of questions", least=1)
    difficulty = forms.FloatField(required=False, widget=forms.NumberInput({"step": "0.01"}))
    weight_emphasis = _amount("Emphasis (ω₁)", "Stay near the key topics")
    weight_coverage = _amount("Coverage (ω₂)", "Reach many topics")
    weight_bloom = _amount("Bloom mix (ω₃)", "Match the mix")
    weight_difficulty = _amount("Difficulty (ω₄)", "Match the difficulty")
    min_per_key_topic = _count("Fewest questions on each key topic", "0 turns this off.")
    max_per_topic = _count("Most questions on any one topic", "0 turns this off.")
    require_answer = forms.BooleanField(label="Only questions with an answer or a solution", required=False)
    length_mode = forms.ChoiceField(
        label="Length (clen)",
        choices=[("exact", "Exactly the number asked for"), ("at_most", "At most that number")],
        required=False,
    )
    method = forms.ChoiceField(choices=list(assembly.METHODS.items()), required=False)
    seed = _count("Seed", "Another seed gives another paper, where several are as good.")

    def __init__(self, course: Course, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.course = course
        topics = topic_choices(course)
        self.offer("scope", topics)
        self.offer("key_topics", topics)
        for name, label in zip(SHARES, BLOOM_LEVELS.values(), strict=True):
            self.fields[name] = _amount(label)

    @property
    def shares(self) -> list[forms.BoundField]:
        return [self[name] for name in SHARES]

    @property
    def weights(self) -> list[forms.BoundField]:
        return [self[name] for name in WEIGHTS]

    @property
    def folded_error(self) -> bool:
        return not self.errors.keys().isdisjoint((*WEIGHTS, *RULES, "length_mode", "method", "seed"))

    def field_for(self, name: str) -> str | None:
        groups = {"weights": WEIGHTS[0], "bloom_mix": SHARES[0]}
        return super().field_for(groups.get(name, name.removeprefix("rules.")))

    def clean(self) -> None:
        values = self.cleaned_data
        if all(values.get(name) == 0 for name in WEIGHTS):
            self.add_error(WEIGHTS[0], "The weights cannot all be zero. Raise at least one.")
        if {values.get(name) for name in SHARES} - {None} == {0}:
            self.add_error(SHARES[0], "The Bloom mix cannot be all zero. Raise a level, or clear them all.")


def preset_of(values: dict[str, Any]) -> Preset:
    return PRESETS[values.get("preset") or "balanced"]


def blueprint_of(course: Course, values: dict[str, Any]) -> tuple[dict, dict]:
    """The blueprint that the form's values stand for, and the bank's survey for it."""
    preset = preset_of(values)
    typed: dict[str, Any] = {"key_topics": [], **_filled(values, SETTINGS), "rules": _filled(values, RULES)}
    if typed["rules"].get("max_per_topic") == 0:
        typed["rules"]["max_per_topic"] = None
    if _filled(values, SHARES):
        typed["bloom_mix"] = [values.get(name) or 0 for name in SHARES]
    weights = dict(zip(WEIGHTS, preset.weights, strict=True)) | _filled(values, WEIGHTS)
    typed["weights"] = dict(zip(OBJECTIVES, weights.values(), strict=True))
    return complete(course, preset, typed)


def suggestions(values: dict[str, Any], settings: dict, survey: dict) -> dict[str, Any]:
    """What each field stands for while it is blank."""
    own_mix = [round(100 * count / max(survey["eligible"], 1)) for count in survey["bloom_counts"]]
    return {
        "title": default_title(values),
        "length": settings["length"],
        "difficulty": settings["difficulty"],
        "min_per_key_topic": settings["rules"]["min_per_key_topic"],
        "max_per_topic": settings["rules"]["max_per_topic"] or 0,
        "seed": 0,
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


def values_of(paper: Paper) -> dict[str, Any]:
    """A paper's settings. Rules at their suggested values stay blank, so that they follow later changes."""
    settings = paper.blueprint.settings
    weights = tuple(settings["weights"][objective] for objective in OBJECTIVES)
    preset = next((key for key, preset in PRESETS.items() if preset.weights == weights), None)
    values = {
        "preset": preset or "balanced",
        "title": paper.title,
        "date": paper.date,
        "method": paper.method,
        "seed": paper.seed or None,
        "require_answer": settings["rules"].get("require_answer", False),
        **_filled(settings, SETTINGS),
        **dict(zip(SHARES, map(_tidy, settings.get("bloom_mix", ())), strict=False)),
        **({} if preset else dict(zip(WEIGHTS, map(_tidy, weights), strict=True))),
    }
    suggested = {}
    with suppress(Invalid):  # the graph may have changed since; the form then says what is wrong
        suggested = blueprint_of(paper.course, values)[0]["rules"]
    used = {"min_per_key_topic": 0, "max_per_topic": 0, **settings["rules"]}
    if any(used[name] != suggested.get(name) for name in ("min_per_key_topic", "max_per_topic")):
        values |= _filled(used, RULES)
    return values


def _filled(values: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    return {name: values[name] for name in names if values.get(name) not in (None, "")}


def _tidy(number: float) -> float:
    return int(number) if number == int(number) else number
