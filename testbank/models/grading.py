"""Students' answer sheets and grades. Only a paper's author and its markers may see any of it."""

from typing import Self, TypeVar

from django.contrib.auth.models import User
from django.db import models
from django.db.models import Q
from django.utils import timezone

from testbank.models.courses import Membership
from testbank.models.jobs import Job
from testbank.models.papers import Paper
from testbank.models.questions import Question

M = TypeVar("M", bound=models.Model)


def find_marked_papers(user: User) -> models.QuerySet[Paper]:
    """Return the papers whose students' data the user may see: their own, and those that they mark."""
    named = Marker.objects.filter(member__user=user).values("paper")
    return Paper.objects.visible_to(user).filter(Q(owner=user) | Q(pk__in=named))


class MarkerRows(models.QuerySet[M]):
    """Rows that hold students' data. Neither curators nor site admins see them."""

    paper_path = "paper"

    def visible_to(self, user: User) -> Self:
        """Keep the rows of papers that the user wrote or marks."""
        return self.filter(**{f"{self.paper_path}__in": find_marked_papers(user).values("pk")})


class Grading(models.Model):
    """How a paper is graded, and how long its students' data is kept."""

    paper = models.OneToOneField(Paper, models.CASCADE, related_name="grading")
    part_marks = models.BooleanField(default=False, help_text="For answers that are partly right.")
    penalty = models.FloatField(default=0, help_text="The share of its points that a wrong answer costs.")
    keep_days = models.PositiveSmallIntegerField(default=90, help_text="After the last change.")
    changed = models.DateTimeField(default=timezone.now)
    erased = models.DateTimeField(null=True, blank=True)
    results_due = models.BooleanField(default=False, help_text="The results are behind the sheets.")

    objects = MarkerRows.as_manager()

    def __str__(self) -> str:
        return f"Grading of paper {self.paper_id}"


class Marker(models.Model):
    """A colleague whom the author lets see and grade the sheets. Leaving the course ends it."""

    paper = models.ForeignKey(Paper, models.CASCADE, related_name="markers")
    member = models.ForeignKey(Membership, models.CASCADE, related_name="marking")

    objects = MarkerRows.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint("paper", "member", name="one_marker_each")]

    def __str__(self) -> str:
        return f"Marker {self.pk} of paper {self.paper_id}"


class Correction(models.Model):
    """A change to how one question of a finalised paper is scored. It holds nothing about a student."""

    paper = models.ForeignKey(Paper, models.CASCADE, related_name="corrections")
    question = models.ForeignKey(Question, models.CASCADE, related_name="+")
    drop = models.BooleanField(default=False)
    full_credit = models.BooleanField(default=False)
    accept = models.JSONField(default=list, blank=True, help_text="The right choices, as authored, from 0.")
    created = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint("paper", "question", name="one_correction_each")]

    def __str__(self) -> str:
        return f"Correction {self.pk} of paper {self.paper_id}"


class Roster(models.Model):
    """The class list: a gradebook as its site exported it, kept so that it can be handed back filled."""

    paper = models.OneToOneField(Paper, models.CASCADE, related_name="roster")
    name = models.CharField(max_length=255)
    data = models.BinaryField()
    settings = models.JSONField(default=dict, blank=True, help_text="Its site, and what its columns hold.")
    students = models.JSONField(default=list, help_text="Each has a row, a name and ids.")

    objects = MarkerRows.as_manager()

    def __str__(self) -> str:
        return f"Roster of paper {self.paper_id}"


class Sheet(models.Model):
    """One student's answers, by the row names of `testbank.sheet_layout` in their own version."""

    class Source(models.TextChoices):
        SCAN = "scan"
        FILE = "file"
        TYPED = "typed"

    paper = models.ForeignKey(Paper, models.CASCADE, related_name="sheets")
    source = models.CharField(max_length=10, choices=Source)
    student = models.CharField(max_length=200, blank=True, help_text="Their id, as text.")
    name = models.CharField(max_length=200, blank=True)
    form = models.PositiveSmallIntegerField(default=1, help_text="Counted from 1.")
    version = models.CharField(max_length=1, default="A")
    answers = models.JSONField(default=dict, blank=True, help_text="The letters marked in each row.")
    marks = models.JSONField(default=dict, blank=True, help_text="Points given by hand, by number or part.")
    doubts = models.JSONField(default=list, blank=True, help_text='The rows to review; "id" for the id.')
    id_confirmed = models.BooleanField(
        default=False, help_text="A marker kept it, whatever the class list says."
    )

    objects = MarkerRows.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Sheet {self.pk} of paper {self.paper_id}"


class Scan(models.Model):
    """An uploaded file of scanned or photographed sheets. Its bytes go once every page is read."""

    paper = models.ForeignKey(Paper, models.CASCADE, related_name="scans")
    job = models.ForeignKey(
        Job,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="scans",
        help_text="None until it is stored.",
    )
    name = models.CharField(max_length=255)
    page_count = models.PositiveIntegerField(default=0)
    created = models.DateTimeField(auto_now_add=True)

    objects = MarkerRows.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Scan {self.pk} of paper {self.paper_id}"


class ScanChunk(models.Model):
    """A piece of an uploaded file, so that a large one is never in memory whole."""

    scan = models.ForeignKey(Scan, models.CASCADE, related_name="chunks")
    data = models.BinaryField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Piece {self.pk} of scan {self.scan_id}"


class ScanPages(MarkerRows["ScanPage"]):
    """The pages of scans."""

    paper_path = "scan__paper"


class ScanPage(models.Model):
    """What became of one page of a scan."""

    class Outcome(models.TextChoices):
        READ = "read"
        REPEATED = "repeated"
        BLANK = "blank"
        FOREIGN = "foreign"
        UNREADABLE = "unreadable"

    scan = models.ForeignKey(Scan, models.CASCADE, related_name="pages")
    number = models.PositiveIntegerField(help_text="In its file, from 1.")
    outcome = models.CharField(max_length=20, choices=Outcome)
    reason = models.TextField(blank=True)
    sheet = models.ForeignKey(Sheet, models.SET_NULL, null=True, blank=True, related_name="pages")
    sheet_page = models.PositiveSmallIntegerField(default=1)
    reading = models.JSONField(default=dict, blank=True, help_text="As the reader gave it.")
    student = models.CharField(max_length=200, blank=True, db_index=True, help_text="The id, as it was read.")
    digest = models.CharField(max_length=64, blank=True, db_index=True, help_text="Of its image.")
    repeats = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="copies")
    # The last column, or SQLite would read through it to reach the others.
    image = models.BinaryField(blank=True, help_text="A JPEG: straightened if it was read.")

    objects = ScanPages.as_manager()

    class Meta:
        ordering = ["scan", "number"]
        constraints = [models.UniqueConstraint("scan", "number", name="one_outcome_per_page")]

    def __str__(self) -> str:
        return f"Page {self.number} of scan {self.scan_id}"
