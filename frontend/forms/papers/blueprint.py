"""The New paper form. A blank field takes the preset's suggestion, shown in grey.

To add a setting, declare its field, carry it both ways in blueprint_values.py, and place it in the
templates. A rule's field is defined in rules.py, and the cells of the table in table.py.
"""

from copy import deepcopy
from typing import Any

from django import forms
from django.utils.functional import cached_property

import assembly
from assembly.blueprint import OBJECTIVES
from frontend.forms.base import Form
from frontend.forms.fields import (
    build_amount_field,
    build_count_field,
    build_date_field,
    build_topics_field,
)
from frontend.forms.papers.named_questions import load_question_html, parse_groups
from frontend.forms.papers.rules import GROUPS, LISTS, RULE_ENTRIES, TOTALS
from frontend.forms.papers.table import CELL_PREFIX, Table
from frontend.forms.papers.table_fields import CellField
from testbank.actions.bank.loading import load_bank
from testbank.actions.papers.presets import PRESETS
from testbank.content import BLOOM_LEVELS, TYPES
from testbank.models import Course
from testbank.printing.languages import LANGUAGES

SHARES = tuple(f"bloom_{level}" for level in BLOOM_LEVELS)
WEIGHTS = tuple(f"weight_{objective}" for objective in OBJECTIVES)
LOAD_WEIGHTS = ("load_topics", "load_bloom", "load_steps")
SEARCH = ("population", "crossover", "mutation", "epochs")
WORTHS = {str(type): f"worth_{type}" for type in TYPES}
IN_VIEW = (
    *("scope", "length", "table", "spread", "minutes_high", "total_points", *WORTHS.values()),
    *("versions", "form_count", "max_overlap", "language", "title", "date"),
    *("preset", "key_topics", "difficulty", *SHARES),
)
INNER_FOLDS = {
    "worths": tuple(WORTHS.values()),
    "questions": (*LISTS, *GROUPS),
    "model": (*LOAD_WEIGHTS, "decay"),
    "search": (*SEARCH, "time_limit"),
}


