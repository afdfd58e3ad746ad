"""The question editor's form. It holds the fields of every type, and saves those of the type chosen."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from string import ascii_lowercase
from typing import Any

from django import forms
from django.http import QueryDict

from frontend.forms.bank.passages import name_passage
from frontend.forms.bank.type_fields import TYPE_FIELDS
from frontend.forms.base import Form
from frontend.forms.fields import build_bloom_field
from testbank.actions.bank.differences import KEY_FIELDS, LABEL_NAMES, SHUFFLE_NAMES, QuestionState
from testbank.actions.bank.label_edits import edit_labels
from testbank.content import ESTIMABLE, RATINGS, TYPES, Choice, Content, Gap, Labels, Part, Passage
from testbank.models import Question
from testbank.question_types import QuestionType

ROW_PARTS = {
    "choice": ("text", "match", "feedback", "correct", "fixed"),
    "gap": ("answers", "options", "tolerance"),
    "part": ("text", "answer", "points", "lines"),
}
SHUFFLE_VALUES = {name.lower(): value for value, name in SHUFFLE_NAMES.items()}
CURATORS_STATUSES = {
    "": "Ready once labelled",
    "draft": "Draft",
    "proposed": "Proposed",
    "retired": "Retired",
}
INSTRUCTORS_STATUSES = {
    "proposed": "Proposed: ask a curator to review it",
    "draft": "Draft: not finished yet",
}
NUMERIC_LABELS = ("bloom", "steps", "points", "minutes")
RATING_CHOICES = {rating: rating.title() for rating in RATINGS}


def _build_markdown_field(label: str, rows: int, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea({"rows": rows, "data-text": label})
    return forms.CharField(label=label, help_text=help_text, required=False, strip=False, widget=widget)


class QuestionForm(Form):
    """A question's content and labels, as typed in the editor.

    Rows are posted as `choice=KEY`, in order, with `choice-KEY-text` and so on; gaps and parts likewise.
    """

    type = forms.ChoiceField(choices=TYPES)
    text = _build_markdown_field("Question", 5, "Markdown, with maths between dollar signs: $x^2$.")
    passage = forms.ChoiceField(required=False)
    shuffle = forms.ChoiceField(
        label="Shuffle the choices", choices={name: name.title() for name in SHUFFLE_VALUES}, required=False
    )
    truth = forms.ChoiceField(
        label="Answer",
        choices={"True": "True", "False": "False", "": "Not known yet"},
        widget=forms.RadioSelect,
        required=False,
    )
    answer = _build_markdown_field("Answer", 1)
    tolerance = forms.CharField(label="Tolerance (±)", required=False)
    alternatives = _build_markdown_field("Also accept", 2, "Other right answers, one on each line.")
    solution = _build_markdown_field("Solution", 3, "Printed in the key only.")
    bloom = build_bloom_field("Not set")
    steps = forms.IntegerField(label="Steps to solve", required=False)
    points = forms.FloatField(required=False)
    minutes = forms.FloatField(required=False)
    rating = forms.ChoiceField(choices={"": "Not set", **RATING_CHOICES}, required=False)
    confirm = forms.BooleanField(label="The estimates are right", required=False)
    name = forms.CharField(required=False, help_text="For finding it. It is not printed.")
    source = forms.CharField(required=False)
    status = forms.ChoiceField(required=False)
    based_on = forms.IntegerField(required=False, widget=forms.HiddenInput, min_value=1, max_value=2**31 - 1)
    from_status = forms.ChoiceField(choices=Question.Status, required=False, widget=forms.HiddenInput)

    def __init__(
        self,
        start: QuestionState,
        values: QueryDict,
        statuses: dict[str, str],
        bound: bool,
        passages: Mapping[str, Passage],
    ) -> None:
        """Set up the form. `start` is what the edit began from, and `passages` are the course's, by id."""
        super().__init__(values if bound else None, initial=values.dict())
        self.start, self.start_labels = start
        self.values = values
        own = self.start.passage  # a proposal may bring one that the course lacks
        self.passages = {**({own.identity: own} if own else {}), **passages}
        self.fields["passage"] = forms.ChoiceField(
            choices={"": "None", **{id: name_passage(each) for id, each in self.passages.items()}},
            required=False,
            help_text="It prints once, above all of its questions.",
            error_messages={"invalid_choice": "There is no passage “%(value)s” in this course."},
        )
        for name in set(self.start_labels.estimated).intersection(self.fields):
            self[name].label = f"{self[name].label} (estimate)"
        self.fields["status"] = forms.ChoiceField(choices=statuses, required=False)
        if not statuses:
            del self.fields["status"]

    @cached_property
    def choice_rows(self) -> list[dict[str, str]]:
        """The typed parts of each choice, in order."""
        return self._read_rows("choice")

    @cached_property
    def gap_rows(self) -> list[dict[str, str]]:
        """The typed parts of each gap, in order."""
        return self._read_rows("gap")

    @cached_property
    def part_rows(self) -> list[dict[str, str]]:
        """What is typed for each of the parts (a), (b), (c), in order. A row left blank is none."""
        return [row for row in self._read_rows("part") if any(text.strip() for text in row.values())]

    @property
    def topics(self) -> list[str]:
        """The ids of the chosen topics, main one first, without repeats."""
        return list(dict.fromkeys(filter(None, self.values.getlist("topics"))))

    @property
    def estimates(self) -> list[str]:
        """What the labels that are estimates are called."""
        return [LABEL_NAMES[name] for name in self.start_labels.estimated]

    def build_labels(self) -> Labels:
        """Build the labels from the cleaned form."""
        values = self.cleaned_data | {"topics": tuple(self.topics)}
        typed = {name: values[name] for name in LABEL_NAMES}
        return edit_labels(self.start_labels, typed, confirmed=ESTIMABLE if values["confirm"] else ())

    def get_new_name(self) -> str | None:
        """Return the name if it was edited, or None, so that a colleague's renaming meanwhile stands."""
        name = self.cleaned_data["name"]
        return None if name == self.values.get("name_shown", "") else name

    def build_content(self) -> Content:
        """Build the content from the fields that the chosen type shows.

        If the type is unchanged, stored parts that it does not show are kept too.
        """
        question_type = QuestionType(self.cleaned_data["type"])
        shown, typed = TYPE_FIELDS[question_type].parts, self.values.dict()
        kept = self.start if question_type == self.start.type else Content("")
        key = {
            "choices": self._read_choices(shown, kept),
            "gaps": tuple(
                Gap(
                    self._read_lines(row["answers"]),
                    self._read_lines(row["options"]),
                    self._read_text(row["tolerance"]),
                )
                for row in self.gap_rows
            ),
            "parts": tuple(
                Part(
                    self._read_text(row["text"]),
                    _read_number(row["points"]),
                    self._read_text(row["answer"]),
                    _read_whole_number(row["lines"]),
                )
                for row in self.part_rows
            ),
            "answer": self._read_text(typed.get("answer")),
            "alternatives": self._read_lines(typed.get("alternatives")),
            "tolerance": self._read_text(typed.get("tolerance")),
        }
        parts: dict[str, Any] = {name: key[name] if name in shown else getattr(kept, name) for name in key}
        if "truth" in shown:
            parts["answer"] = self.cleaned_data.get("truth", "")
        return Content(
            self._read_text(typed.get("text")),
            question_type,
            solution=self._read_text(typed.get("solution")),
            passage=self.passages.get(str(typed["passage"])) if "passage" in typed else self.start.passage,
            shuffle=SHUFFLE_VALUES.get(self.cleaned_data.get("shuffle", ""), self.start.shuffle),
            **parts,
        )

    def _read_rows(self, name: str) -> list[dict[str, str]]:
        return [
            {part: str(self.values.get(f"{name}-{key}-{part}", "")) for part in ROW_PARTS[name]}
            for key in self.values.getlist(name)
        ]

    def _read_choices(self, shown: Sequence[str], kept: Content) -> tuple[Choice, ...]:
        held = [part for part in ("correct", "match", "fixed") if any(getattr(c, part) for c in kept.choices)]
        used = {*shown, *held}
        choices = (
            Choice(
                self._read_text(row["text"]),
                "correct" in used and bool(row["correct"]),
                self._read_text(row["match"]) if "match" in used else "",
                self._read_text(row["feedback"]),
                "fixed" in used and bool(row["fixed"]),
            )
            for row in self.choice_rows
        )
        return tuple(
            choice for choice in choices if choice.text or choice.match or choice.feedback or choice.correct
        )

    def find_problems(self, content: Content) -> dict[str, str]:
        """Return what is wrong with the rows or, if nothing is, with the content as a whole."""
        blank = [n for n, choice in enumerate(content.choices, 1) if not (choice.text or choice.match)]
        if blank and content.choices != self.start.choices:
            return {"choices": f"Choice {blank[0]} has a tick or feedback but no text."}
        for letter, row, part in zip(ascii_lowercase, self.part_rows, content.parts, strict=False):
            for name, kind in (("points", "a number"), ("lines", "a whole number")):
                if row[name].strip() and getattr(part, name) is None:
                    return {"parts": f"The {name} of part ({letter}) must be {kind}, not “{row[name][:20]}”."}
        return content.problems()

    @cached_property
    def _stored_texts(self) -> dict[str, str]:
        return {_normalise_line_ends(text): text for text in self.start.texts()}

    def _read_text(self, typed: Any) -> str:
        """Return a typed text, trimmed. One that was not edited is returned exactly as stored."""
        text = _normalise_line_ends(typed or "")
        return self._stored_texts.get(text, text.rstrip().lstrip("\n"))

    def _read_lines(self, typed: Any) -> tuple[str, ...]:
        text, start = _normalise_line_ends(typed or ""), self.start
        for lines in (
            start.alternatives,
            *(part for gap in start.gaps for part in (gap.answers, gap.options)),
        ):
            if text == _normalise_line_ends("\n".join(lines)):
                return lines
        return tuple(line.strip() for line in text.split("\n") if line.strip())


