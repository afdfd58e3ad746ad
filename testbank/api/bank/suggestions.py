"""Suggested labels, and accepting them."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank import suggesting, suggestion_lookup, suggestions
from testbank.api.bank.bulk import DoneSerializer
from testbank.api.bank.lookups import find_question_pks, require_topic
from testbank.api.core.serializers import Number, OptionalText, StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import CuratorView
from testbank.api.jobs.job_json import CourseRunSerializer
from testbank.models import Suggestion

_LEAST_CONFIDENCE = "Only the suggestions with at least this confidence, from 0 to 1."


class ChanceSerializer(StrictSerializer):
    """A topic, and the estimated chance that it is a question's main topic."""

    topic = serializers.CharField(help_text="Its id.")
    chance = serializers.FloatField(help_text="From 0 to 1.")


class SuggestionSerializer(StrictSerializer):
    """The labels that are suggested for one question."""

    question = serializers.CharField(help_text="Its id.")
    version = serializers.IntegerField(help_text="The question's version when this was read.")
    topic = serializers.CharField(help_text="The id of the suggested main topic.")
    bloom = serializers.IntegerField()
    steps = serializers.IntegerField()
    confidence = serializers.FloatField(
        read_only=True, help_text="The estimated chance that the topic is right, from 0 to 1."
    )
    ranking = ChanceSerializer(many=True, read_only=True, help_text="The likeliest topics.")

    def to_representation(self, instance: Suggestion) -> dict[str, Any]:
        """Return the suggestion as JSON."""
        return {
            "question": instance.question.slug,
            "version": instance.question.version.number,
            **{name: getattr(instance, name) for name in ("topic", "bloom", "steps", "confidence")},
            "ranking": [{"topic": topic, "chance": chance} for topic, chance in instance.ranking],
        }


class SuggestionFilterSerializer(StrictSerializer):
    """The filters of the list of suggestions."""

    confidence = Number(min_value=0, max_value=1, default=0, help_text=_LEAST_CONFIDENCE)
    topic = OptionalText(help_text="Only the suggestions of the topic with this id.")


class AcceptSerializer(StrictSerializer):
    """The suggestions to accept, as you read them or with your corrections."""

    suggestions = serializers.ListField(
        child=SuggestionSerializer(), min_length=1, max_length=suggestions.MAX_ACCEPTED
    )


class AcceptAllSerializer(SuggestionFilterSerializer):
    """The suggestions to accept, by their confidence and topic."""

    confidence = Number(min_value=0, max_value=1, help_text=_LEAST_CONFIDENCE)
    job = serializers.IntegerField(help_text="The id of the job whose suggestions you read.")


class Suggestions(CuratorView):
    """The labels suggested for a course's questions."""

    tag = Tag.SUGGESTIONS
    serializer_class = SuggestionSerializer

    @extend_schema(parameters=[SuggestionFilterSerializer])
    def list(self, request: Request, code: str) -> Response:
        """List the labels suggested for questions that lack them or have estimates.

        For the course's curators. They come in the order of the labelling queue. Reading starts no work:
        POST to `suggestions/run/` first.
        """
        filters = self.read_filters(SuggestionFilterSerializer)
        found = suggestion_lookup.list_suggestions(self.course, filters["confidence"])
        if topic := filters.get("topic"):
            require_topic(self.course, topic)
            found = found.filter(topic=topic)
        return self.show_page(found.select_related("question__current").order_by("place", "pk"))

    @extend_schema(request=AcceptSerializer, responses=DoneSerializer)
    def accept(self, request: Request, code: str) -> Response:
        """Accept some suggestions, as read or corrected.

        For the course's curators. It sets only the labels that a question lacks or has as estimates, confirms
        its minutes, and passes over a question that has changed since you read it.
        """
        sent = self.read_body(AcceptSerializer)["suggestions"]
        pks = find_question_pks(self.course, [each["question"] for each in sent], "suggestions")
        for topic in {each["topic"] for each in sent}:
            require_topic(self.course, topic)
        seen = [suggestions.SeenSuggestion(**each | {"question": pks[each["question"]]}) for each in sent]
        return Response({"done": suggestions.accept_suggestions(self.user, self.course, seen)})

    @extend_schema(request=AcceptAllSerializer, responses=DoneSerializer)
    def accept_all(self, request: Request, code: str) -> Response:
        """Accept every suggestion that has enough confidence.

        For the course's curators. It takes up to 5,000 at a time, the most confident first, and sets only the
        labels that a question lacks or has as estimates. None is accepted unless `job` is the latest and has
        ended.
        """
        sent = self.read_body(AcceptAllSerializer)
        if sent.get("topic"):
            require_topic(self.course, sent["topic"])
        return Response({"done": suggestions.accept_all_suggestions(self.user, self.course, **sent)})


class SuggestionRuns(CuratorView):
    """The job that suggests labels."""

    tag = Tag.SUGGESTIONS
    serializer_class = CourseRunSerializer

    def retrieve(self, request: Request, code: str) -> Response:
        """Get the latest job that suggests labels.

        For the course's curators. This starts no work.
        """
        return self._show_latest_run(200)

    @extend_schema(request=None, responses={202: CourseRunSerializer})
    def start(self, request: Request, code: str) -> Response:
        """Start suggesting labels.

        For the course's curators. Nothing starts if the suggestions are current or under way, or if no
        question lacks labels or has estimates. GET this address until its `job` has ended.
        """
        suggesting.refresh_suggestions(self.user, self.course, at_once=True)
        return self._show_latest_run(202)

    def _show_latest_run(self, status: int) -> Response:
        run = suggestion_lookup.get_latest_run(self.course)
        current = suggestion_lookup.is_run_current(run)
        return self.show_object({"job": run and run.job, "current": current}, status)
