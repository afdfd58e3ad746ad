"""A question's versions, the papers that it is on, and how students did on it."""

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.questions import restore_version
from testbank.actions.bank.statistics import gather_statistics
from testbank.actions.bank.usage import list_uses
from testbank.api.bank.question_json import QuestionSerializer, VersionSerializer
from testbank.api.core.base import Resource
from testbank.api.core.parsing import Strict
from testbank.errors import Invalid
from testbank.models import QuestionVersion


class RestoreSerializer(Strict):
    restore = serializers.IntegerField(help_text="The number of the version to bring back.")
    version = serializers.IntegerField(required=False, help_text="The newest version that you read.")


class Versions(ListModelMixin, Resource):
    """Every version of a question, newest first."""

    queryset = QuestionVersion.objects.none()
    serializer_class = VersionSerializer

    def get_queryset(self) -> QuerySet[QuestionVersion]:
        return self.question().versions.select_related("author")

    @extend_schema(request=RestoreSerializer, responses={201: QuestionSerializer})
    def create(self, request: Request, code: str, slug: str) -> Response:
        """Save an earlier version as the newest."""
        versions, sent = self.get_queryset(), RestoreSerializer().run_validation(request.data)
        if not (earlier := versions.filter(number=sent["restore"]).first()):
            raise Invalid({"restore": f"This question has no version {sent['restore']}."})
        restore_version(self.user, earlier, sent.get("version"))
        return Response(QuestionSerializer(earlier.question).data, 201)


class UseSerializer(Strict):
    id = serializers.IntegerField(source="paper.pk")
    title = serializers.CharField(source="paper.title")
    owner = serializers.CharField(source="paper.owner.username")
    date = serializers.DateField(source="paper.date", allow_null=True)
    finalised = serializers.DateTimeField(source="paper.finalised", allow_null=True)
    version = serializers.IntegerField(help_text="The question's version on it.")


class Usage(Resource):
    serializer_class = UseSerializer

    def list(self, request: Request, code: str, slug: str) -> Response:
        """The papers that a question is on, of those that you may see."""
        uses = list_uses(self.user, self.question())
        return self.show_page([{"paper": paper, "version": version} for paper, version in uses])


class SatPaperSerializer(Strict):
    id = serializers.IntegerField()
    title = serializers.CharField()
    owner = serializers.CharField(source="owner.username")


class FiguresSerializer(Strict):
    students = serializers.IntegerField()
    p_value = serializers.FloatField(allow_null=True, help_text="The mean share of its points earned.")
    discrimination = serializers.FloatField(allow_null=True)
    suspect_key = serializers.BooleanField()


class SittingSerializer(FiguresSerializer):
    paper = SatPaperSerializer(allow_null=True, help_text="Null unless you may see it.")
    marked = serializers.DateField()
    version = serializers.IntegerField(help_text="The question's version on it.")
    outdated = serializers.BooleanField(help_text="The wording or the key has changed since.")


class QuestionStatisticsSerializer(FiguresSerializer):
    sittings = SittingSerializer(many=True)


class QuestionStatistics(Resource):
    serializer_class = QuestionStatisticsSerializer

    def retrieve(self, request: Request, code: str, slug: str) -> Response:
        """How students did on a question. The overall figures leave out the outdated sittings."""
        return self.show(gather_statistics(self.user, self.question()))


# Not beneath the question, because an id may itself end in "/versions".
routes = [
    path(
        "courses/<str:code>/question-versions/<path:slug>/",
        Versions.as_view({"get": "list", "post": "create"}),
    ),
    path("courses/<str:code>/question-usage/<path:slug>/", Usage.as_view({"get": "list"})),
    path(
        "courses/<str:code>/question-statistics/<path:slug>/", QuestionStatistics.as_view({"get": "retrieve"})
    ),
]
