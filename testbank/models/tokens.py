from hashlib import sha256
from typing import Self

from django.contrib.auth.models import User
from django.db import models


class ApiTokenQuerySet(models.QuerySet["ApiToken"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user=user)


class ApiToken(models.Model):
    """Lets a script act as its owner. The token itself is not kept here."""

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

    @staticmethod
    def digest_of(key: str) -> str:
        # A key is 160 random bits, so it needs no salt and no slow hash.
        return sha256(key.encode()).hexdigest()
