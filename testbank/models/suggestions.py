"""Suggested labels, and the run that made them."""

from django.db import models

from testbank.content import BLOOM_LEVELS
from testbank.models.courses import Course
from testbank.models.jobs import Job
from testbank.models.questions import Question


class Suggestion(models.Model):
    """Labels that nobody has accepted. They stand apart from the question, so no paper can use them."""

    question = models.OneToOneField(Question, models.CASCADE, related_name="suggestion")
    topic = models.CharField(max_length=200, blank=True, help_text="The id of the likeliest main topic.")
    confidence = models.FloatField(help_text="The estimated chance that this topic is right.")
    ranking = models.JSONField(help_text="The likeliest topics, each as its id and its chance.")
    bloom = models.PositiveSmallIntegerField(choices=BLOOM_LEVELS)
    steps = models.PositiveSmallIntegerField()
    place = models.FloatField(help_text="The queue starts with the lowest.")

    def __str__(self) -> str:
        return f"Suggested for {self.question}"


class SuggestionRun(models.Model):
    """The latest job to suggest labels in a course, and the revision at which it was asked for."""

    course = models.OneToOneField(Course, models.CASCADE, related_name="suggestion_run")
    job = models.OneToOneField(Job, models.CASCADE, related_name="suggestion_run")
    revision = models.UUIDField()

    def __str__(self) -> str:
        return f"Suggestions for {self.course}"
