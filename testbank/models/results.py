"""The statistics made from a paper's marks."""

from django.contrib.auth.models import User
from django.db import models

from testbank.models.papers import Paper, PaperItem


class Marking(models.Model):
    """What a finalised paper's marks showed. Nothing about any one student is kept."""

    paper = models.OneToOneField(Paper, models.CASCADE, related_name="marking")
    uploaded_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)
    forms = models.JSONField(default=list, help_text="For each form that was sat, the figures of its totals.")
    from_sheets = models.BooleanField(default=False, help_text="They follow the paper's stored sheets.")
    left_out = models.PositiveIntegerField(default=0, help_text="The sheets that were incomplete.")

    def __str__(self) -> str:
        return f"Results of paper {self.paper_id}"


class ItemResult(models.Model):
    """How one question fared on one paper. One that is worth no points has no result."""

    FULL_CREDIT = "full credit"

    marking = models.ForeignKey(Marking, models.CASCADE, related_name="items")
    item = models.OneToOneField(PaperItem, models.CASCADE, related_name="result")
    students = models.PositiveIntegerField()
    p_value = models.FloatField(help_text="The mean share of its points that students earned.")
    discrimination = models.FloatField(null=True, blank=True, help_text="Empty when not defined.")
    suspect_key = models.BooleanField(default=False)
    alpha_if_deleted = models.FloatField(null=True, blank=True, help_text="Empty when not defined.")
    choices = models.JSONField(default=list, blank=True, help_text="Who took each choice, if that is known.")
    flags = models.JSONField(default=list, blank=True, help_text="The reasons to look at it again.")
    scored_as = models.CharField(
        max_length=64, blank=True, help_text="After a regrade: a hash of its wording and key, or full credit."
    )

    def __str__(self) -> str:
        return f"Result of item {self.item_id}"
