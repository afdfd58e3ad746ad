"""Changing many questions at once."""

from dataclasses import asdict

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank import review
from testbank.actions.bank.questions import label_questions
from testbank.actions.core.permissions import require_curator
from testbank.api.bank.question_json import BloomField
from testbank.api.bank.review import ReviewOutcomeSerializer
from testbank.api.core.base import Resource
from testbank.api.core.parsing import Number, Strict, text_list
from testbank.errors import Invalid
from testbank.models import Question

MAX_AT_ONCE = 1000


class LabelsSerializer(Strict):
    questions = serializers.ListField(child=serializers.CharField(), min_length=1, max_length=MAX_AT_ONCE)
    topics = text_list()
    bloom = BloomField(required=False)
    steps = serializers.IntegerField(required=False)
    points = Number(required=False)
    minutes = Number(required=False)


class DoneSerializer(Strict):
    done = serializers.IntegerField(help_text="How many questions changed.")


class SeenSerializer(Strict):
    """A question as you read it."""

    id = serializers.CharField()
    version = serializers.IntegerField()
    status = serializers.ChoiceField(Question.Status.values)


class StatusesSerializer(Strict):
    questions = serializers.ListField(child=SeenSerializer(), min_length=1, max_length=MAX_AT_ONCE)
    status = serializers.ChoiceField(Question.Status.values)


class BulkLabels(Resource):
    serializer_class = LabelsSerializer

    @extend_schema(responses=DoneSerializer)
    def apply(self, request: Request, code: str) -> Response:
        """Give these questions the same labels. A label that is left out stays as it is."""
        require_curator(self.user, self.course)
        labels = self.sent()
        keys = self.questions_named(labels.pop("questions"), "questions")
        if not labels:
            raise Invalid("Send at least one label to give them.")
        if "topics" in labels:
            labels["topics"] = tuple(labels["topics"])
        return Response({"done": label_questions(self.user, self.course, keys.values(), **labels)})


class BulkStatuses(Resource):
    serializer_class = StatusesSerializer

    @extend_schema(responses=ReviewOutcomeSerializer)
    def apply(self, request: Request, code: str) -> Response:
        """Give these questions one status. One that has changed since you read it is refused."""
        course, sent = self.course, self.sent()
        keys = self.questions_named([each["id"] for each in sent["questions"]], "questions")
        seen = [
            review.SeenQuestion(keys[each["id"]], each["version"], each["status"])
            for each in sent["questions"]
        ]
        return Response(asdict(review.set_status(self.user, course, seen, sent["status"])))


routes = [
    path("courses/<str:code>/labels/", BulkLabels.as_view({"post": "apply"})),
    path("courses/<str:code>/statuses/", BulkStatuses.as_view({"post": "apply"})),
]
