"""Questions, their versions, and proposed changes to them."""

from typing import Any

from django.contrib.auth.models import User
from django.db import models
from django.utils.functional import cached_property

from testbank.content import BLOOM_LEVELS, TYPES, Content, Labels
from testbank.errors import Invalid
from testbank.models import search  # noqa: F401 (it adds the text index after a migration)
from testbank.models.base import CourseRows, validate_id
from testbank.models.courses import Course
from testbank.models.graph import Topic
from testbank.models.passages import Passage


class Question(models.Model):
    """A question's identity and status. The other columns repeat its current version, for filtering."""

    class Status(models.TextChoices):
        DRAFT = "draft"
        PROPOSED = "proposed"
        READY = "ready"
        RETIRED = "retired"

    course = models.ForeignKey(Course, models.CASCADE, related_name="questions")
    slug = models.CharField("id", max_length=200, validators=[validate_id])
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT)
    category = models.TextField(blank=True, help_text="Its folders in the file that it came from.")
    name = models.CharField(max_length=255, blank=True, help_text="Its name in the file that it came from.")
    review_note = models.TextField(blank=True, help_text="Why a curator sent the draft back.")
    drafted_by = models.ForeignKey(
        User,
        models.SET_NULL,
        null=True,
        editable=False,
        related_name="+",
        help_text="If an instructor wrote it.",
    )
    # Null only inside the transaction that creates the question.
    current = models.OneToOneField(
        "QuestionVersion", models.SET_NULL, null=True, editable=False, related_name="current_of"
    )

    type = models.CharField(max_length=20, choices=TYPES, editable=False)
    bloom = models.PositiveSmallIntegerField(choices=BLOOM_LEVELS, null=True, editable=False)
    steps = models.PositiveSmallIntegerField(null=True, editable=False)
    points = models.FloatField(null=True, editable=False)
    minutes = models.FloatField(null=True, editable=False)
    rating = models.CharField(max_length=10, blank=True, editable=False)
    estimated = models.BooleanField(
        default=False, editable=False, help_text="Some of its labels are guesses."
    )
    passage = models.ForeignKey(Passage, models.RESTRICT, null=True, editable=False, related_name="questions")
    has_answer = models.BooleanField(editable=False)
    labelled = models.BooleanField(editable=False)
    fingerprint = models.CharField(max_length=64, editable=False)
    search_text = models.TextField(editable=False)
    wording = models.TextField(editable=False)

    objects = CourseRows.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["course", "slug"], name="question_id_per_course")]
        indexes = [
            models.Index(fields=["course", "fingerprint"]),
            models.Index(fields=["course", "drafted_by"]),
            # Lists filter, count and skip on this alone, without reading the wide rows.
            models.Index(
                fields=[
                    "course",
                    "id",
                    "status",
                    "bloom",
                    "type",
                    "labelled",
                    "has_answer",
                    "rating",
                    "estimated",
                ],
                name="question_list",
            ),
        ]

    def __str__(self) -> str:
        return self.slug

    @property
    def version(self) -> "QuestionVersion":
        """Its current version."""
        assert self.current is not None
        return self.current


class QuestionTopic(models.Model):
    """One of a question's topics. Position 0 is the main topic."""

    question = models.ForeignKey(Question, models.CASCADE, related_name="tags")
    topic = models.ForeignKey(Topic, models.RESTRICT, related_name="tags")
    position = models.PositiveSmallIntegerField()

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["question", "topic"], name="one_tag_per_topic")]

    def __str__(self) -> str:
        return f"{self.question}: {self.topic}"


class Snapshot(models.Model):
    """A question's text, key and labels as someone saved them."""

    content_data = models.JSONField()
    labels_data = models.JSONField()
    html = models.TextField(help_text="Sanitised; what a student sees.")
    key_html = models.TextField(blank=True)
    passage_html = models.TextField(blank=True)
    warnings = models.JSONField(default=list, blank=True)
    author = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True

    @cached_property
    def content(self) -> Content:
        """The text and the key."""
        return Content.from_dict(self.content_data)

    @cached_property
    def labels(self) -> Labels:
        """The topics, Bloom level, steps and the rest."""
        return Labels.from_dict(self.labels_data)

    @property
    def state(self) -> tuple[Content, Labels]:
        """The content and the labels together, for comparing and merging."""
        return self.content, self.labels


class QuestionVersion(Snapshot):
    """A question and its labels as they once stood. It never changes."""

    question = models.ForeignKey(Question, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["question", "number"], name="one_version_per_number")]

    def __str__(self) -> str:
        return f"{self.question}, version {self.number}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise Invalid("A question's version cannot be changed. Save a new version instead.")
        super().save(*args, **kwargs)


class Proposal(Snapshot):
    """A change that waits for a curator. Editing it makes a new row, so an id names exactly what was read."""

    question = models.ForeignKey(Question, models.CASCADE, related_name="proposals")
    base = models.ForeignKey(QuestionVersion, models.CASCADE, related_name="+")
    sent_back = models.BooleanField(default=False)
    review_note = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["question", "author"], name="one_proposal_each")]

    def __str__(self) -> str:
        return f"A change to {self.question}"
