"""The forms for a paper's scoring, and for how long its students' data is kept."""

from django import forms

from frontend.forms.base import Form
from testbank.actions.grading.settings import MOST_DAYS


class ScoringForm(Form):
    """Part marks, and the penalty as a percentage."""

    part_marks = forms.BooleanField(
        label="Give part marks",
        required=False,
        help_text="For multiple answers, matching and ordering. Otherwise they earn all or nothing.",
    )
    penalty = forms.FloatField(
        label="Penalty for a wrong answer, in %",
        min_value=0,
        max_value=100,
        help_text="Of the question’s points. A blank costs nothing, and no total falls below zero.",
    )


class KeepingForm(Form):
    """The days for which students' data is kept."""

    keep_days = forms.IntegerField(
        label="Days to keep it after the last change", min_value=1, max_value=MOST_DAYS
    )