def build_editor_values(content: Content, labels: Labels) -> QueryDict:
    """Build the values that the editor would post for this question."""
    values = QueryDict(mutable=True)
    answer_field = "truth" if "truth" in TYPE_FIELDS[content.type].parts else "answer"
    plain = {name: getattr(content, name) for name in ("type", "text", "tolerance", "solution")} | {
        answer_field: content.answer,
        "alternatives": "\n".join(content.alternatives),
        "passage": content.passage.identity if content.passage else "",
        "shuffle": SHUFFLE_NAMES[content.shuffle].lower(),
        "rating": labels.rating,
        "source": labels.source,
    }
    for name in NUMERIC_LABELS:
        plain[name] = "" if (number := getattr(labels, name)) is None else str(number).removesuffix(".0")
    values.update({"truth": "", "answer": ""} | plain)
    values.setlist("topics", list(labels.topics))
    for name, rows in (("choice", content.choices), ("gap", content.gaps), ("part", content.parts)):
        values.setlist(name, [str(key) for key in range(len(rows))])
        for key, row in enumerate(rows):
            for part, value in vars(row).items():
                values[f"{name}-{key}-{part}"] = _format_cell(value)
    return values


def overlay_merged_values(typed: QueryDict, mine: QuestionState, joined: QuestionState) -> QueryDict:
    """Return what was typed, with a colleague's changes in the fields that were left alone."""
    values, before, after = typed.copy(), build_editor_values(*mine), build_editor_values(*joined)
    new_key = any(getattr(mine[0], name) != getattr(joined[0], name) for name in KEY_FIELDS)
    for name, new in after.lists():
        if new != before.getlist(name) or (new_key and name.startswith(tuple(ROW_PARTS))):
            values.setlist(name, new)
    return values


def _format_cell(value: object) -> str:
    if isinstance(value, tuple):
        return "\n".join(value)
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return "" if value is None or value is False else str(value)


def _read_number(typed: str) -> float | None:
    try:
        return float(typed)
    except ValueError:
        return None


def _read_whole_number(typed: str) -> int | None:
    number = _read_number(typed)
    return int(number) if number is not None and number.is_integer() else None


def _normalise_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
