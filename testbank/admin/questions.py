"""Questions, edited in the fields of a bank file."""

from dataclasses import asdict, replace
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.text import Truncator

from testbank.actions.bank.differences import LABEL_NAMES, SHUFFLE_NAMES
from testbank.actions.bank.label_edits import edit_labels
from testbank.actions.bank.listing import search_questions
from testbank.actions.bank.passage_lookup import find_passage
from testbank.actions.bank.questions import create_question, delete_question, revise_question
from testbank.admin.base import ActionAdmin, ActionForm, get_user
from testbank.content import BLOOM_LEVELS, ESTIMABLE, RATINGS, TYPES, Content, Labels
from testbank.errors import Invalid
from testbank.formats.bank_files.content_cells import read_content
from testbank.formats.bank_files.label_cells import read_ids
from testbank.formats.bank_files.part_cells import read_parts, write_parts
from testbank.models import Question

KEY_FIELDS = ("kind", "choices", "answer")


class LinesField(forms.CharField):
    """A text area whose line breaks are plain line feeds."""

    def __init__(self, rows: int, required: bool = False, help_text: str = "") -> None:
        widget = forms.Textarea({"rows": rows, "class": "vLargeTextField"})
        super().__init__(widget=widget, required=required, help_text=help_text)

    def to_python(self, value: Any) -> str:
        """Return the text with LF for each line break, which a browser sends as CR LF."""
        return (super().to_python(value) or "").replace("\r\n", "\n")


