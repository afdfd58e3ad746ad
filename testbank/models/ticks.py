"""The questions that someone has ticked while browsing a course."""

from django.contrib.auth.models import User
from django.db import models

from testbank.models.base import OwnRows
from testbank.models.courses import Course


class TickList(models.Model):
    """One person's ticked questions in one course. It holds ids, so that a deleted one can still be named."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="tick_lists")
    owner = models.ForeignKey(User, models.CASCADE, related_name="tick_lists")
    questions = models.JSONField(default=list, help_text="Their ids, in order.")

    objects = OwnRows.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["course", "owner"], name="one_tick_list_each")]

    def __str__(self) -> str:
        return f"The ticks of {self.owner} in {self.course}"
