"""The question editor's form. It holds the fields of every type, and saves those of the type chosen."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django import forms
from django.http import QueryDict

from frontend.forms.base import Form, bloom_field
from testbank.actions.bank.differences import KEY_FIELDS, QuestionState
from testbank.content import TYPES, Choice, Content, Gap, Labels
from testbank.models import Question

# What each type shows. The page hides the rest, and keeps it in case the type is changed back.
SHOWN = {
    "multiple_choice": ("choices", "correct", "fixed"),
    "multiple_answer": ("choices", "correct", "fixed"),
    "true_false": ("truth",),
    "short_answer": ("answer", "alternatives"),
    "numerical": ("answer", "tolerance", "alternatives"),
    "matching": ("choices", "match"),
    "ordering": ("choices",),
    "cloze": ("gaps",),
    "essay": ("answer",),
}
ROW_PARTS = {
    "choice": ("text", "match", "feedback", "correct", "fixed"),
    "gap": ("answers", "options", "tolerance"),
}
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
NUMBERS = ("bloom", "steps", "points", "minutes")


def _markdown(label: str, rows: int, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea({"rows": rows, "data-text": label})
    return forms.CharField(label=label, help_text=help_text, required=False, strip=False, widget=widget)


class QuestionForm(Form):
    """Rows are posted as `choice=KEY`, in order, with `choice-KEY-text` and so on; gaps likewise."""

    type = forms.ChoiceField(choices=TYPES)
    text = _markdown("Question", 5, "Markdown, with maths between dollar signs: $x^2$.")
    truth = forms.ChoiceField(
        label="Answer",
        choices={"True": "True", "False": "False", "": "Not known yet"},
        widget=forms.RadioSelect,
        required=False,
    )
    answer = _markdown("Answer", 1)
    tolerance = forms.CharField(label="Tolerance (±)", required=False)
    alternatives = _markdown("Also accept", 2, "Other right answers, one on each line.")
    solution = _markdown("Solution", 3, "Printed in the key only.")
    bloom = bloom_field("Not set")
    steps = forms.IntegerField(label="Steps to solve", required=False)
    points = forms.FloatField(required=False)
    minutes = forms.FloatField(required=False)
    source = forms.CharField(required=False)
    status = forms.ChoiceField(required=False)
    based_on = forms.IntegerField(required=False, widget=forms.HiddenInput, min_value=1, max_value=2**31 - 1)
    from_status = forms.ChoiceField(choices=Question.Status, required=False, widget=forms.HiddenInput)

    def __init__(self, start: Content, values: QueryDict, statuses: dict[str, str], bound: bool) -> None:
        """`start` is what the edit began from."""
        super().__init__(values if bound else None, initial=values.dict())
        self.start, self.values = start, values
        self.fields["status"] = forms.ChoiceField(choices=statuses, required=False)
        if not statuses:
            del self.fields["status"]

    @cached_property
    def choice_rows(self) -> list[dict[str, str]]:
        return self._rows("choice")

    @cached_property
    def gap_rows(self) -> list[dict[str, str]]:
        return self._rows("gap")

    @property
    def topics(self) -> list[str]:
        return list(dict.fromkeys(filter(None, self.values.getlist("topics"))))

    def labels(self) -> Labels:
        values = self.cleaned_data
        return Labels(tuple(self.topics), **{name: values[name] for name in (*NUMBERS, "source")})

    def content(self) -> Content:
        """While the type stays, a part that it does not show stays too."""
        kind = self.cleaned_data["type"]
        shown, typed = SHOWN[kind], self.values.dict()
        kept = self.start if kind == self.start.type else Content("")
        key = {
            "choices": self._choices(shown, kept),
            "gaps": tuple(
                Gap(self._lines(row["answers"]), self._lines(row["options"]), self._text(row["tolerance"]))
                for row in self.gap_rows
            ),
            "answer": self._text(typed.get("answer")),
            "alternatives": self._lines(typed.get("alternatives")),
            "tolerance": self._text(typed.get("tolerance")),
        }
        parts: dict[str, Any] = {name: key[name] if name in shown else getattr(kept, name) for name in key}
        if "truth" in shown:
            parts["answer"] = self.cleaned_data.get("truth", "")
        return Content(
            self._text(typed.get("text")), kind, solution=self._text(typed.get("solution")), **parts
        )

    def _rows(self, name: str) -> list[dict[str, str]]:
        return [
            {part: str(self.values.get(f"{name}-{key}-{part}", "")) for part in ROW_PARTS[name]}
            for key in self.values.getlist(name)
        ]

    def _choices(self, shown: Sequence[str], kept: Content) -> tuple[Choice, ...]:
        held = [part for part in ("correct", "match", "fixed") if any(getattr(c, part) for c in kept.choices)]
        used = {*shown, *held}
        choices = (
            Choice(
                self._text(row["text"]),
                "correct" in used and bool(row["correct"]),
                self._text(row["match"]) if "match" in used else "",
                self._text(row["feedback"]),
                "fixed" in used and bool(row["fixed"]),
            )
            for row in self.choice_rows
        )
        return tuple(
            choice for choice in choices if choice.text or choice.match or choice.feedback or choice.correct
        )

    def problems(self, content: Content) -> dict[str, str]:
        """What only rows can get wrong, and then what any question can."""
        blank = [n for n, choice in enumerate(content.choices, 1) if not (choice.text or choice.match)]
        if blank and content.choices != self.start.choices:
            return {"choices": f"Choice {blank[0]} has a tick or feedback but no text."}
        return content.problems()

    @cached_property
    def _untouched(self) -> dict[str, str]:
        return {_unix(text): text for text in self.start.texts()}

    def _text(self, typed: Any) -> str:
        """A text that was not touched is kept to the letter."""
        text = _unix(typed or "")
        return self._untouched.get(text, text.rstrip().lstrip("\n"))

    def _lines(self, typed: Any) -> tuple[str, ...]:
        text, start = _unix(typed or ""), self.start
        for lines in (
            start.alternatives,
            *(part for gap in start.gaps for part in (gap.answers, gap.options)),
        ):
            if text == _unix("\n".join(lines)):
                return lines
        return tuple(line.strip() for line in text.split("\n") if line.strip())


def values_of(content: Content, labels: Labels) -> QueryDict:
    """What the editor would post for this question."""
    values = QueryDict(mutable=True)
    true_false = content.type == "true_false"
    plain = {name: getattr(content, name) for name in ("type", "text", "tolerance", "solution")} | {
        "truth" if true_false else "answer": content.answer,
        "alternatives": "\n".join(content.alternatives),
        "source": labels.source,
    }
    for name in NUMBERS:
        plain[name] = "" if (number := getattr(labels, name)) is None else str(number).removesuffix(".0")
    values.update({"truth": "", "answer": ""} | plain)
    values.setlist("topics", list(labels.topics))
    for name, rows in (("choice", content.choices), ("gap", content.gaps)):
        values.setlist(name, [str(key) for key in range(len(rows))])
        for key, row in enumerate(rows):
            for part, value in vars(row).items():
                values[f"{name}-{key}-{part}"] = (
                    "\n".join(value) if isinstance(value, tuple) else str(value or "")
                )
    return values


def overlaid(typed: QueryDict, mine: QuestionState, joined: QuestionState) -> QueryDict:
    """What was typed, with a colleague's changes in the fields that were left alone."""
    values, before, after = typed.copy(), values_of(*mine), values_of(*joined)
    new_key = any(getattr(mine[0], name) != getattr(joined[0], name) for name in KEY_FIELDS)
    for name, new in after.lists():
        if new != before.getlist(name) or (new_key and name.startswith(tuple(ROW_PARTS))):
            values.setlist(name, new)
    return values


def _unix(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