class QuestionForm(ActionForm):
    """A question in the fields of a bank file.

    A field may not share its name with a column that is not editable, hence `kind` and the like.
    """

    name = forms.CharField(required=False, help_text="For finding it. It is not printed.")
    text = LinesField(6, help_text="Markdown, with LaTeX maths.")
    kind = forms.ChoiceField(label="Type", choices=[("", "Work it out"), *TYPES.items()], required=False)
    choices = LinesField(4, help_text="One on each line. Write a pair to match as: left -&gt; right")
    answer = LinesField(2, help_text="With choices, the text or letter of each right one.")
    parts = LinesField(4, help_text="Begin each with (a), (b) and so on, as in a bank file.")
    solution = LinesField(4)
    under = forms.CharField(
        label="Passage", required=False, help_text="The id of the passage, if it has one."
    )
    shuffle = forms.NullBooleanField(
        widget=forms.Select(choices=[(str(value), name) for value, name in SHUFFLE_NAMES.items()])
    )
    topics = LinesField(1, help_text="Topic ids with semicolons between them, the main one first.")
    bloom_level = forms.TypedChoiceField(
        choices=[("", "Not set"), *BLOOM_LEVELS.items()], coerce=int, empty_value=None, required=False
    )
    step_count = forms.IntegerField(label="Steps", required=False)
    point_value = forms.FloatField(label="Points", required=False)
    minutes_needed = forms.FloatField(label="Minutes", required=False)
    rated = forms.ChoiceField(
        label="Rating", choices={"": "Not set"} | {each: each.title() for each in RATINGS}, required=False
    )
    confirm_estimates = forms.BooleanField(required=False, help_text="No label is an estimate.")
    source = forms.CharField(required=False)
    status = forms.ChoiceField(
        choices=[("", "Ready once labelled"), *Question.Status.choices], required=False
    )
    based_on = forms.IntegerField(widget=forms.HiddenInput, required=False)
    from_status = forms.CharField(widget=forms.HiddenInput, required=False)

    renamed = {
        "id": "slug",
        "type": "kind",
        "passage": "under",
        "bloom": "bloom_level",
        "steps": "step_count",
        "points": "point_value",
        "minutes": "minutes_needed",
        "rating": "rated",
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        shown: dict[str, Any] = {"status": ""}
        if self.instance.pk:
            version = self.instance.version
            shown = asdict(version.labels) | _format_cells(version.content)
            shown |= {"topics": "; ".join(version.labels.topics), "based_on": version.number}
            shown["from_status"] = self.instance.status
            if version.labels.estimated and "confirm_estimates" in self.fields:
                names = ", ".join(LABEL_NAMES[name] for name in version.labels.estimated)
                self.fields["confirm_estimates"].help_text = f"Estimates until changed or confirmed: {names}."
        self.initial = {**self.initial, **{self.renamed.get(name, name): shown[name] for name in shown}}

    def run_action(self, data: dict[str, Any]) -> Question:
        values = {name: data[self.renamed.get(name, name)] for name in LABEL_NAMES}
        labels = edit_labels(
            self.instance.version.labels if self.instance.pk else Labels(),
            values | {"topics": read_ids(data["topics"])},
            confirmed=ESTIMABLE if data["confirm_estimates"] else (),
        )
        content, status = self._build_content(data), data["status"] or None
        course = self.instance.course if self.instance.pk else data["course"]
        passage = find_passage(course, data["under"]) if data["under"] else None
        content = replace(content, passage=passage, shuffle=data["shuffle"])
        if not self.instance.pk:
            return create_question(
                self.actor, data["course"], content, labels, data["slug"], status, data["name"]
            )
        seen = data["based_on"], data["from_status"] or None
        revise_question(self.actor, self.instance, content, labels, status, *seen, data["name"])
        return self.instance

    def _build_content(self, data: dict[str, Any]) -> Content:
        """Build the content from the fields. What the form does not show, such as feedback, is kept."""
        old = self.instance.version.content if self.instance.pk else Content("")
        if data["parts"] != write_parts(old.parts).strip():
            old = replace(old, parts=read_parts(data["parts"]))
        if self.instance.pk and all(data[name] == self.initial[name].strip() for name in KEY_FIELDS):
            edited = [name for name in ("text", "solution") if data[name] != self.initial[name].strip()]
            return replace(old, **{name: data[name] for name in edited})
        if any("\n" in choice.text + choice.match for choice in old.choices):
            raise Invalid(
                {"choices": "A choice runs over several lines. Edit it on the question's own page."}
            )
        asked = data["text"] or (old.parts[0].text if old.parts else "")
        new, _ = read_content(asked, *(data[name] for name in (*KEY_FIELDS, "solution")))
        choices = {choice.text: choice for choice in old.choices}
        gaps = {(place, gap.answers[:1]): gap for place, gap in enumerate(old.gaps)}
        return replace(
            new,
            text=new.text if data["text"] else "",
            parts=old.parts,
            choices=tuple(
                replace(choices.get(choice.text, choice), correct=choice.correct, match=choice.match)
                for choice in new.choices
            ),
            gaps=tuple(gaps.get((place, gap.answers), gap) for place, gap in enumerate(new.gaps)),
            alternatives=old.alternatives if new.type == old.type else (),
        )


def _format_cells(content: Content) -> dict[str, str]:
    choices = [f"{each.text} -> {each.match}" if each.match else each.text for each in content.choices]
    answers = [choice.text for choice in content.choices if choice.correct]
    answers += [gap.answers[0] for gap in content.gaps if gap.answers]
    answer = f"{content.answer} ± {content.tolerance}" if content.tolerance else content.answer
    return {
        "text": content.text,
        "type": content.type,
        "choices": "\n".join(choices),
        "answer": "\n".join(answers) or answer,
        "solution": content.solution,
        "parts": write_parts(content.parts),
        "passage": content.passage.id if content.passage else "",
        "shuffle": str(content.shuffle),
    }


@admin.register(Question)
class QuestionAdmin(ActionAdmin):
    """Questions, which curators edit."""

    form = QuestionForm
    fixed = ("course", "slug")
    autocomplete_fields = ("course",)
    list_display = (
        "slug",
        "name",
        "show_opening",
        "course",
        "type",
        "bloom",
        "rating",
        "estimated",
        "status",
    )
    list_filter = (
        ("course", admin.RelatedOnlyFieldListFilter),
        "status",
        "type",
        "bloom",
        "rating",
        "estimated",
    )
    list_select_related = ("course", "current")
    search_fields = ("search_text",)
    deleted_with = ", with all its versions"

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj and not self.has_change_permission(request, obj):
            return ("course", "slug", "name", "current", "status")
        return ("course", "slug", *QuestionForm.declared_fields)

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Question], search_term: str
    ) -> tuple[QuerySet[Question], bool]:
        return search_questions(queryset, search_term), False

    @admin.display(description="Text")
    def show_opening(self, row: Question) -> str:
        """Return the start of the question's text, for the list."""
        return Truncator(row.version.content.text or row.wording).chars(80)

    def delete_model(self, request: HttpRequest, obj: Question) -> None:
        delete_question(get_user(request), obj)
