"""A course's topics and their prerequisites."""

from django.db import models

from testbank.models.base import CourseRows, validate_id, validate_line
from testbank.models.courses import Course


class Topic(models.Model):
    """Something that a course teaches. Users and files know its `slug` as its id."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="topics")
    slug = models.CharField("id", max_length=200, validators=[validate_id])
    name = models.CharField(max_length=200, validators=[validate_line])
    unit = models.CharField(
        max_length=200, blank=True, validators=[validate_line], help_text="Its chapter or week."
    )
    position = models.PositiveIntegerField(
        default=0, editable=False, help_text="Its place in the teaching order. Ties go by age."
    )

    objects = CourseRows.as_manager()

    class Meta:
        ordering = ["position", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["course", "slug"],
                name="topic_id_per_course",
                violation_error_message="The course already has a topic with this id.",
            )
        ]

    def __str__(self) -> str:
        return self.name


class Prerequisite(models.Model):
    """An edge of the graph: `topic` needs `requires`."""

    topic = models.ForeignKey(Topic, models.CASCADE, related_name="needs")
    requires = models.ForeignKey(Topic, models.CASCADE, related_name="needed_by")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["topic", "requires"], name="one_edge_per_pair")]

    def __str__(self) -> str:
        return f"{self.requires} → {self.topic}"
