"""Turning the fields that a request sent into a question's content and labels."""

from collections.abc import Collection
from dataclasses import fields, replace
from typing import Any

from testbank.actions.bank.label_edits import edit_labels
from testbank.actions.bank.passage_lookup import find_passage, load_passages
from testbank.actions.bank.passages import check_passage
from testbank.content import ESTIMABLE, Content, Labels, Part, Passage
from testbank.errors import Invalid
from testbank.formats.bank_files.content_cells import read_content
from testbank.models import Course, PassageVersion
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


def build_content(
    course: Course, sent: dict[str, Any], before: Content | None = None, partial: bool = True
) -> Content:
    """Return the content that was sent, with the rest as it was `before`.

    Unless `partial`, only its parts, passage and shuffling are kept, which older programs know nothing of.
    """
    old = before or Content("")
    parts = tuple(Part(**{"text": "", **part}) for part in sent["parts"]) if "parts" in sent else old.parts
    passage = _read_passage(course, sent["passage"], old.passage) if "passage" in sent else old.passage
    plain = {name: value for name, value in sent.items() if name not in ("parts", "passage")}
    if parts and before and not partial and not sent.get("choices"):
        plain.setdefault("type", before.type)
    content = _build_wording_and_key(plain, before if partial else None, parts)
    return replace(content, parts=parts, passage=passage, shuffle=sent.get("shuffle", old.shuffle))


def _read_passage(course: Course, sent: dict[str, Any] | None, before: Passage | None) -> Passage | None:
    """Return the passage that a question was sent with: one that the course has, or a new one."""
    if sent is None:
        return None
    if "text" not in sent:
        return find_passage(course, sent.get("id", ""))
    passage = Passage(**sent)
    if passage == before:
        return before
    if stored := load_passages(course.pk, [passage.id]).get(passage.id):
        versions = PassageVersion.objects.filter(passage__course=course, passage__slug=passage.id)
        if not versions.filter(**{name: value for name, value in sent.items() if name != "id"}).exists():
            advice = "Change it at its own address, or leave out the id to make a new one."
            raise Invalid({"passage": f"The course’s passage “{passage.id}” differs from this. {advice}"})
        return stored
    try:
        return check_passage(passage)
    except Invalid as refusal:
        raise Invalid({"passage": refusal.sentences}) from None


def _build_wording_and_key(sent: dict[str, Any], kept: Content | None, parts: tuple[Part, ...]) -> Content:
    """Return what was sent over `kept`. Plain choices and answers mean what they do in a bank file."""
    data = (kept.to_dict() if kept else {}) | _pick_fields(sent, Content)
    asked = data.get("text") or (parts[0].text if parts else "")  # with parts, the text may be empty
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
    read, _ = read_content(asked, data.get("type", ""), "\n".join(plain), content.answer, content.solution)
    read = read if content.text else replace(read, text="")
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