class BlueprintForm(Form):
    """Every setting of a new paper."""

    scope = RULE_ENTRIES["scope"].field
    only_ticked = forms.BooleanField(
        label="Only what is ticked: no questions on the earlier topics that it builds on", required=False
    )
    length = build_count_field("Number of questions", least=1)
    table = RULE_ENTRIES["table"].field
    spread = RULE_ENTRIES["spread"].field
    total_points = build_amount_field("Out of", "The questions’ points are scaled to this total.")
    versions = build_count_field(
        "Shuffled versions",
        "The same questions in different orders (A, B…), so that neighbours cannot copy.",
        least=1,
    )
    form_count = RULE_ENTRIES["forms"].field
    max_overlap = RULE_ENTRIES["max_overlap"].field
    language = forms.ChoiceField(
        choices=LANGUAGES, help_text="Of the headings and the date, not the questions.", required=False
    )
    title = forms.CharField(max_length=200, required=False)
    date = build_date_field()

    preset = forms.ChoiceField(choices=[(key, preset.name) for key, preset in PRESETS.items()])
    key_topics = build_topics_field("Key topics", "Any that the paper should stress.")
    difficulty = forms.FloatField(required=False, widget=forms.NumberInput({"step": "0.01"}))

    min_per_key_topic = RULE_ENTRIES["min_per_key_topic"].field
    max_per_topic = RULE_ENTRIES["max_per_topic"].field
    avoid_similar = RULE_ENTRIES["avoid_similar"].field
    not_in_last = RULE_ENTRIES["not_in_last"].field
    require_answer = RULE_ENTRIES["require_answer"].field
    length_mode = forms.ChoiceField(
        label="How strict the length is",
        choices=[("exact", "Exactly the number asked for"), ("at_most", "At most that number")],
        required=False,
    )
    include = RULE_ENTRIES["include"].field
    exclude = RULE_ENTRIES["exclude"].field
    enemies = RULE_ENTRIES["enemies"].field
    together = RULE_ENTRIES["together"].field
    unlike = RULE_ENTRIES["unlike"].field

    alternatives = forms.TypedChoiceField(
        label="Show me alternatives",
        help_text="Papers with different strengths, to pick from.",
        choices={"": "No", **{str(count): f"{count} alternatives" for count in (3, 4, 5)}},
        coerce=int,
        required=False,
    )

    weight_emphasis = build_amount_field("Stay near the key topics (ω₁)", "Emphasis")
    weight_coverage = build_amount_field("Reach many topics (ω₂)", "Coverage")
    weight_bloom = build_amount_field("Match the mix (ω₃)", "Bloom mix")
    weight_difficulty = build_amount_field("Match the difficulty (ω₄)", "Difficulty")
    load_topics = build_amount_field("Topics needed (α₁)")
    load_bloom = build_amount_field("Bloom level (α₂)")
    load_steps = build_amount_field("Steps (α₃)")
    decay = build_amount_field(
        "Decay (σ)", "The emphasis left after each step away from a key topic, up to 1."
    )

    method = forms.ChoiceField(choices=list(assembly.METHODS.items()), required=False)
    seed = build_count_field(
        "Seed", "The same seed repeats a paper. Blank takes one that these settings have not had."
    )
    time_limit = build_amount_field("Time limit", "In seconds.")
    population = build_count_field("Population")
    crossover = build_amount_field("Crossover rate")
    mutation = build_amount_field("Mutation rate")
    epochs = build_count_field("Epochs")

    def __init__(self, course: Course, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.course = course
        self.bank = load_bank(course).bank
        topics = [(id, self.bank.graph.name(id)) for id in self.bank.graph.topics]
        self.offer_topics("scope", topics)
        self.offer_topics("key_topics", topics)
        for name, label in zip(SHARES, BLOOM_LEVELS.values(), strict=True):
            self.fields[name] = build_amount_field(label)
        for name in TOTALS:
            self._add_limits(name, RULE_ENTRIES[name].field)
        for name, label in TYPES.items():
            self._add_limits(name, RULE_ENTRIES["types"].field, label)
            self.fields[WORTHS[name]] = build_amount_field(label)
        time = self.fields["minutes_high"]
        time.label, time.help_text = "Time allowed, in minutes", "It is printed, and the questions fit it."
        self.fields["total_points"].widget.attrs["placeholder"] = "whatever they add up to"
        self._add_cells()
        for name in SEARCH:
            self.fields[name].widget.attrs["placeholder"] = "automatic"

    @property
    def shares(self) -> list[forms.BoundField]:
        """The fields of the Bloom mix."""
        return [self[name] for name in SHARES]

    @property
    def weights(self) -> list[forms.BoundField]:
        """The fields of the objectives' weights."""
        return [self[name] for name in WEIGHTS]

    @property
    def load_weights(self) -> list[forms.BoundField]:
        """The fields that weigh what makes a question hard."""
        return [self[name] for name in LOAD_WEIGHTS]

    @property
    def search(self) -> list[forms.BoundField]:
        """The fields that tune the search."""
        return [self[name] for name in SEARCH]

    @property
    def totals(self) -> list[forms.BoundField]:
        """The limits on the questions' own points, and any lower limit on minutes that was handed in."""
        return [*self._ends("points"), *filter(_is_filled, [self["minutes_low"]])]

    @property
    def types(self) -> list[forms.BoundField]:
        """The limits on types that were handed in. New ones are typed in the table."""
        shown = [name for name in TYPES if any(map(_is_filled, self._ends(name)))]
        return [field for name in shown for field in self._ends(name)]

    @property
    def worths(self) -> list[forms.BoundField]:
        """The points for each type that the bank has, and for any other that has been given some."""
        fields = {type: self[name] for type, name in WORTHS.items()}
        return [field for type, field in fields.items() if type in self.bank.type_codes or _is_filled(field)]

    @cached_property
    def named(self) -> dict[str, Any]:
        """The questions that the rules name, with their text."""
        lists = [(self[name], self[name].value() or []) for name in LISTS]
        groups = [(self[name], parse_groups(self[name].value())) for name in GROUPS]
        sets = [ids for _, ids in lists] + [ids for _, several in groups for ids in several]
        html = load_question_html(self.course, (id for ids in sets for id in ids))
        return {"lists": lists, "groups": groups, "html": html}

    @cached_property
    def unfolded(self) -> dict[str, bool]:
        """Which folded parts start open: the outer one for a mistake, an inner one for any setting."""
        inner = {fold: any(_is_filled(self[name]) for name in names) for fold, names in INNER_FOLDS.items()}
        in_view = {*IN_VIEW, *self.grid.cells}
        return inner | {"all": any(name in self.fields and name not in in_view for name in self.errors)}

    def find_error_field(self, name: str) -> str | None:
        """Return the field that shows an error about a blueprint's setting."""
        name = name.rpartition(".")[2]
        others = {
            "weights": WEIGHTS[0],
            "bloom_mix": SHARES[0],
            "load_weights": LOAD_WEIGHTS[0],
            "forms": "form_count",
            "minutes": "minutes_high",
            "points_by_type": next((field.name for field in self.worths if _is_filled(field)), ""),
        }
        return super().find_error_field(others.get(name, name))

    def clean(self) -> None:
        """Refuse weights or a mix that are all zero, limits that are the wrong way round, and lost cells."""
        values = self.cleaned_data
        if any(
            name.startswith(CELL_PREFIX) and name not in self.fields and self.data[name] for name in self.data
        ):
            self.add_error("table", "A unit or topic that had a number has changed or gone. Check the table.")
        for names in (WEIGHTS, LOAD_WEIGHTS):
            if all(values.get(name) == 0 for name in names):
                self.add_error(names[0], "The weights cannot all be zero. Raise at least one.")
        if {values.get(name) for name in SHARES} - {None} == {0}:
            self.add_error(SHARES[0], "The Bloom mix cannot be all zero. Raise a level, or clear them all.")
        for name in (*TOTALS, *TYPES):
            low, high = values.get(f"{name}_low"), values.get(f"{name}_high")
            if low is not None and high is not None and low > high:
                self.add_error(f"{name}_high", "This is below the least that you asked for.")

    def _add_cells(self) -> None:
        """Add a field for each cell of the table that is not blank. There may be thousands that are."""
        self.grid = Table(self.bank, self.data if self.is_bound else self.initial)
        for cell in self.grid.texts:
            self.fields[cell.name] = CellField(cell.label, cell.in_points)

    def _add_limits(self, name: str, pattern: forms.Field, label: str = "") -> None:
        """Add two copies of a field, for a lower and an upper limit."""
        for end, words in (("low", "at least"), ("high", "at most")):
            field = self.fields[f"{name}_{end}"] = deepcopy(pattern)
            field.label = f"{label or pattern.label}, {words}"
            field.widget.attrs["placeholder"] = "any"

    def _ends(self, name: str) -> tuple[forms.BoundField, forms.BoundField]:
        return self[f"{name}_low"], self[f"{name}_high"]


def _is_filled(field: forms.BoundField) -> bool:
    return field.value() not in (None, "", [])
