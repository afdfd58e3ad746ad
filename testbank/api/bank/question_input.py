"""Turning the fields that a request sent into a question's content and labels."""

from collections.abc import Collection
from dataclasses import fields, replace
from typing import Any

from testbank.actions.bank.label_edits import edit_labels
from testbank.content import ESTIMABLE, Content, Labels
from testbank.errors import Invalid
from testbank.formats.bank_files.content_cells import read_content
from testbank.question_types import QuestionType


def build_labels(sent: dict[str, Any], kept: Labels, confirmed: Collection[str] = ()) -> Labels:
    """Return the labels that were sent, with the rest taken from `kept`."""
    values = _pick_fields(sent, Labels)
    if "topics" in values:
        values["topics"] = tuple(values["topics"])
    return edit_labels(kept, values, confirmed)


def list_confirmed_labels(body: Any) -> list[str]:
    """Return the labels that a partial change vouches for, even if their values stay: those that it names.

    A body with `estimated` is an answer that was sent back whole, and vouches for none.
    """
    return [] if "estimated" in body else [name for name in ESTIMABLE if name in body]


def build_content(sent: dict[str, Any], kept: Content | None) -> Content:
    """Return the content that was sent, with the rest taken from `kept`.

    Plain choices and answers mean what they do in a bank file.
    """
    data = (kept.to_dict() if kept else {}) | _pick_fields(sent, Content)
    choices = data.get("choices", [])
    plain = [choice for choice in choices if isinstance(choice, str)]
    if plain and len(plain) < len(choices):
        raise Invalid({"choices": "Give every choice as an object, or every one as plain text."})
    if choices and not plain:
        return _build_from_choice_objects(data, sent)
    if data.get("gaps"):
        options = [{"text": text} for text in plain]
        return Content.from_dict({"type": QuestionType.CLOZE, **data, "choices": options})
    content = Content.from_dict({**data, "choices": []})
    if kept and not sent.keys() & {"type", "choices", "answer"}:
        return content
    read, _ = read_content(
        content.text, data.get("type", ""), "\n".join(plain), content.answer, content.solution
    )
    return replace(read, alternatives=content.alternatives, tolerance=read.tolerance or content.tolerance)


def _build_from_choice_objects(data: dict[str, Any], sent: dict[str, Any]) -> Content:
    """Return content whose choices are objects. An `answer` that was sent marks the right ones."""
    content = Content.from_dict(data)
    if "type" not in data:
        content = replace(content, type=_infer_type(content))
    if content.type is not QuestionType.MATCHING and not all(
        choice.text.strip() for choice in content.choices
    ):
        raise Invalid({"choices": "Every choice needs a text."})
    if not content.type.picks_choices or not sent.get("answer"):
        return content
    lines = "\n".join(" ".join(choice.text.split()) for choice in content.choices)
    read, _ = read_content(content.text, content.type, lines, content.answer, "")
    marked, named = ([choice.correct for choice in each.choices] for each in (content, read))
    if "choices" in sent and any(marked) and marked != named:
        raise Invalid({"answer": "The answer names a different choice from the one marked correct."})
    choices = (replace(choice, correct=right) for choice, right in zip(content.choices, named, strict=True))
    return replace(content, choices=tuple(choices), answer="")


def _infer_type(content: Content) -> QuestionType:
    if any(choice.match for choice in content.choices):
        return QuestionType.MATCHING
    several = sum(choice.correct for choice in content.choices) > 1
    return QuestionType.MULTIPLE_ANSWER if several else QuestionType.MULTIPLE_CHOICE


def _pick_fields(sent: dict[str, Any], part: type[Content | Labels]) -> dict[str, Any]:
    return {field.name: sent[field.name] for field in fields(part) if field.name in sent}
