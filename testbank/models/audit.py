"""The audit log."""

from typing import Any, NoReturn, Self

from django.contrib.auth.models import User
from django.db import models

from testbank.models.courses import Course, Membership
from testbank.models.papers import Paper

_FIXED = "An audit entry cannot be changed or deleted."


class Entries(models.QuerySet["AuditEntry"]):
    """Audit entries, which can be added but never changed or deleted."""

    def visible_to(self, user: User) -> Self:
        """Keep all entries for a site admin, and for others those of the courses that they curate."""
        if user.is_superuser:
            return self.all()
        curated = Membership.objects.filter(user=user, role=Membership.Role.CURATOR)
        return self.filter(course__in=curated.values("course"))

    def update(self, **changes: Any) -> NoReturn:
        raise TypeError(_FIXED)

    def delete(self) -> NoReturn:
        raise TypeError(_FIXED)


class AuditEntry(models.Model):
    """A record of who did what. Names are copied in, so that an entry outlives what it speaks of.

    A message names a paper by its number alone, because the log's readers may not see the paper.
    """

    class Kind(models.TextChoices):
        QUESTION = "question"
        ROLE = "role"
        ACCOUNT = "account"
        PAPER = "paper"
        DOWNLOAD = "download"
        JOB = "job"

    course = models.ForeignKey(Course, models.SET_NULL, null=True, blank=True, related_name="audit")
    course_code = models.CharField(max_length=50, blank=True)
    actor = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    actor_name = models.CharField(max_length=150, blank=True, help_text="Empty for the command line.")
    paper = models.ForeignKey(
        Paper, models.SET_NULL, null=True, blank=True, editable=False, related_name="audit"
    )
    kind = models.CharField(max_length=20, choices=Kind)
    message = models.TextField()
    created = models.DateTimeField(auto_now_add=True)

    objects = Entries.as_manager()

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = "audit entries"

    def __str__(self) -> str:
        return self.message

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError(_FIXED)
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(_FIXED)
