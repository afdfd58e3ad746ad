"""A question as JSON, in the fields of a bank file."""

from dataclasses import asdict, fields, replace
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from testbank.api.core.parsing import Number, Strict, optional_text, text_list
from testbank.content import PICKED_FROM, TYPES, Choice, Content, Labels
from testbank.errors import Invalid
from testbank.formats.bank_files.content_cells import read_content
from testbank.formats.bank_files.label_cells import read_labels
from testbank.models import Proposal, Question, QuestionVersion
from testbank.models.questions import Snapshot
from testbank.question_types import QuestionType


class ChoiceSerializer(Strict):
    text = optional_text(trim_whitespace=False)
    correct = serializers.BooleanField(required=False)
    match = optional_text(trim_whitespace=False)
    feedback = optional_text(trim_whitespace=False)
    fixed = serializers.BooleanField(required=False)


class GapSerializer(Strict):
    answers = text_list()
    options = text_list()
    tolerance = optional_text()


_CHOICE_PARTS = {part.name: {"type": "boolean" if part.type is bool else "string"} for part in fields(Choice)}


@extend_schema_field({"oneOf": [{"type": "object", "properties": _CHOICE_PARTS}, {"type": "string"}]})
class ChoiceField(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str):
            return ChoiceSerializer().run_validation(data)
        if "\n" in data.strip() or not data.strip():
            raise serializers.ValidationError("A plain choice is one line of text. Use an object for more.")
        return data


@extend_schema_field({"oneOf": [{"type": "integer", "minimum": 1, "maximum": 6}, {"type": "string"}]})
class BloomField(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> int | None:
        if isinstance(data, list | dict | bool):
            raise serializers.ValidationError("Give a Bloom level as a number from 1 to 6, or by name.")
        try:
            return read_labels({"bloom": str(data)}).bloom
        except Invalid as error:
            raise serializers.ValidationError(error.errors["bloom"]) from None


class BodySerializer(Strict):
    text = serializers.CharField(trim_whitespace=False)
    type = serializers.ChoiceField(list(TYPES), required=False)
    choices = serializers.ListField(child=ChoiceField(), required=False, max_length=1000)
    answer = optional_text(trim_whitespace=False)
    solution = optional_text(trim_whitespace=False)
    alternatives = text_list()
    tolerance = optional_text()
    gaps = serializers.ListField(child=GapSerializer(), required=False, max_length=999)
    topics = text_list()
    bloom = BloomField(required=False, allow_null=True)
    steps = serializers.IntegerField(required=False, allow_null=True)
    points = Number(required=False, allow_null=True)
    minutes = Number(required=False, allow_null=True)
    source = optional_text()  # type: ignore[assignment]
    warnings = serializers.ListField(child=serializers.CharField(), read_only=True)


class QuestionSerializer(BodySerializer):
    id = serializers.CharField(required=False)
    status = serializers.ChoiceField(Question.Status.values, required=False)
    version = serializers.IntegerField(required=False, help_text="The version that a change is based on.")
    from_status = serializers.ChoiceField(
        Question.Status.values, required=False, write_only=True, help_text="The status that it is based on."
    )
    category = serializers.CharField(read_only=True)
    review_note = serializers.CharField(read_only=True)

    def to_representation(self, instance: Question) -> dict[str, Any]:
        about = {name: getattr(instance, name) for name in ("status", "category", "review_note")}
        return {"id": instance.slug, **about, **_body(instance.version, instance.version.number)}


class VersionSerializer(BodySerializer):
    version = serializers.IntegerField()
    author = serializers.CharField(allow_null=True)
    created = serializers.DateTimeField()

    def to_representation(self, instance: QuestionVersion) -> dict[str, Any]:
        author = instance.author.get_username() if instance.author else None
        return {**_body(instance, instance.number), "author": author, "created": instance.created}


class ProposalSerializer(BodySerializer):
    """What is left out stays as the question has it."""

    id = serializers.IntegerField(read_only=True)
    question = serializers.CharField()
    text = serializers.CharField(required=False, trim_whitespace=False)
    version = serializers.IntegerField(required=False, help_text="The version that it is based on.")
    author = serializers.CharField(read_only=True, allow_null=True)
    sent_back = serializers.BooleanField(read_only=True)
    review_note = serializers.CharField(read_only=True)

    def to_representation(self, instance: Proposal) -> dict[str, Any]:
        return {
            "id": instance.pk,
            "question": instance.question.slug,
            "author": instance.author.get_username() if instance.author else None,
            "sent_back": instance.sent_back,
            "review_note": instance.review_note,
            **_body(instance, instance.base.number),
        }


def _body(version: Snapshot, number: int) -> dict[str, Any]:
    choices = [
        {name: value for name, value in asdict(choice).items() if value or name in ("text", "correct")}
        for choice in version.content.choices
    ]
    return {
        "version": number,
        **asdict(version.content),
        "choices": choices,
        **version.labels.to_dict(),
        "warnings": version.warnings,
    }


def labels_from(sent: dict[str, Any], kept: Labels) -> Labels:
    return Labels.from_dict(kept.to_dict() | _part(sent, Labels))


def content_from(sent: dict[str, Any], kept: Content | None) -> Content:
    """What was sent, over what is kept. Plain choices and answers mean what they do in a bank file."""
    data = (kept.to_dict() if kept else {}) | _part(sent, Content)
    choices = data.get("choices", [])
    plain = [choice for choice in choices if isinstance(choice, str)]
    if plain and len(plain) < len(choices):
        raise Invalid({"choices": "Give every choice as an object, or every one as plain text."})
    if choices and not plain:
        return _with_choice_objects(data, sent)
    if data.get("gaps"):
        return Content.from_dict({"type": "cloze", **data, "choices": [{"text": text} for text in plain]})
    content = Content.from_dict({**data, "choices": []})
    if kept and not sent.keys() & {"type", "choices", "answer"}:
        return content
    read, _ = read_content(
        content.text, data.get("type", ""), "\n".join(plain), content.answer, content.solution
    )
    return replace(read, alternatives=content.alternatives, tolerance=read.tolerance or content.tolerance)


def _with_choice_objects(data: dict[str, Any], sent: dict[str, Any]) -> Content:
    content = Content.from_dict(data)
    if "type" not in data:
        several = sum(choice.correct for choice in content.choices) > 1
        pairs = any(choice.match for choice in content.choices)
        picking = QuestionType.MULTIPLE_ANSWER if several else QuestionType.MULTIPLE_CHOICE
        content = replace(content, type=QuestionType.MATCHING if pairs else picking)
    if content.type is not QuestionType.MATCHING and not all(
        choice.text.strip() for choice in content.choices
    ):
        raise Invalid({"choices": "Every choice needs a text."})
    if content.type not in PICKED_FROM or not sent.get("answer"):
        return content
    lines = "\n".join(" ".join(choice.text.split()) for choice in content.choices)
    read, _ = read_content(content.text, content.type, lines, content.answer, "")
    marked, named = ([choice.correct for choice in each.choices] for each in (content, read))
    if "choices" in sent and any(marked) and marked != named:
        raise Invalid({"answer": "The answer names a different choice from the one marked correct."})
    choices = (replace(choice, correct=right) for choice, right in zip(content.choices, named, strict=True))
    return replace(content, choices=tuple(choices), answer="")


def _part(sent: dict[str, Any], shape: type[Content | Labels]) -> dict[str, Any]:
    return {field.name: sent[field.name] for field in fields(shape) if field.name in sent}
