from django.contrib.auth.models import User
from django.db import models

from testbank.models.base import OwnRows
from testbank.models.courses import Course
from testbank.models.jobs import Job


class Import(models.Model):
    """An upload on its way into a course: read by one job, previewed, then saved by another."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="imports")
    owner = models.ForeignKey(User, models.PROTECT, related_name="imports")
    job = models.OneToOneField(Job, models.RESTRICT, related_name="upload")
    topics = models.JSONField(default=list, blank=True)
    summary = models.JSONField(null=True, blank=True, help_text="What saving would change, or did.")
    created = models.DateTimeField(auto_now_add=True)

    objects = OwnRows.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Import {self.pk}"

    @property
    def awaits_confirmation(self) -> bool:
        """It has been read, and is not saved or being saved."""
        if self.job.kind == Job.Kind.READ_IMPORT:
            return self.job.state == Job.State.DONE
        return self.job.state in (Job.State.FAILED, Job.State.CANCELLED)

    @property
    def saved(self) -> bool:
        return self.job.kind == Job.Kind.SAVE_IMPORT and self.job.state == Job.State.DONE


class ImportFile(models.Model):
    """Kept in the database, so that a worker needs no disk in common with the web server."""

    class Holds(models.TextChoices):
        TOPICS = "topics"
        QUESTIONS = "questions"

    upload = models.ForeignKey(Import, models.CASCADE, related_name="files")
    holds = models.CharField(max_length=20, choices=Holds)
    name = models.CharField(max_length=255)
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.name


class ImportRow(models.Model):
    """A new or changed question, typeset and waiting for confirmation."""

    upload = models.ForeignKey(Import, models.CASCADE, related_name="rows")
    slug = models.CharField("id", max_length=200)
    where = models.TextField()
    is_new = models.BooleanField()
    content_data = models.JSONField()
    labels_data = models.JSONField()
    html = models.TextField()
    key_html = models.TextField(blank=True)
    warnings = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.where
