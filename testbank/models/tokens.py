"""API tokens."""

from typing import Self

from django.contrib.auth.models import User
from django.db import models


class ApiTokenQuerySet(models.QuerySet["ApiToken"]):
    """Tokens, which only their owner sees."""

    def visible_to(self, user: User) -> Self:
        """Keep the user's own tokens."""
        return self.filter(user=user)


class ApiToken(models.Model):
    """A key that lets a script act as its owner. Only the key's hash is stored."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    from_command = models.BooleanField(
        default=False, editable=False, help_text="Stands for the token that drf_create_token prints."
    )
    created = models.DateTimeField(auto_now_add=True)
    last_used = models.DateTimeField(null=True, blank=True, editable=False)

    objects = ApiTokenQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        verbose_name = "API token"

    def __str__(self) -> str:
        return self.name
