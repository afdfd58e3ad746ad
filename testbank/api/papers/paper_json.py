"""A paper as JSON."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from testbank.actions.papers.key_corrections import find_key_corrections
from testbank.actions.papers.sections import LONGEST
from testbank.api.core.serializers import StrictSerializer
from testbank.models import Job, Paper
from testbank.models.courses import DifficultySource

_RESULT = """\
What the engine found, or null until it has finished.

- `status`: `optimal`, `feasible`, `infeasible` (the settings clash) or `unsolved` (time ran out). Once the
  paper is adjusted, it is `feasible` or `breaks_rules`.
- `forms`: each has its `questions` and `scores`, and their printed `points` if the blueprint sets or scales
  them. Parallel forms come with a `weakest_bound`, and each alternative has its own `weights`.
- `conflicts`: the settings that clash. Each has a `rule`, a `message`, and a `fix` (a `label` and its
  `changes`) or null. The first has a `length_fix` if another length would keep every setting."""


class SectionSerializer(StrictSerializer):
    """A titled section of a paper."""

    title = serializers.CharField(help_text=f"Up to {LONGEST['title']} characters.")
    instructions = serializers.CharField(
        default="", allow_blank=True, help_text=f"Up to {LONGEST['instructions']:,} characters."
    )


class OrdinalField(serializers.IntegerField):
    """A place that is stored from 0 and shown from 1. One that is sent stays as it is, for the actions."""

    def to_representation(self, value: int) -> int:
        """Return the place, counted from 1."""
        return value + 1


class CorrectedPlaceSerializer(StrictSerializer):
    """A corrected question as one shuffled version prints it."""

    version = serializers.CharField(help_text="The shuffled version's letter.")
    number = serializers.IntegerField(help_text="The question's number in that version.")
    old = serializers.CharField(help_text="The letters that its key prints. Empty if it has none.")
    new = serializers.CharField(help_text="The printed letters that are right now. Empty if there are none.")


class KeyCorrectionSerializer(StrictSerializer):
    """A question whose key has been corrected in the bank since the paper took it."""

    item = serializers.IntegerField(source="item.pk", help_text="The item's id.")
    form = OrdinalField(source="item.form", help_text="Its form or alternative, from 1.")
    question = serializers.CharField(source="item.version.question.slug", help_text="Its id in the bank.")
    change = serializers.CharField(help_text="What was right before and what is now, in words.")
    places = CorrectedPlaceSerializer(many=True)


class PaperSerializer(StrictSerializer):
    """A paper: what the engine assembles and the instructor adjusts."""

    id = serializers.IntegerField(read_only=True)
    course = serializers.CharField(source="course.code", read_only=True, help_text="The course's code.")
    owner = serializers.CharField(source="owner.username", read_only=True, help_text="Its author's username.")
    title = serializers.CharField()
    date = serializers.DateField(required=False, allow_null=True, help_text="The day on which it is sat.")
    blueprint = serializers.JSONField(
        source="blueprint.settings", read_only=True, help_text="What was asked for."
    )
    method = serializers.CharField(read_only=True, help_text="The search method that was asked for.")
    seed = serializers.IntegerField(read_only=True)
    difficulty_source = serializers.ChoiceField(
        DifficultySource.values, read_only=True, help_text="The course's setting when it was asked for."
    )
    state = serializers.ChoiceField(
        Job.State.values,
        source="job.state",
        read_only=True,
        help_text="The state of the job that picks its questions.",
    )
    progress = serializers.FloatField(source="job.progress", read_only=True, help_text="From 0 to 1.")
    message = serializers.CharField(source="job.message", read_only=True, help_text="What the job is doing.")
    error = serializers.CharField(source="job.error", read_only=True, help_text="Why the job failed.")
    result = serializers.JSONField(read_only=True, allow_null=True, help_text=_RESULT)
    picked = serializers.IntegerField(
        read_only=True, allow_null=True, help_text="The alternative that was picked, from 1."
    )
    adjusted = serializers.BooleanField(
        read_only=True,
        help_text="True once its questions or their own points have been changed by hand, or its time "
        "allowed has been raised, or cut to less than it needs.",
    )
    sections = SectionSerializer(many=True, read_only=True)
    created = serializers.DateTimeField(read_only=True)
    finalised = serializers.DateTimeField(read_only=True, allow_null=True, help_text="Null for a draft.")
    key_corrections = serializers.SerializerMethodField(
        help_text="The questions whose key here is no longer the bank's. On a draft, POST to each item's "
        "`update-version/`. A finalised paper still reprints the same: copy it, and update the copy."
    )

    @extend_schema_field(KeyCorrectionSerializer(many=True))
    def get_key_corrections(self, paper: Paper) -> Any:
        """Return the corrections. `PaperView` has already found which papers can have none."""
        found = find_key_corrections(paper) if getattr(paper, "has_outdated_items", True) else []
        return KeyCorrectionSerializer(found, many=True).data


class AcceptedSerializer(StrictSerializer):
    """A paper that awaits the worker. GET the address in the Location header until its job has ended."""

    id = serializers.IntegerField(help_text="The paper's id.")
    state = serializers.ChoiceField(Job.State.values, source="job.state")
