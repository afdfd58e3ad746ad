from django.contrib.auth.models import User
from django.db import models

from testbank.models.courses import Course


class AuditEntry(models.Model):
    """Who did what. Names are copied in, so that an entry outlives what it speaks of."""

    class Kind(models.TextChoices):
        QUESTION = "question"
        ROLE = "role"
        ACCOUNT = "account"
        PAPER = "paper"
        DOWNLOAD = "download"

    course = models.ForeignKey(Course, models.SET_NULL, null=True, blank=True, related_name="audit")
    actor = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    actor_name = models.CharField(max_length=150, blank=True, help_text="Empty for the command line.")
    kind = models.CharField(max_length=20, choices=Kind)
    message = models.TextField()
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = "audit entries"

    def __str__(self) -> str:
        return self.message
