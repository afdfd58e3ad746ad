"""What a bank holds, and what it offers a paper that is being planned."""

from dataclasses import asdict

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assembly.blueprint import OBJECTIVES
from testbank.actions.bank.listing import count_questions, list_proposed_changes
from testbank.actions.papers import planning
from testbank.actions.papers.presets import PRESETS, complete_blueprint
from testbank.api.core.base import Resource
from testbank.api.core.parsing import Strict
from testbank.content import BLOOM_LEVELS


def _by_bloom_level() -> serializers.ListField:
    return serializers.ListField(child=serializers.IntegerField(), help_text="At Bloom levels 1 to 6.")


class PresetSerializer(Strict):
    id = serializers.CharField()
    name = serializers.CharField()
    purpose = serializers.CharField()
    length = serializers.IntegerField()
    weights = serializers.DictField(child=serializers.IntegerField())


class Presets(Resource):
    serializer_class = PresetSerializer

    def list(self, request: Request) -> Response:
        """The kinds of paper that the New paper page offers."""
        return self.show_page(
            [asdict(preset) | {"id": id, "weights": _weights(id)} for id, preset in PRESETS.items()]
        )


class PlanSerializer(Strict):
    blueprint = serializers.DictField(default=dict)
    preset = serializers.ChoiceField(list(PRESETS), required=False, help_text="Fills in what is left out.")


class SurveySerializer(Strict):
    blueprint = serializers.DictField(help_text="Ready to send for a paper.")
    eligible = serializers.IntegerField()
    difficulty_range = serializers.ListField(
        child=serializers.FloatField(), allow_null=True, help_text="Null with too few questions."
    )
    typical_difficulty = serializers.FloatField(allow_null=True)
    bloom_counts = _by_bloom_level()
    topic_counts = serializers.DictField(child=serializers.IntegerField(), help_text="By main topic.")


class Surveys(Resource):
    serializer_class = PlanSerializer

    @extend_schema(responses=SurveySerializer)
    def survey(self, request: Request, code: str) -> Response:
        """What the eligible questions can give a blueprint. Nothing is saved."""
        course, sent = self.course, self.sent()
        typed = sent["blueprint"]
        if preset := sent.get("preset"):
            blank = {"key_topics": [], "forms": 1, "rules": {}, "weights": _weights(preset)}
            given = {name: value for name, value in typed.items() if value is not None}
            settings, found = complete_blueprint(course, PRESETS[preset], blank | given, self.user)
        else:
            settings, found = typed, planning.survey_bank(course, typed, self.user)
        return Response({"blueprint": settings, **found})


class TopicHealthSerializer(Strict):
    id = serializers.CharField()
    ready = _by_bloom_level()


class CourseHealthSerializer(Strict):
    total = serializers.IntegerField()
    ready = serializers.IntegerField()
    drafts = serializers.IntegerField()
    proposed = serializers.IntegerField()
    unlabelled = serializers.IntegerField()
    unanswered = serializers.IntegerField()
    to_review = serializers.IntegerField(help_text="Proposed questions and proposed changes.")
    topics = TopicHealthSerializer(many=True)


class CourseHealth(Resource):
    serializer_class = CourseHealthSerializer

    def retrieve(self, request: Request, code: str) -> Response:
        """Counts of the bank's questions, and where it is thin."""
        counts = count_questions(self.course)
        topics = [
            {"id": id, "ready": [counts.ready[pk, level] for level in BLOOM_LEVELS]}
            for pk, id in self.course.topics.values_list("pk", "slug")
        ]
        to_review = counts.health["proposed"] + list_proposed_changes(self.course).count()
        return self.show({**counts.health, "to_review": to_review, "topics": topics})


def _weights(preset: str) -> dict[str, int]:
    return dict(zip(OBJECTIVES, PRESETS[preset].weights, strict=True))


routes = [
    path("presets/", Presets.as_view({"get": "list"})),
    path("courses/<str:code>/survey/", Surveys.as_view({"post": "survey"})),
    path("courses/<str:code>/health/", CourseHealth.as_view({"get": "retrieve"})),
]
