"""A finalised paper's marks, and what they show."""

from typing import Any

from django.http import HttpResponseBase
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.results import follow_up, marks, summary
from testbank.api.core.base import FileResource
from testbank.api.core.parsing import Strict
from testbank.api.papers.assembling import AcceptedSerializer, OwnPapers, accepted
from testbank.models import Paper


def _figure(meaning: str) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=f"{meaning} Null when not defined.")


class MarksSerializer(Strict):
    file = serializers.FileField(help_text="CSV or XLSX, with a row for each student.")


class ChoiceResultSerializer(Strict):
    choice = serializers.IntegerField(allow_null=True, help_text="Its index in the bank; null for a blank.")
    letter = serializers.CharField(allow_blank=True, help_text="As on version A.")
    correct = serializers.BooleanField()
    students = serializers.IntegerField()
    share = serializers.FloatField()
    strong = _figure("The share of the top 27% who took it.")
    weak = _figure("The share of the bottom 27% who took it.")
    correlation = _figure("Of taking it with the score on the other questions.")


class ResultFlagSerializer(Strict):
    kind = serializers.CharField()
    title = serializers.CharField()
    message = serializers.CharField()
    letter = serializers.CharField(allow_blank=True, help_text="The choice that looks better than the key.")


class QuestionResultSerializer(Strict):
    item = serializers.IntegerField()
    number = serializers.IntegerField(help_text="As on version A.")
    question = serializers.CharField()
    points = serializers.FloatField()
    p_value = serializers.FloatField(help_text="The mean share of its points that students earned.")
    discrimination = _figure("The corrected item-total correlation.")
    alpha_if_deleted = _figure("The alpha of the other questions.")
    predicted_difficulty = serializers.FloatField()
    observed_difficulty = serializers.FloatField(help_text="1 minus the p-value.")
    suspect_key = serializers.BooleanField()
    flags = ResultFlagSerializer(many=True)
    choices = ChoiceResultSerializer(many=True, help_text="Empty unless the letters chosen were uploaded.")


class ScoreBandSerializer(Strict):
    low = serializers.FloatField()
    high = serializers.FloatField(help_text="Included only in the last band, or if it equals `low`.")
    students = serializers.IntegerField()


class FormResultSerializer(Strict):
    form = serializers.IntegerField()
    students = serializers.IntegerField()
    too_few = serializers.BooleanField(help_text="Too few students to tell, so nothing is flagged.")
    points = serializers.FloatField()
    mean = serializers.FloatField()
    median = serializers.FloatField()
    spread = _figure("The standard deviation of the totals.")
    lowest = serializers.FloatField()
    highest = serializers.FloatField()
    alpha = _figure("Cronbach's alpha.")
    distribution = ScoreBandSerializer(many=True)
    questions = QuestionResultSerializer(many=True)


class TopicMasterySerializer(Strict):
    id: Any = serializers.CharField()
    name = serializers.CharField()
    share = serializers.FloatField(help_text="Of the points on offer, from 0 to 1.")
    questions = serializers.IntegerField()
    suspect_key = serializers.BooleanField(help_text="One of its questions has one.")


class BloomMasterySerializer(TopicMasterySerializer):
    id = serializers.IntegerField(help_text="The level, from 1 to 6.")


class ResultsSerializer(Strict):
    uploaded = serializers.DateTimeField()
    students = serializers.IntegerField()
    forms = FormResultSerializer(many=True, help_text="Those that somebody sat.")
    topics = TopicMasterySerializer(many=True, help_text="The weakest first.")
    bloom = BloomMasterySerializer(many=True)


class UploadedResultsSerializer(ResultsSerializer):
    notes = serializers.ListField(child=serializers.CharField(), help_text="What was left out or assumed.")


class Results(OwnPapers):
    """What a finalised paper's marks show. No student's name, id or row is kept."""

    serializer_class: Any = ResultsSerializer
    parser_classes = [MultiPartParser]

    def retrieve(self, request: Request, pk: int) -> Response:
        return self.show(_findings(self.get_object()))

    @extend_schema(request=MarksSerializer, responses={200: UploadedResultsSerializer})
    def upload(self, request: Request, pk: int) -> Response:
        """Upload the marks, in place of any earlier ones."""
        paper, sent = self.get_object(), MarksSerializer().run_validation(request.data)
        receipt = marks.upload_marks(self.user, paper, sent["file"])
        return Response(UploadedResultsSerializer(_findings(paper) | {"notes": receipt.notes}).data)

    def destroy(self, request: Request, pk: int) -> Response:
        marks.remove_results(self.user, self.get_object())
        return Response(status=204)


class FollowUp(OwnPapers):
    def check_object_permissions(self, request: Request, paper: Paper) -> None:
        """It changes nothing of the paper, so those it is shared with may ask too."""

    @extend_schema(request=None, responses={202: AcceptedSerializer})
    def start(self, request: Request, pk: int) -> Response:
        """Start a quiz whose key topics are the class's weakest."""
        return accepted(follow_up.request_follow_up(self.user, self.get_object()))


def _findings(paper: Paper) -> dict[str, Any]:
    if (found := summary.summarise_results(paper)) is None:
        raise NotFound("This paper has no results yet.")
    return found


def _template_view(kind: str, media_type: str) -> Any:
    class MarksTemplate(FileResource, OwnPapers):
        """An empty sheet for a finalised paper's marks."""

        @extend_schema(responses={(200, media_type): bytes})
        def retrieve(self, request: Request, pk: int) -> HttpResponseBase:
            return marks.build_marks_template(self.user, self.get_object(), kind).build_response()

    return MarksTemplate.as_view({"get": "retrieve"})


routes = [
    path(
        "papers/<int:pk>/results/",
        Results.as_view({"get": "retrieve", "post": "upload", "delete": "destroy"}),
    ),
    path("papers/<int:pk>/results/follow-up/", FollowUp.as_view({"post": "start"})),
    *(
        path(f"papers/<int:pk>/results/template.{kind}", _template_view(kind, media_type))
        for kind, media_type in marks.TEMPLATES.items()
    ),
]
