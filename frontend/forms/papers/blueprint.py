"""The fields of the New paper form. A blank one takes the preset's suggestion, shown in grey.

To add a setting, declare its field, carry it both ways in settings.py, and place it in the templates.
"""

from typing import Any

from django import forms
from django.utils.functional import cached_property

import assembly
from assembly.blueprint import OBJECTIVES
from frontend.forms.base import Form, date_field, topic_choices, topics_field
from frontend.forms.papers.named_questions import Groups, Ids, groups_of, typeset
from testbank.actions.bank.loading import load_bank
from testbank.actions.papers.presets import PRESETS
from testbank.content import BLOOM_LEVELS, TYPES
from testbank.models import Course

SHARES = tuple(f"bloom_{level}" for level in BLOOM_LEVELS)
WEIGHTS = tuple(f"weight_{objective}" for objective in OBJECTIVES)
LOAD_WEIGHTS = ("load_topics", "load_bloom", "load_steps")
SEARCH = ("population", "crossover", "mutation", "epochs")
TOTALS = {"points": "Points", "minutes": "Minutes"}
LISTS = ("include", "exclude")
GROUPS = ("enemies", "together")
IN_VIEW = ("preset", "title", "date", "scope", "key_topics", "length", "difficulty", *SHARES)
INNER_FOLDS = {
    "types": tuple(f"{name}_{end}" for name in TYPES for end in ("low", "high")),
    "questions": (*LISTS, *GROUPS),
    "model": (*LOAD_WEIGHTS, "decay"),
    "search": (*SEARCH, "time_limit"),
}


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

    min_per_key_topic = _count("Fewest questions on each key topic", "0 turns this off.")
    max_per_topic = _count("Most questions on any one topic", "0 turns this off.")
    avoid_similar = forms.ChoiceField(
        label="Near-duplicates",
        choices={"": "Avoid, if the bank has enough", "yes": "Always avoid", "no": "Allow"},
        required=False,
    )
    not_in_last = _count(
        "Recent papers to avoid",
        "No question from this many finalised papers. A colleague’s counts if shared, or 30 days old.",
    )
    require_answer = forms.BooleanField(label="Only questions with an answer or a solution", required=False)
    length_mode = forms.ChoiceField(
        label="Length (clen)",
        choices=[("exact", "Exactly the number asked for"), ("at_most", "At most that number")],
        required=False,
    )
    include = Ids("Include", "These will be on the paper.")
    exclude = Ids("Leave out", "These will not.")
    enemies = Groups("Keep apart", "At most one of each group, as when one gives away another.")
    together = Groups("Keep together", "All of a group or none, printed side by side.")
    unlike = forms.CharField(label="Mostly new questions", required=False)  # ids, with semicolons between

    form_count = _count("Parallel forms", "Equally hard papers, with different questions.", least=1)
    max_overlap = _count("Questions two forms may share")
    alternatives = forms.TypedChoiceField(
        label="Show me alternatives",
        help_text="Papers with different strengths, to pick from.",
        choices={"": "No", **{str(count): f"{count} alternatives" for count in (3, 4, 5)}},
        coerce=int,
        required=False,
    )

    weight_emphasis = _amount("Emphasis (ω₁)", "Stay near the key topics")
    weight_coverage = _amount("Coverage (ω₂)", "Reach many topics")
    weight_bloom = _amount("Bloom mix (ω₃)", "Match the mix")
    weight_difficulty = _amount("Difficulty (ω₄)", "Match the difficulty")
    load_topics = _amount("Topics needed (α₁)")
    load_bloom = _amount("Bloom level (α₂)")
    load_steps = _amount("Steps (α₃)")
    decay = _amount("Decay (σ)", "The emphasis left after each step away from a key topic, up to 1.")

    method = forms.ChoiceField(choices=list(assembly.METHODS.items()), required=False)
    seed = _count("Seed", "The same seed repeats a paper. Blank takes one that these settings have not had.")
    time_limit = _amount("Time limit", "In seconds.")
    population = _count("Population")
    crossover = _amount("Crossover rate")
    mutation = _amount("Mutation rate")
    epochs = _count("Epochs")

    def __init__(self, course: Course, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.course = course
        topics = topic_choices(course)
        self.offer("scope", topics)
        self.offer("key_topics", topics)
        for name, label in zip(SHARES, BLOOM_LEVELS.values(), strict=True):
            self.fields[name] = _amount(label)
        for name, label in (TOTALS | TYPES).items():
            for end, words in (("low", "at least"), ("high", "at most")):
                field = (_amount if name in TOTALS else _count)(f"{label}, {words}")
                field.widget.attrs["placeholder"] = "any"
                self.fields[f"{name}_{end}"] = field
        for name in SEARCH:
            self.fields[name].widget.attrs["placeholder"] = "automatic"

    @property
    def shares(self) -> list[forms.BoundField]:
        return [self[name] for name in SHARES]

    @property
    def weights(self) -> list[forms.BoundField]:
        return [self[name] for name in WEIGHTS]

    @property
    def load_weights(self) -> list[forms.BoundField]:
        return [self[name] for name in LOAD_WEIGHTS]

    @property
    def search(self) -> list[forms.BoundField]:
        return [self[name] for name in SEARCH]

    @property
    def totals(self) -> list[forms.BoundField]:
        return [field for name in TOTALS for field in self._ends(name)]

    @property
    def types(self) -> list[forms.BoundField]:
        """Limits for the types that the bank has, and for any other that has been given one."""
        held = load_bank(self.course).bank.type_codes
        shown = [name for name in TYPES if name in held or any(map(_in_use, self._ends(name)))]
        return [field for name in shown for field in self._ends(name)]

    @cached_property
    def named(self) -> dict[str, Any]:
        """The questions that the rules name, with their text."""
        lists = [(self[name], self[name].value() or []) for name in LISTS]
        groups = [(self[name], groups_of(self[name].value())) for name in GROUPS]
        sets = [ids for _, ids in lists] + [ids for _, several in groups for ids in several]
        html = typeset(self.course, (id for ids in sets for id in ids))
        return {"lists": lists, "groups": groups, "html": html}

    @cached_property
    def unfolded(self) -> dict[str, bool]:
        """A fold starts open if it holds a mistake; an inner one, also if it holds a setting."""
        inner = {fold: any(_in_use(self[name]) for name in names) for fold, names in INNER_FOLDS.items()}
        return inner | {"all": any(name in self.fields and name not in IN_VIEW for name in self.errors)}

    def field_for(self, name: str) -> str | None:
        name = name.rpartition(".")[2]
        others = {
            "weights": WEIGHTS[0],
            "bloom_mix": SHARES[0],
            "load_weights": LOAD_WEIGHTS[0],
            "forms": "form_count",
        }
        return super().field_for(others.get(name, name))

    def clean(self) -> None:
        values = self.cleaned_data
        for names in (WEIGHTS, LOAD_WEIGHTS):
            if all(values.get(name) == 0 for name in names):
                self.add_error(names[0], "The weights cannot all be zero. Raise at least one.")
        if {values.get(name) for name in SHARES} - {None} == {0}:
            self.add_error(SHARES[0], "The Bloom mix cannot be all zero. Raise a level, or clear them all.")
        for name in TOTALS | TYPES:
            low, high = values.get(f"{name}_low"), values.get(f"{name}_high")
            if low is not None and high is not None and low > high:
                self.add_error(f"{name}_high", "This is below the least that you asked for.")

    def _ends(self, name: str) -> tuple[forms.BoundField, forms.BoundField]:
        return self[f"{name}_low"], self[f"{name}_high"]


def _in_use(field: forms.BoundField) -> bool:
    return field.value() not in (None, "", [])
