"""The form that the labelling queue posts."""

from django import forms

from frontend.forms.base import Form
from frontend.forms.fields import build_bloom_field, build_topics_field
from testbank.content import ESTIMABLE


class DecisionForm(Form):
    """The labels chosen for a question, and the version that they were chosen for."""

    version = forms.IntegerField()
    topics = build_topics_field("Topics")
    bloom = build_bloom_field("")
    steps = forms.IntegerField(required=False, error_messages={"invalid": "Steps must be a whole number."})
    minutes = forms.FloatField(required=False, error_messages={"invalid": "Minutes must be a number."})
    estimated = forms.MultipleChoiceField(
        choices={name: name for name in ESTIMABLE}, required=False
    )  # to undo
