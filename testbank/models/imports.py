"""An upload, its files and its preview."""

from django.contrib.auth.models import User
from django.db import models

from testbank.content import Content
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
    edition = models.PositiveIntegerField(default=0, help_text="Counts its rereadings, repairs and undos.")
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
    encoding = models.CharField(max_length=40, blank=True, help_text="Its code page, as last read.")
    chosen_encoding = models.CharField(max_length=40, blank=True, help_text="What its owner says that is.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class ImportRow(models.Model):
    """A question in the upload, or text that is none, and what confirming will do with it.

    `place` numbers the row for good, and `position` orders it.
    `namesake` is the stored question with the same id; `twin` or `twin_place` is its nearest duplicate.
    """

    class Outcome(models.TextChoices):
        NEW = "new"
        CHANGED = "changed"
        LEFT_OUT = "left_out"
        DUPLICATE = "duplicate"
        SKIPPED = "skipped"
        NO_QUESTION = "no_question"

    SAVED = (Outcome.NEW, Outcome.CHANGED)
    TEXTS = (Outcome.SKIPPED, Outcome.NO_QUESTION)  # such rows hold only an excerpt

    upload = models.ForeignKey(Import, models.CASCADE, related_name="rows")
    place = models.PositiveIntegerField()
    position = models.PositiveIntegerField(default=0, help_text="How many source blocks come before it.")
    urgency = models.PositiveSmallIntegerField(
        default=0, help_text="How doubtful it was when read. A repair keeps it, so that the row stays put."
    )
    outcome = models.CharField(max_length=20, choices=Outcome)
    where = models.TextField()
    reason = models.TextField(blank=True, help_text="Why it is skipped, or what it repeats.")
    slug = models.CharField("id", max_length=200, blank=True, help_text="As a new question.")
    given_id = models.TextField(blank=True, help_text="The question's id in the file.")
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
    doubts = models.JSONField(default=list, blank=True, help_text="Why someone should check it.")
    excerpt = models.JSONField(default=list, blank=True, help_text="Its source: blocks of Markdown.")
    signature = models.CharField(max_length=32, blank=True, help_text="The same for exact duplicates.")
    likeness = models.CharField(max_length=80, blank=True, help_text="Its warning/its kind/its size/.")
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
        ordering = ["position", "place"]
        indexes = [models.Index(fields=["upload", "position", "place"], name="rows_in_file_order")]
        constraints = [models.UniqueConstraint(fields=["upload", "place"], name="one_row_per_place")]

    def __str__(self) -> str:
        return self.where

    @property
    def holds_question(self) -> bool:
        """Whether it holds a question that was read, and not only text."""
        return self.outcome not in self.TEXTS

    @property
    def content(self) -> Content:
        """Its question or, if it holds none, its excerpt as the wording of one."""
        return (
            Content.from_dict(self.content_data)
            if self.holds_question
            else Content("\n\n".join(self.excerpt))
        )


class ImportRepair(models.Model):
    """A repair made in a preview, with what is needed to undo it or to do the same to other rows."""

    upload = models.ForeignKey(Import, models.CASCADE, related_name="repairs")
    kind = models.CharField(max_length=20)
    block = models.IntegerField(default=0, help_text="Where it split the row.")
    likeness = models.CharField(max_length=80, blank=True, help_text="How that of a row like it begins.")
    description = models.TextField()
    places = models.JSONField(default=list, blank=True, help_text="Of the rows that it wrote.")
    replaced = models.JSONField(default=list, blank=True, help_text="The rows as they were before.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.description
