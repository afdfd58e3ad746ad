"""The kinds of paper, and what a bank offers a paper that is being planned."""

from dataclasses import asdict

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assembly.blueprint import OBJECTIVES
from testbank.actions.papers import planning
from testbank.actions.papers.presets import PRESETS, complete_blueprint
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView


class PresetSerializer(StrictSerializer):
    """A kind of paper, such as a quiz or a final."""

    id = serializers.CharField(help_text="Send it as the `preset` of a survey.")
    name = serializers.CharField()
    purpose = serializers.CharField()
    length = serializers.IntegerField(help_text="Its number of questions.")
    weights = serializers.DictField(child=serializers.IntegerField(), help_text="As in a blueprint.")


class PlanSerializer(StrictSerializer):
    """The blueprint to survey the bank for."""

    blueprint = serializers.DictField(
        default=dict, help_text="It needs a `length` and a `difficulty`, unless you send a `preset`."
    )
    preset = serializers.ChoiceField(
        list(PRESETS), required=False, help_text="The kind of paper that fills in what is left out."
    )


class HoldingSerializer(StrictSerializer):
    """The eligible questions of one unit or topic."""

    name = serializers.CharField(help_text="Empty for the topics that are in no unit.")
    topics = serializers.ListField(child=serializers.CharField(), help_text="The ids of its topics in scope.")
    share = serializers.IntegerField(help_text="The questions that the spread would take from it.")
    count = serializers.IntegerField()
    points = serializers.FloatField(help_text="The sum of the questions' own points.")
    bloom = serializers.ListField(child=serializers.IntegerField(), help_text="At Bloom levels 1 to 6.")
    types = serializers.DictField(child=serializers.IntegerField())
    ratings = serializers.DictField(child=serializers.IntegerField(), help_text="Easy, medium and hard.")


class SurveySerializer(StrictSerializer):
    """What the eligible questions can give a blueprint."""

    blueprint = serializers.DictField(help_text="Ready to send when you ask for a paper.")
    eligible = serializers.IntegerField(
        help_text="How many ready questions are in scope and barred by no rule."
    )
    difficulty_range = serializers.ListField(
        child=serializers.FloatField(),
        allow_null=True,
        help_text="The lowest and highest mean difficulty of a paper. Null with too few questions.",
    )
    typical_difficulty = serializers.FloatField(allow_null=True, help_text="That of the median question.")
    bloom_counts = serializers.ListField(
        child=serializers.IntegerField(), help_text="At Bloom levels 1 to 6."
    )
    topic_counts = serializers.DictField(child=serializers.IntegerField(), help_text="By main topic.")
    difficulty_informative = serializers.BooleanField(
        help_text="False if the formula cannot tell these questions apart, or most labels are estimates."
    )
    units = HoldingSerializer(many=True, help_text="In teaching order. Empty if the course has none.")
    topics = HoldingSerializer(many=True, help_text="Each topic in scope, in teaching order.")


class Presets(ApiView):
    """The kinds of paper."""

    tag = Tag.PLANNING
    serializer_class = PresetSerializer

    def list(self, request: Request) -> Response:
        """List the kinds of paper.

        For anyone with an account. They are those that the New paper page offers.
        """
        return self.show_page(
            [asdict(preset) | {"id": id, "weights": _name_weights(id)} for id, preset in PRESETS.items()]
        )


class Surveys(ApiView):
    """What a course's bank offers a blueprint."""

    tag = Tag.PLANNING
    serializer_class = PlanSerializer

    @extend_schema(responses=SurveySerializer)
    def survey_bank(self, request: Request, code: str) -> Response:
        """Find out what a course's bank offers a blueprint.

        For the course's members. Nothing is saved. With a `preset`, the answer's `blueprint` is filled in as
        on the New paper page.
        """
        course, sent = self.course, self.read_body()
        blueprint = sent["blueprint"]
        if preset := sent.get("preset"):
            blank = {"key_topics": [], "forms": 1, "rules": {}, "weights": _name_weights(preset)}
            given = {name: value for name, value in blueprint.items() if value is not None}
            blueprint, survey = complete_blueprint(course, PRESETS[preset], blank | given, self.user)
        else:
            survey = planning.survey_bank(course, blueprint, self.user)
        return Response({"blueprint": blueprint, **survey})


def _name_weights(preset: str) -> dict[str, int]:
    return dict(zip(OBJECTIVES, PRESETS[preset].weights, strict=True))
