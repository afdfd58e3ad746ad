"""Near-duplicate questions, and the search for them."""

from django.db import models

from testbank.models.courses import Course
from testbank.models.jobs import Job
from testbank.models.questions import Question


class DuplicatePair(models.Model):
    """Two questions that looked like copies when they had these fingerprints. The first is the older."""

    first = models.ForeignKey(Question, models.CASCADE, related_name="+")
    second = models.ForeignKey(Question, models.CASCADE, related_name="+")
    first_fingerprint = models.CharField(max_length=64)
    second_fingerprint = models.CharField(max_length=64)
    likeness = models.FloatField()
    answers_differ = models.BooleanField()
    different = models.BooleanField(default=False, help_text="A curator said so; later searches leave it.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["first", "second"], name="one_row_per_pair")]

    def __str__(self) -> str:
        return f"{self.first} and {self.second}"


class DuplicateSearch(models.Model):
    """The latest job to look for duplicates in a course, and the revision at which it was asked for."""

    course = models.OneToOneField(Course, models.CASCADE, related_name="duplicate_search")
    job = models.OneToOneField(Job, models.CASCADE, related_name="duplicate_search")
    revision = models.UUIDField()

    class Meta:
        verbose_name_plural = "duplicate searches"

    def __str__(self) -> str:
        return f"Duplicates in {self.course}"
