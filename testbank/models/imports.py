"""An upload, its files and its preview."""

from django.contrib.auth.models import User
from django.db import models

from testbank.models.base import OwnRows
from testbank.models.courses import Course
from testbank.models.jobs import Job
from testbank.models.questions import QuestionVersion


class Import(models.Model):
    """An upload on its way into a course: read by one job, previewed, then saved by another."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="imports")
    owner = models.ForeignKey(User, models.PROTECT, related_name="imports")
    job = models.OneToOneField(Job, models.RESTRICT, related_name="upload")
    name = models.CharField(max_length=255, help_text="The names of its files.")
    topics = models.JSONField(default=list, blank=True, help_text="Those that it adds or changes.")
    offers = models.JSONField(default=list, blank=True, help_text="Categories and labels, offered as topics.")
    use_at_once = models.BooleanField(
        default=False, help_text="Fill in missing labels with estimates, so that the questions are ready."
    )
    last_version = models.BigIntegerField(default=0, help_text="The course's newest when it was read.")
    summary = models.JSONField(null=True, blank=True, help_text="What was found and, once saved, changed.")
    created = models.DateTimeField(auto_now_add=True)

    objects = OwnRows.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Import {self.pk}"

    @property
    def awaits_confirmation(self) -> bool:
        """Whether it has been read, and is not saved or being saved."""
        if self.job.kind == Job.Kind.READ_IMPORT:
            return self.job.state == Job.State.DONE
        return self.job.state in (Job.State.FAILED, Job.State.CANCELLED)

    @property
    def saved(self) -> bool:
        """Whether its questions are in the bank."""
        return self.job.kind == Job.Kind.SAVE_IMPORT and self.job.state == Job.State.DONE


class ImportFile(models.Model):
    """An uploaded file.

    It is kept in the database, so that a worker needs no disk in common with the web server.
    """

    upload = models.ForeignKey(Import, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    data = models.BinaryField()
    is_image = models.BooleanField(default=False, help_text="A picture found inside an uploaded file.")
    columns = models.JSONField(default=list, blank=True, help_text="A spreadsheet's, as last read.")
    roles = models.JSONField(null=True, blank=True, help_text="What its owner says that they hold.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class ImportRow(models.Model):
    """A question in the upload, and what confirming will do with it.

    `namesake` is the stored question with the same id; `twin` or `twin_place` is its nearest duplicate.
    """

    class Outcome(models.TextChoices):
        NEW = "new"
        CHANGED = "changed"
        LEFT_OUT = "left_out"
        DUPLICATE = "duplicate"
        SKIPPED = "skipped"

    SAVED = (Outcome.NEW, Outcome.CHANGED)

    upload = models.ForeignKey(Import, models.CASCADE, related_name="rows")
    place = models.PositiveIntegerField()
    outcome = models.CharField(max_length=20, choices=Outcome)
    where = models.TextField()
    reason = models.TextField(blank=True, help_text="Why it is skipped, or what it repeats.")
    slug = models.CharField("id", max_length=200, blank=True, help_text="As a new question.")
    name = models.CharField(max_length=255, blank=True, help_text="The question's name in the file.")
    file = models.CharField(max_length=255, blank=True, help_text="The name of the file that it is in.")
    type = models.CharField(max_length=20, blank=True)
    category = models.JSONField(default=list, blank=True)
    content_data = models.JSONField(default=dict, blank=True)
    labels_data = models.JSONField(default=dict, blank=True)
    html = models.TextField(blank=True)
    key_html = models.TextField(blank=True)
    passage_html = models.TextField(blank=True)
    warnings = models.JSONField(default=list, blank=True, help_text="From reading the file.")
    print_warnings = models.JSONField(default=list, blank=True)
    namesake = models.ForeignKey(
        QuestionVersion, models.SET_NULL, null=True, related_name="+", help_text="Has its id in the course."
    )
    twin = models.ForeignKey(
        QuestionVersion,
        models.SET_NULL,
        null=True,
        related_name="+",
        help_text="Much like it, in the course.",
    )
    twin_place = models.PositiveIntegerField(null=True, help_text="Much like it, earlier in the upload.")

    class Meta:
        ordering = ["place"]
        constraints = [models.UniqueConstraint(fields=["upload", "place"], name="one_row_per_place")]

    def __str__(self) -> str:
        return self.where
