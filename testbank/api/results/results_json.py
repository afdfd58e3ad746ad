"""A paper's results as JSON."""

from typing import Any

from rest_framework import serializers

from testbank.api.core.serializers import StrictSerializer


class Figure(serializers.FloatField):
    """A statistic that is null when it is not defined, as when everyone has the same score."""

    def __init__(self, meaning: str) -> None:
        super().__init__(allow_null=True, help_text=f"{meaning} Null when not defined.")


class ChoiceResultSerializer(StrictSerializer):
    """How one choice drew strong and weak students."""

    choice = serializers.IntegerField(
        allow_null=True, help_text="Its place in the question's `choices`, from 0. Null for a blank answer."
    )
    letter = serializers.CharField(allow_blank=True, help_text="As on version A.")
    correct = serializers.BooleanField()
    students = serializers.IntegerField(help_text="How many took it.")
    share = serializers.FloatField(help_text="The share of all students who took it.")
    strong = Figure("The share of the top 27% who took it.")
    weak = Figure("The share of the bottom 27% who took it.")
    correlation = Figure("The correlation of taking it with the score on the other questions.")


class ResultFlagSerializer(StrictSerializer):
    """A reason to look at a question again."""

    kind = serializers.CharField(
        help_text="`suspect_key`, `negative_discrimination`, `weak_discrimination`, `very_easy` or "
        "`very_hard`."
    )
    title = serializers.CharField()
    message = serializers.CharField()
    letter = serializers.CharField(allow_blank=True, help_text="The choice that looks better than the key.")


class QuestionResultSerializer(StrictSerializer):
    """How the class did on one question."""

    item = serializers.IntegerField(help_text="The id of the paper's item.")
    number = serializers.IntegerField(help_text="As on version A.")
    question = serializers.CharField(help_text="Its id in the bank.")
    points = serializers.FloatField(help_text="What it is worth.")
    p_value = serializers.FloatField(help_text="The mean share of its points that students earned.")
    discrimination = Figure("Its correlation with the total of the other questions.")
    alpha_if_deleted = Figure("The alpha of the other questions.")
    predicted_difficulty = serializers.FloatField(help_text="Its difficulty when the paper was put together.")
    observed_difficulty = serializers.FloatField(help_text="1 minus the p-value.")
    suspect_key = serializers.BooleanField(help_text="True if the marks suggest that its key is wrong.")
    flags = ResultFlagSerializer(many=True)
    choices = ChoiceResultSerializer(many=True, help_text="Empty unless the letters chosen were uploaded.")


class ScoreBandSerializer(StrictSerializer):
    """A range of totals, and how many students scored within it."""

    low = serializers.FloatField()
    high = serializers.FloatField(help_text="Included only in the last band, or if it equals `low`.")
    students = serializers.IntegerField()


class FormResultSerializer(StrictSerializer):
    """How the class did on one form, with its shuffled versions put together."""

    form = serializers.IntegerField(help_text="From 1.")
    students = serializers.IntegerField()
    too_few = serializers.BooleanField(
        help_text="True if too few students sat it for anything to be flagged."
    )
    points = serializers.FloatField(help_text="The points on offer.")
    mean = serializers.FloatField(help_text="The mean of the students' totals.")
    median = serializers.FloatField()
    spread = Figure("The sample standard deviation of the totals.")
    lowest = serializers.FloatField()
    highest = serializers.FloatField()
    alpha = Figure("Cronbach's alpha: how consistently the questions rank the students, 1 at best.")
    distribution = ScoreBandSerializer(many=True)
    questions = QuestionResultSerializer(many=True)


class TopicMasterySerializer(StrictSerializer):
    """How the class did on one topic. A question counts in full towards each of its topics."""

    id: Any = serializers.CharField()
    name = serializers.CharField()
    share = serializers.FloatField(help_text="The share of the points on offer that was earned, from 0 to 1.")
    questions = serializers.IntegerField(help_text="How many questions count towards it.")
    suspect_key = serializers.BooleanField(help_text="True if one of its questions has a suspect key.")


class UnitMasterySerializer(TopicMasterySerializer):
    """How the class did on one unit. A question counts towards the unit of its main topic."""

    id = None


class BloomMasterySerializer(TopicMasterySerializer):
    """How the class did at one Bloom level."""

    id = serializers.IntegerField(help_text="The level, from 1 to 6.")


class ResultsSerializer(StrictSerializer):
    """The statistics made from a paper's marks."""

    uploaded = serializers.DateTimeField()
    from_sheets = serializers.BooleanField(help_text="Whether they follow the paper's stored sheets.")
    left_out = serializers.IntegerField(help_text="The sheets that were too incomplete to count.")
    students = serializers.IntegerField()
    forms = FormResultSerializer(many=True, help_text="The forms that somebody sat.")
    units = UnitMasterySerializer(many=True, help_text="In teaching order, as they stood for this paper.")
    topics = TopicMasterySerializer(many=True, help_text="The weakest first.")
    bloom = BloomMasterySerializer(many=True)


class UploadedResultsSerializer(ResultsSerializer):
    """The statistics made from marks that have just been uploaded."""

    notes = serializers.ListField(child=serializers.CharField(), help_text="What was left out or assumed.")
