"""A question as JSON, in the fields of a bank file."""

from dataclasses import asdict, fields
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from testbank.actions.core.validation import LONGEST_NAME
from testbank.api.core.serializers import Number, OptionalText, StrictSerializer, TextList
from testbank.content import ESTIMABLE, MAX_CHARACTERS, MAX_PARTS, RATINGS, TYPES, Choice
from testbank.errors import Invalid
from testbank.formats.bank_files.label_cells import read_labels
from testbank.models import Proposal, Question, QuestionVersion
from testbank.models.questions import Snapshot

_CHOICE_PARTS = {part.name: {"type": "boolean" if part.type is bool else "string"} for part in fields(Choice)}
_PASSAGE_PARTS = {
    **{name: {"type": "string"} for name in ("id", "text", "title")},
    "minutes": {"type": "number", "nullable": True},
}


class ChoiceSerializer(StrictSerializer):
    """A choice that is sent as an object."""

    text = OptionalText(trim_whitespace=False)
    correct = serializers.BooleanField(required=False)
    match = OptionalText(trim_whitespace=False)
    feedback = OptionalText(trim_whitespace=False)
    fixed = serializers.BooleanField(required=False)


class GapSerializer(StrictSerializer):
    """One gap of a cloze question."""

    answers = TextList(help_text="The answers that are accepted.")
    options = TextList(help_text="What the student picks from, if the gap offers options.")
    tolerance = OptionalText(help_text="How far off a numerical answer may be.")


class PartSerializer(StrictSerializer):
    """One of a written question's parts (a), (b), (c)."""

    text = serializers.CharField(trim_whitespace=False, help_text="What this part asks.")
    points = Number(required=False, allow_null=True, help_text="Its share of the question's points.")
    answer = OptionalText(trim_whitespace=False, help_text="Its key.")
    lines = serializers.IntegerField(
        required=False,
        allow_null=True,
        help_text="The lines to write on, 0 to 100. If null, its points decide.",
    )


class PassageCopySerializer(StrictSerializer):
    """A question's passage, sent as an object."""

    id = OptionalText()
    text = OptionalText(trim_whitespace=False)
    title = OptionalText()
    minutes = Number(required=False, allow_null=True)


@extend_schema_field({"oneOf": [{"type": "object", "properties": _PASSAGE_PARTS}, {"type": "string"}]})
class IdOrPassageField(serializers.Field[Any, Any, Any, Any]):
    """A question's passage: an object, or the id of one."""

    def to_internal_value(self, data: Any) -> Any:
        """Check the passage, and return it as an object."""
        return PassageCopySerializer().run_validation({"id": data} if isinstance(data, str) else data)


@extend_schema_field({"oneOf": [{"type": "object", "properties": _CHOICE_PARTS}, {"type": "string"}]})
class TextOrChoiceField(serializers.Field[Any, Any, Any, Any]):
    """One of a question's choices: an object, or one line of text."""

    def to_internal_value(self, data: Any) -> Any:
        """Check the choice, and return it in the form in which it came."""
        if not isinstance(data, str):
            return ChoiceSerializer().run_validation(data)
        if "\n" in data.strip() or not data.strip():
            raise serializers.ValidationError("A plain choice is one line of text. Use an object for more.")
        return data


@extend_schema_field({"oneOf": [{"type": "integer", "minimum": 1, "maximum": 6}, {"type": "string"}]})
class BloomField(serializers.Field[Any, Any, Any, Any]):
    """A Bloom level, by number or by name."""

    def to_internal_value(self, data: Any) -> int | None:
        """Return the level's number, read as in a bank file."""
        if isinstance(data, list | dict | bool):
            raise serializers.ValidationError("Give a Bloom level as a number from 1 to 6, or by name.")
        try:
            return read_labels({"bloom": str(data)}).bloom
        except Invalid as error:
            raise serializers.ValidationError(error.errors["bloom"]) from None


class SnapshotSerializer(StrictSerializer):
    """The text, key and labels that a question, a question version and a proposal all have."""

    text = serializers.CharField(
        allow_blank=True,
        trim_whitespace=False,
        help_text="Markdown with LaTeX maths. `[[1]]`, `[[2]]` and so on mark the gaps of a cloze question. "
        f"With its key and passage, a question holds at most {MAX_CHARACTERS:,} characters. It may be empty "
        "only if there are `parts`.",
    )
    type = serializers.ChoiceField(
        list(TYPES), required=False, help_text="If a new question leaves it out, it is inferred from the key."
    )
    choices = serializers.ListField(
        child=TextOrChoiceField(),
        required=False,
        max_length=1000,
        help_text="Objects with `text` and `correct`, and optionally `match` (its partner in a matching "
        "question), `feedback` and `fixed` (never shuffled). You may send plain strings instead, as in "
        "questions.csv, with `answer` naming the right ones. An ordering question lists them in the right "
        "order.",
    )
    answer = OptionalText(
        trim_whitespace=False,
        help_text="The key, as in questions.csv. Right choices are named by their text or their letters.",
    )
    solution = OptionalText(trim_whitespace=False, help_text="The worked solution, which only the key shows.")
    alternatives = TextList(help_text="Other answers that are accepted beside `answer`.")
    tolerance = OptionalText(help_text="How far off a numerical answer may be.")
    gaps = serializers.ListField(
        child=GapSerializer(), required=False, max_length=999, help_text="A cloze question's gaps, in order."
    )
    parts = serializers.ListField(
        child=PartSerializer(),
        required=False,
        max_length=MAX_PARTS,
        help_text="A written question's parts, in order. With no `points`, it is worth their sum.",
    )
    passage = IdOrPassageField(
        required=False,
        allow_null=True,
        help_text="What it is printed under, or null. Send the id of one of the course's passages, or an "
        "object with the `text` of a new one. A passage is changed at its own address, never here.",
    )
    shuffle = serializers.BooleanField(
        required=False,
        allow_null=True,
        help_text="Whether its choices may be shuffled. If null, their wording decides.",
    )
    topics = TextList(help_text="Topic ids, the main topic first.")
    bloom = BloomField(
        required=False,
        allow_null=True,
        help_text="1 Remember, 2 Understand, 3 Apply, 4 Analyse, 5 Evaluate or 6 Create. Send either the "
        "number or the name.",
    )
    steps = serializers.IntegerField(
        required=False, allow_null=True, help_text="The number of moves in its worked solution, 1 to 1,000."
    )
    points = Number(required=False, allow_null=True, help_text="What it is worth, from 0 to 10,000.")
    minutes = Number(required=False, allow_null=True, help_text="How long it takes, from 0 to 10,000.")
    rating = serializers.ChoiceField(
        RATINGS,
        required=False,
        allow_blank=True,
        help_text="How hard it is. It is empty if it has no rating.",
    )
    source = OptionalText(help_text="Where it came from.")  # type: ignore[assignment]
    estimated = serializers.ListField(
        child=serializers.ChoiceField(ESTIMABLE),
        read_only=True,
        help_text="The labels that are an import's estimates. One leaves this list when you change it, or "
        "name it in a PATCH or a proposal that does not send `estimated` back.",
    )
    warnings = serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text="What will not show or print as intended."
    )


