"""The stored order of each shuffled version."""

from django.db import models

from testbank.models.papers import Paper


class Arrangement(models.Model):
    """One shuffled version of one form. The paper, its key and its marks all follow this order."""

    paper = models.ForeignKey(Paper, models.CASCADE, related_name="arrangements")
    form = models.PositiveSmallIntegerField(default=0)
    letter = models.CharField(max_length=1)
    places = models.JSONField(help_text="In print order: an item's `position`, its `choices` and its `gaps`.")

    class Meta:
        ordering = ["form", "letter"]
        constraints = [models.UniqueConstraint(fields=["paper", "form", "letter"], name="one_order_each")]

    def __str__(self) -> str:
        return f"{self.paper}, version {self.letter}"
