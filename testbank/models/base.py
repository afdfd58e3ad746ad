"""What the models share: who may see a row, and what an id may hold."""

from typing import Self, TypeVar

from django.contrib.auth.models import User
from django.core.validators import RegexValidator
from django.db import models

M = TypeVar("M", bound=models.Model)

validate_id = RegexValidator(
    r"\A(?!\s)[^;\x00-\x1f\x7f]+(?<!\s)\Z",
    "An id cannot hold a semicolon or a line break, or begin or end with a space.",
)
validate_line = RegexValidator(r"\A[^\x00-\x1f\x7f]*\Z", "This must be one line of text.")


class CourseRows(models.QuerySet[M]):
    """Rows that a course's members see. Every page and route starts from `visible_to`."""

    members = "course__memberships__user"

    def visible_to(self, user: User) -> Self:
        return self.all() if user.is_superuser else self.filter(**{self.members: user})


class OwnRows(CourseRows[M]):
    """Rows that only their owner sees, while a member of the course."""

    def visible_to(self, user: User) -> Self:
        return super().visible_to(user).filter(owner=user)
