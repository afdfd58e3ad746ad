"""Blueprints, papers, and what belongs to a paper."""

import hashlib
import secrets
from base64 import b32encode
from datetime import timedelta
from typing import Any, Self

from django.contrib.auth.models import User
from django.db import models
from django.db.models import Q
from django.utils import timezone

from testbank.models.base import CourseRows, OwnRows, validate_line
from testbank.models.courses import Course, DifficultySource, Membership
from testbank.models.jobs import Job
from testbank.models.questions import QuestionVersion
from testbank.sheet_layout import TOKEN_LENGTH

LONG_PAST = timedelta(days=30)  # after an exam, to leave time for those who sit it late
BY_HAND = "by_hand"  # the `method` in the result of a paper that no search chose


def make_sheet_salt() -> str:
    """Make the random part of the token on a paper's answer sheets."""
    return secrets.token_hex(16)


class Blueprint(models.Model):
    """What an instructor asked for, in the fields of a blueprint file."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="blueprints")
    owner = models.ForeignKey(User, models.PROTECT, related_name="blueprints")
    name = models.CharField(max_length=200, blank=True, validators=[validate_line])
    settings = models.JSONField()
    created = models.DateTimeField(auto_now_add=True)

    objects = OwnRows.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name or f"Blueprint {self.pk}"


class Papers(CourseRows["Paper"]):
    """Papers, which are private. Neither curators nor site admins see one that was not shared with them."""

    def visible_to(self, user: User) -> Self:
        """Keep the user's own papers and those shared with them, in the courses that they still belong to."""
        shared = PaperShare.objects.filter(member__user=user).values("paper")
        return super().visible_to(user).filter(Q(owner=user) | Q(pk__in=shared))

    def counted_for(self, user: User) -> Self:
        """Keep the finalised papers that count as earlier use of a question when this user asks for a paper.

        Those are the ones that they may see, and exams long past.
        """
        then = timezone.now() - LONG_PAST
        past = Q(date__lt=timezone.localdate(then), finalised__lt=then)
        return self.filter(past | Q(pk__in=self.visible_to(user).values("pk")), finalised__isnull=False)


class Paper(models.Model):
    """What the engine assembles and the instructor adjusts. It is a draft until it is finalised."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="papers")
    owner = models.ForeignKey(User, models.PROTECT, related_name="papers")
    title = models.CharField(max_length=200, validators=[validate_line])
    date = models.DateField(null=True, blank=True)
    blueprint = models.ForeignKey(Blueprint, models.RESTRICT, related_name="papers")
    method = models.CharField(max_length=20, default="auto")
    seed = models.PositiveIntegerField(default=0)
    difficulty_source = models.CharField(
        max_length=20, choices=DifficultySource, default=DifficultySource.FORMULA
    )
    job = models.OneToOneField(Job, models.RESTRICT, related_name="paper")
    result = models.JSONField(null=True, blank=True, help_text="The engine's result.")
    report = models.JSONField(
        null=True, blank=True, help_text="The topic graph as it stood, and how each form meets the blueprint."
    )
    picked = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="The alternative that became the paper, counted from 1."
    )
    adjusted = models.BooleanField(default=False, help_text="Changed by hand, so not claimed to be the best.")
    created = models.DateTimeField(auto_now_add=True)
    finalised = models.DateTimeField(null=True, blank=True)
    course_title = models.CharField(max_length=260, blank=True, help_text="As it stood on finalising.")
    sections = models.JSONField(default=list, blank=True, help_text="Each has a title and instructions.")
    layout = models.JSONField(default=dict, blank=True, help_text="The fields of a printing.Layout.")
    minutes = models.PositiveSmallIntegerField("time allowed", null=True, blank=True)
    versions = models.PositiveSmallIntegerField("shuffled versions", default=1)
    shuffle_choices = models.BooleanField(default=True)
    sheet_salt = models.CharField(max_length=32, default=make_sheet_salt, editable=False)

    objects = Papers.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    @property
    def forms(self) -> list[dict[str, Any]]:
        """The result's parallel forms or alternatives; a plain paper has one."""
        return self.result["forms"] if self.result else []

    @property
    def sheet_token(self) -> str:
        """What names it on its answer sheets. Copies and upgraded papers may share a salt, but not an id."""
        digest = hashlib.sha256(f"{self.sheet_salt} {self.pk}".encode()).digest()
        return b32encode(digest).decode()[:TOKEN_LENGTH]

    @property
    def hand_picked(self) -> bool:
        """Whether its author chose its first questions, and so never asked for its blueprint."""
        return bool(self.result and self.result["method"] == BY_HAND)

    @property
    def has_alternatives(self) -> bool:
        """Whether its forms are alternatives, of which the owner picks one."""
        return len(self.forms) > 1 and bool(self.forms[0]["weights"])

    @property
    def has_parallel_forms(self) -> bool:
        """Whether it has several forms that are all sat."""
        return len(self.forms) > 1 and not self.has_alternatives


class PaperShare(models.Model):
    """A colleague who may read a paper. It hangs on their membership, so leaving the course ends it."""

    paper = models.ForeignKey(Paper, models.CASCADE, related_name="shares")
    member = models.ForeignKey(Membership, models.CASCADE, related_name="shares")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint("paper", "member", name="one_share_per_colleague")]

    def __str__(self) -> str:
        return f"Paper {self.paper_id}, shared with {self.member.user}"


class PaperItem(models.Model):
    """A question on a paper, pinned to the version that was chosen."""

    paper = models.ForeignKey(Paper, models.CASCADE, related_name="items")
    form = models.PositiveSmallIntegerField(default=0)
    position = models.PositiveSmallIntegerField()
    version = models.ForeignKey(QuestionVersion, models.PROTECT, related_name="items")
    points = models.FloatField(help_text="As printed, after any scaling.")
    points_by_hand = models.BooleanField(
        default=False, help_text="The author set them, so they are not scaled."
    )
    section = models.PositiveSmallIntegerField(default=0, help_text="Its place in the paper's sections.")
    pinned = models.BooleanField(default=False)

    class Meta:
        ordering = ["form", "position"]

    def __str__(self) -> str:
        return f"{self.paper}, question {self.position + 1}"


class PaperChange(models.Model):
    """A change to a draft, with what is needed to undo it."""

    paper = models.ForeignKey(Paper, models.CASCADE, related_name="changes")
    description = models.CharField(max_length=200)
    before = models.JSONField(help_text="The items, sections, result and report as they were.")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.paper}: {self.description}"
