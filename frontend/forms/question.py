"""The question editor's form. Choices and answers are written as in the cells of questions.csv."""

from dataclasses import replace
from typing import Any

from django import forms

from frontend.forms.base import Form, Text, bloom_field, topic_choices, topics_field
from testbank.content import GAP_MARK, TYPES, Content, Labels
from testbank.formats.content_cells import read_content
from testbank.models import Course, Question


class QuestionForm(Form):
    text = Text("Question", 6, "Markdown, with maths between dollar signs: $x^2$.", required=True)
    type = forms.ChoiceField(choices=TYPES, initial="short_answer")
    choices = Text(
        "Choices", 4, "One on each line. To match: left -> right. To order: list them in the right order."
    )
    answer = Text(
        "Answer", 2, "For choices, the text or letter of each right one. For gaps [[1]], [[2]]: a line each."
    )
    solution = Text("Solution", 3)
    topic = forms.ChoiceField(label="Main topic", required=False)
    other_topics = topics_field("Other topics")
    bloom = bloom_field("Not set")
    steps = forms.IntegerField(label="Steps to solve", required=False)
    points = forms.FloatField(required=False)
    minutes = forms.FloatField(required=False)
    source = forms.CharField(required=False)
    status = forms.ChoiceField(
        choices=[("", "Ready once labelled"), ("draft", "Draft"), ("retired", "Retired")], required=False
    )
    based_on = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def __init__(self, course: Course, question: Question | None, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.stored = question.version if question else None
        if question:
            self.initial = _values_of(question)
        topics = topic_choices(course)
        self.offer("topic", topics, "Not set")
        self.offer("other_topics", topics)

    def field_for(self, name: str) -> str | None:
        return super().field_for("topic" if name == "topics" else name)

    def content(self) -> tuple[Content, tuple[str, ...]]:
        """The question as typed, and warnings about it."""
        typed = {name: self.cleaned_data.get(name, "") for name in ("type", "choices", "answer")}
        text, solution = self.cleaned_data.get("text", ""), self.cleaned_data.get("solution", "")
        stored = self.stored.content if self.stored else None
        if stored and typed == _key_cells(stored) and _gap_marks(text) == _gap_marks(stored.text):
            # Cells cannot hold feedback or alternative answers, so an untouched key is kept whole.
            return replace(stored, text=text, solution=solution), ()
        return read_content(text, typed["type"], typed["choices"], typed["answer"], solution)

    def labels(self) -> Labels:
        values = self.cleaned_data
        before = self.stored.labels.topics if self.stored else ()
        others = [*(topic for topic in before if topic in values["other_topics"]), *values["other_topics"]]
        topics = tuple(dict.fromkeys(filter(None, (values["topic"], *others))))
        return Labels(topics, *(values[name] for name in ("bloom", "steps", "points", "minutes", "source")))


def _values_of(question: Question) -> dict[str, Any]:
    content, labels = question.version.content, question.version.labels
    held_back = question.status == Question.Status.RETIRED or (
        question.labelled and question.status == "draft"
    )
    return {
        **labels.to_dict(),
        **_key_cells(content),
        "text": content.text,
        "solution": content.solution,
        "topic": labels.topics[0] if labels.topics else "",
        "other_topics": list(labels.topics[1:]),
        "status": question.status if held_back else "",
        "based_on": question.version.number,
    }


def _key_cells(content: Content) -> dict[str, str]:
    choices = [
        f"{choice.text} -> {choice.match}".strip() if content.type == "matching" else choice.text
        for choice in content.choices
    ]
    answers = [
        f"{content.answer} ± {content.tolerance}" if content.tolerance else content.answer,
        *(choice.text for choice in content.choices if choice.correct),
        *(gap.answers[0] for gap in content.gaps if gap.answers),
    ]
    return {"type": content.type, "choices": "\n".join(choices), "answer": "\n".join(filter(None, answers))}


def _gap_marks(text: str) -> set[str]:
    return set(GAP_MARK.findall(text))