class QuestionSerializer(SnapshotSerializer):
    """A question, as its current version. The fields follow the columns of questions.csv."""

    id = serializers.CharField(
        required=False, help_text="As in questions.csv. One is made if it is left out. It never changes."
    )
    name = OptionalText(
        help_text=f"What people call it, in up to {LONGEST_NAME} characters. It is not printed, and changing "
        "it saves no version."
    )
    status = serializers.ChoiceField(
        Question.Status.values,
        required=False,
        help_text="Only a `ready` question goes on a new paper, and it needs a topic, a Bloom level and "
        "steps. An instructor can set `draft` or `proposed`, on their own question.",
    )
    version = serializers.IntegerField(
        required=False,
        help_text="The current version. Send it with a change, and a newer edit is never overwritten.",
    )
    from_status = serializers.ChoiceField(
        Question.Status.values,
        required=False,
        write_only=True,
        help_text="The status that you read. A change is refused if it now has another.",
    )
    category = serializers.CharField(read_only=True, help_text="Its folders in the file that it came from.")
    review_note = serializers.CharField(
        read_only=True, help_text="Why a curator sent it back, or its import doubts it."
    )

    def to_representation(self, instance: Question) -> dict[str, Any]:
        """Return the question as JSON."""
        about = {name: getattr(instance, name) for name in ("name", "status", "category", "review_note")}
        return {"id": instance.slug, **about, **_describe_snapshot(instance.version, instance.version.number)}


class VersionSerializer(SnapshotSerializer):
    """One saved state of a question."""

    version = serializers.IntegerField(help_text="Its number, from 1.")
    author = serializers.CharField(allow_null=True, help_text="The username of whoever saved it, if known.")
    created = serializers.DateTimeField()

    def to_representation(self, instance: QuestionVersion) -> dict[str, Any]:
        """Return the question version as JSON."""
        author = instance.author.get_username() if instance.author else None
        return {
            **_describe_snapshot(instance, instance.number),
            "author": author,
            "created": instance.created,
        }


class ProposalSerializer(SnapshotSerializer):
    """A proposed change to a question. A field that is not sent stays as the question has it."""

    id = serializers.IntegerField(read_only=True)
    question = serializers.CharField(help_text="The id of the question to change.")
    text = serializers.CharField(
        required=False, allow_blank=True, trim_whitespace=False, help_text="Markdown with LaTeX maths."
    )
    version = serializers.IntegerField(
        required=False, help_text="The question version that it is based on, which must be the current one."
    )
    author = serializers.CharField(read_only=True, allow_null=True, help_text="The proposer's username.")
    sent_back = serializers.BooleanField(read_only=True, help_text="True if a curator has sent it back.")
    review_note = serializers.CharField(read_only=True, help_text="Why it was sent back.")

    def to_representation(self, instance: Proposal) -> dict[str, Any]:
        """Return the proposal as JSON, with the whole question as it would become."""
        return {
            "id": instance.pk,
            "question": instance.question.slug,
            "author": instance.author.get_username() if instance.author else None,
            "sent_back": instance.sent_back,
            "review_note": instance.review_note,
            **_describe_snapshot(instance, instance.base.number),
        }


class SeenSerializer(StrictSerializer):
    """A question as you read it. It is left alone if its version or status has changed since."""

    id = serializers.CharField()
    version = serializers.IntegerField()
    status = serializers.ChoiceField(Question.Status.values)


def _describe_snapshot(snapshot: Snapshot, number: int) -> dict[str, Any]:
    choices = [
        {name: value for name, value in asdict(choice).items() if value or name in ("text", "correct")}
        for choice in snapshot.content.choices
    ]
    return {
        "version": number,
        **asdict(snapshot.content),
        "choices": choices,
        **snapshot.labels.to_dict(),
        "rating": snapshot.labels.rating,
        "estimated": list(snapshot.labels.estimated),
        "warnings": snapshot.warnings,
    }
