"""A job as JSON, and the filters of a list of jobs."""

from rest_framework import serializers

from testbank.api.core.serializers import StrictSerializer
from testbank.models import Job


class _AnyJobSerializer(StrictSerializer):
    id = serializers.IntegerField()
    course = serializers.CharField(source="course.code", help_text="The course's code.")
    kind = serializers.ChoiceField(Job.Kind.values)
    state = serializers.ChoiceField(Job.State.values, help_text="It has ended unless `queued` or `running`.")
    progress = serializers.FloatField(help_text="From 0 to 1.")
    created = serializers.DateTimeField()
    finished = serializers.DateTimeField(allow_null=True, help_text="Null until it has ended.")


class JobSerializer(_AnyJobSerializer):
    """Slow work that is done in the background, such as assembling a paper or reading an import."""

    message = serializers.CharField(allow_blank=True, help_text="What it is doing.")
    error = serializers.CharField(allow_blank=True, help_text="Why it failed.")


class SiteJobSerializer(_AnyJobSerializer):
    """Anyone's job. It has no message or error, since those can name a topic, a file or a question."""

    owner = serializers.CharField(source="owner.username", help_text="The username of whoever started it.")
    attempts = serializers.IntegerField(help_text="How many times a worker has begun it.")


class CourseRunSerializer(StrictSerializer):
    """The latest job of one kind over a whole course: a search for duplicates, or suggesting labels."""

    job = JobSerializer(allow_null=True, help_text="The latest, whichever curator started it. Null if none.")
    current = serializers.BooleanField(help_text="True if it is done, and the course has not changed since.")


class JobFilterSerializer(StrictSerializer):
    """The filters of a list of jobs."""

    course = serializers.CharField(source="course__code", required=False, help_text="A course's code.")
    kind = serializers.ChoiceField(Job.Kind.values, required=False)
    state = serializers.ChoiceField(Job.State.values, required=False)
