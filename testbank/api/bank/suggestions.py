"""Suggested labels, and accepting them. For curators."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank import suggesting, suggestion_lookup, suggestions
from testbank.api.bank.bulk import DoneSerializer
from testbank.api.core.base import Curated
from testbank.api.core.parsing import Number, Strict, optional_text
from testbank.api.jobs.progress import CourseRunSerializer
from testbank.models import Suggestion


class ChanceSerializer(Strict):
    topic = serializers.CharField()
    chance = serializers.FloatField()


class SuggestionSerializer(Strict):
    question = serializers.CharField()
    version = serializers.IntegerField(help_text="The question's, when this was read.")
    topic = serializers.CharField()
    bloom = serializers.IntegerField()
    steps = serializers.IntegerField()
    confidence = serializers.FloatField(read_only=True, help_text="The chance that the topic is right.")
    ranking = ChanceSerializer(many=True, read_only=True)

    def to_representation(self, instance: Suggestion) -> dict[str, Any]:
        return {
            "question": instance.question.slug,
            "version": instance.question.version.number,
            **{name: getattr(instance, name) for name in ("topic", "bloom", "steps", "confidence")},
            "ranking": [{"topic": topic, "chance": chance} for topic, chance in instance.ranking],
        }


class SuggestionFilterSerializer(Strict):
    confidence = Number(min_value=0, max_value=1, default=0, help_text="At least this sure.")
    topic = optional_text()


class AcceptSerializer(Strict):
    suggestions = serializers.ListField(
        child=SuggestionSerializer(), min_length=1, max_length=suggestions.MAX_ACCEPTED
    )


class AcceptAllSerializer(SuggestionFilterSerializer):
    confidence = Number(min_value=0, max_value=1, help_text="At least this sure.")
    job = serializers.IntegerField(help_text="The id of the job whose suggestions you read.")


@extend_schema_view(list=extend_schema(parameters=[SuggestionFilterSerializer]))
class Suggestions(ListModelMixin, Curated):
    """Labels suggested for questions that lack them, in the order of the labelling queue."""

    queryset = Suggestion.objects.none()
    serializer_class = SuggestionSerializer

    def get_queryset(self) -> QuerySet[Suggestion]:
        filters = self.asked(SuggestionFilterSerializer)
        found = suggestion_lookup.list_suggestions(self.course, filters["confidence"])
        if topic := filters.get("topic"):
            self.require_topic(topic)
            found = found.filter(topic=topic)
        return found.select_related("question__current").order_by("place", "pk")

    @extend_schema(request=AcceptSerializer, responses=DoneSerializer)
    def accept(self, request: Request, code: str) -> Response:
        """Fill in the labels that these questions lack. One that has changed meanwhile is passed over."""
        sent = AcceptSerializer().run_validation(request.data)["suggestions"]
        keys = self.questions_named([each["question"] for each in sent], "suggestions")
        for topic in {each["topic"] for each in sent}:
            self.require_topic(topic)
        seen = [suggestions.SeenSuggestion(**each | {"question": keys[each["question"]]}) for each in sent]
        return Response({"done": suggestions.accept_suggestions(self.user, self.course, seen)})

    @extend_schema(request=AcceptAllSerializer, responses=DoneSerializer)
    def accept_all(self, request: Request, code: str) -> Response:
        """Accept every suggestion that is this sure, up to 5,000 at a go."""
        sent = AcceptAllSerializer().run_validation(request.data)
        if sent.get("topic"):
            self.require_topic(sent["topic"])
        return Response({"done": suggestions.accept_all_suggestions(self.user, self.course, **sent)})


class SuggestionRuns(Curated):
    serializer_class = CourseRunSerializer

    def retrieve(self, request: Request, code: str, status: int = 200) -> Response:
        """The latest job to suggest labels."""
        run = suggestion_lookup.get_latest_run(self.course)
        return self.show({"job": run and run.job, "current": suggestion_lookup.is_run_current(run)}, status)

    @extend_schema(request=None, responses={202: CourseRunSerializer})
    def start(self, request: Request, code: str) -> Response:
        """Work out suggestions, unless they are current or under way, or no question lacks labels."""
        suggesting.refresh_suggestions(self.user, self.course, at_once=True)
        return self.retrieve(request, code, 202)


routes = [
    path("courses/<str:code>/suggestions/", Suggestions.as_view({"get": "list"})),
    path("courses/<str:code>/suggestions/run/", SuggestionRuns.as_view({"get": "retrieve", "post": "start"})),
    path("courses/<str:code>/suggestions/accept/", Suggestions.as_view({"post": "accept"})),
    path("courses/<str:code>/suggestions/accept-all/", Suggestions.as_view({"post": "accept_all"})),
]
