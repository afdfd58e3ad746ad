"""Changing many questions at once."""

from dataclasses import asdict

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank import review
from testbank.actions.bank.questions import label_questions
from testbank.api.bank.lookups import build_seen_questions, find_question_pks
from testbank.api.bank.question_json import BloomField, SeenSerializer
from testbank.api.bank.review import MAX_AT_ONCE, ReviewOutcomeSerializer
from testbank.api.core.serializers import Number, StrictSerializer, TextList
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView, CuratorView
from testbank.content import RATINGS
from testbank.errors import Invalid
from testbank.models import Question


class LabelsSerializer(StrictSerializer):
    """Some questions, and the labels to give them all."""

    questions = serializers.ListField(
        child=serializers.CharField(), min_length=1, max_length=MAX_AT_ONCE, help_text="Their ids."
    )
    topics = TextList(help_text="Topic ids, the main topic first. They replace each question's own.")
    bloom = BloomField(required=False, help_text="A Bloom level, from 1 to 6 or by name.")
    steps = serializers.IntegerField(required=False)
    points = Number(required=False)
    minutes = Number(required=False)
    rating = serializers.ChoiceField(
        RATINGS, required=False, allow_blank=True, help_text="An empty one takes their rating away."
    )


class DoneSerializer(StrictSerializer):
    """The outcome of labelling many questions."""

    done = serializers.IntegerField(help_text="How many questions changed.")


class StatusesSerializer(StrictSerializer):
    """Some questions, and the status to give them all."""

    questions = serializers.ListField(child=SeenSerializer(), min_length=1, max_length=MAX_AT_ONCE)
    status = serializers.ChoiceField(Question.Status.values)


class BulkLabels(CuratorView):
    """The labels of many questions."""

    tag = Tag.BULK
    serializer_class = LabelsSerializer

    @extend_schema(responses=DoneSerializer)
    def set_labels(self, request: Request, code: str) -> Response:
        """Give many questions the same labels.

        For the course's curators. Name up to 1,000 questions, and at least one label. A label that is left
        out stays as it is, and one that is sent is no longer an estimate.
        """
        labels = self.read_body()
        pks = find_question_pks(self.course, labels.pop("questions"), "questions")
        if not labels:
            raise Invalid("Send at least one label to give them.")
        if "topics" in labels:
            labels["topics"] = tuple(labels["topics"])
        return Response({"done": label_questions(self.user, self.course, pks.values(), **labels)})


class BulkStatuses(ApiView):
    """The statuses of many questions."""

    tag = Tag.BULK
    serializer_class = StatusesSerializer

    @extend_schema(responses=ReviewOutcomeSerializer)
    def set_status(self, request: Request, code: str) -> Response:
        """Give many questions the same status.

        For the course's curators, and for an instructor who moves their own questions between `draft` and
        `proposed`. Send up to 1,000 questions as you read them. One that has changed since is listed in
        `refused`, and the rest go ahead.
        """
        course, sent = self.course, self.read_body()
        pks = find_question_pks(course, [each["id"] for each in sent["questions"]], "questions")
        seen = build_seen_questions(sent["questions"], pks)
        return Response(asdict(review.set_status(self.user, course, seen, sent["status"])))
