"""Passages, and the versions that they have had."""

from django.contrib.auth.models import User
from django.db import models

from testbank.content import Passage as PlainPassage
from testbank.models.base import CourseRows, validate_id, validate_line
from testbank.models.courses import Course


class Passage(models.Model):
    """A text, table or figure that several questions are asked about.

    Each version of a question holds a copy of it as it then stood, so an edit gives them all a new version.
    """

    course = models.ForeignKey(Course, models.CASCADE, related_name="passages")
    slug = models.CharField("id", max_length=200, validators=[validate_id])
    # Null only inside the transaction that creates the passage.
    current = models.OneToOneField(
        "PassageVersion", models.SET_NULL, null=True, editable=False, related_name="current_of"
    )

    objects = CourseRows.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["course", "slug"], name="passage_id_per_course")]

    def __str__(self) -> str:
        return self.slug

    @property
    def version(self) -> "PassageVersion":
        """Its current version."""
        assert self.current is not None
        return self.current

    @property
    def content(self) -> PlainPassage:
        """The passage as it stands, as the plain data that its questions hold."""
        return self.version.to_content(self.slug)


class PassageVersion(models.Model):
    """A passage as it once stood. It never changes."""

    passage = models.ForeignKey(Passage, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    title = models.CharField(max_length=200, blank=True, validators=[validate_line])
    text = models.TextField()
    minutes = models.FloatField(null=True, blank=True, help_text="The time to read it, if not estimated.")
    html = models.TextField(help_text="Sanitised.")
    author = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["passage", "number"], name="one_passage_version_each")]

    def __str__(self) -> str:
        return f"{self.passage}, version {self.number}"

    def to_content(self, id: str) -> PlainPassage:
        """Return this version as plain data, with its passage's id."""
        return PlainPassage(self.text, id, self.title, self.minutes)
