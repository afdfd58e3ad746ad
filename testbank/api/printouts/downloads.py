"""A paper's print settings and its files."""

from typing import Any

from django.http import HttpResponseBase
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.papers import exams
from testbank.actions.printouts import downloads, file_kinds, print_settings, quizzes
from testbank.api.core.errors import NotReady
from testbank.api.core.parsing import Strict, optional_text
from testbank.api.papers.assembling import OwnPapers
from testbank.models import Paper
from testbank.printing import preflight
from testbank.printing.layout import ANSWER_ROOM, PAGE_SIZES

EDITION = [
    OpenApiParameter("form", int, description="The form or alternative, counted from 1."),
    OpenApiParameter("version", str, description="The shuffled version's letter."),
    OpenApiParameter("large_print", bool, description="Overrides the paper's setting, for this request."),
]


class PrintSettingsSerializer(Strict):
    institution = optional_text()
    logo = optional_text(help_text="The name of one of the course's images.")
    instructions = optional_text(help_text="Markdown.")
    date_text = optional_text(help_text="Printed in place of the date.")
    page_size = serializers.ChoiceField(list(PAGE_SIZES))
    answer_room = serializers.ChoiceField(list(ANSWER_ROOM))
    large_print = serializers.BooleanField()
    marks_table = serializers.BooleanField()
    words = serializers.DictField(child=optional_text(), help_text="The fixed words that are changed.")
    minutes = serializers.IntegerField(allow_null=True, help_text="Null for the estimate; 0 prints none.")
    time_allowed = serializers.IntegerField(read_only=True, allow_null=True, help_text="As it is printed.")
    versions = serializers.IntegerField()
    shuffle_choices = serializers.BooleanField()


class LogoSerializer(Strict):
    file = serializers.FileField()


class PrintProblemSerializer(serializers.Serializer[Any]):
    question = serializers.IntegerField(source="number", allow_null=True, help_text="Its printed number.")
    message = serializers.CharField()


class PrintCheckSerializer(serializers.Serializer[Any]):
    problems = PrintProblemSerializer(many=True)
    losses = serializers.DictField(child=serializers.ListField(child=serializers.CharField()))


class PrintablePapers(OwnPapers):
    def printable(self) -> Paper:
        paper: Paper = self.get_object()
        if paper.job.active:
            raise NotReady(f"The paper is still {paper.job.state}. Ask again when its state is done.")
        if not paper.items.exists():
            raise NotReady(f"There is nothing to print: the paper's state is {paper.job.state}.")
        return paper


class PrintSettings(PrintablePapers):
    """How a paper looks in print, and its shuffled versions."""

    serializer_class: Any = PrintSettingsSerializer

    def retrieve(self, request: Request, pk: int) -> Response:
        paper = self.printable()
        allowed = exams.get_time_allowed(paper, exams.parse_form_number(paper, None))
        return self.show(print_settings.get_print_settings(paper) | {"time_allowed": allowed})

    def partial_update(self, request: Request, pk: int) -> Response:
        print_settings.change_print_settings(self.user, self.printable(), self.sent())
        return self.retrieve(request, pk)


class Logo(PrintSettings):
    parser_classes = [MultiPartParser]

    @extend_schema(request=LogoSerializer)
    def upload(self, request: Request, pk: int) -> Response:
        """Store a picture and make it the paper's logo."""
        paper, sent = self.printable(), LogoSerializer().run_validation(request.data)
        print_settings.change_print_settings(self.user, paper, {}, logo=sent["file"])
        return self.retrieve(request, pk)


class PrintCheck(PrintablePapers):
    """What will not print, and what the files for Moodle and Canvas lose."""

    serializer_class: Any = PrintCheckSerializer

    @extend_schema(parameters=EDITION)
    def retrieve(self, request: Request, pk: int) -> Response:
        exam = downloads.build_requested_exam(self.printable(), request.query_params.dict())
        made = {kind: quizzes.build_quiz(exam, kind) for kind in quizzes.FORMATS}
        losses = {kind: quiz.left_out + quiz.losses for kind, quiz in made.items()}
        return self.show({"problems": preflight.problems(exam), "losses": losses})


class PaperFile(PrintablePapers):
    kind = ""

    def perform_content_negotiation(self, request: Request, force: bool = False) -> tuple[JSONRenderer, str]:
        """The address names the format, whatever the Accept header says; errors are JSON."""
        return JSONRenderer(), JSONRenderer.media_type

    def retrieve(self, request: Request, pk: int) -> HttpResponseBase:
        return downloads.record_download(
            self.user, self.printable(), self.kind, request.query_params.dict()
        ).build_response()


def _file_view(kind: str, media_type: str) -> Any:
    @extend_schema(parameters=EDITION, responses={(200, media_type): bytes})
    class OneKind(PaperFile):
        """One of a paper's files."""

    return OneKind.as_view({"get": "retrieve"}, kind=kind)


routes = [
    path(
        "papers/<int:pk>/print-settings/",
        PrintSettings.as_view({"get": "retrieve", "patch": "partial_update"}),
    ),
    path("papers/<int:pk>/logo/", Logo.as_view({"post": "upload"})),
    path("papers/<int:pk>/print-check/", PrintCheck.as_view({"get": "retrieve"})),
    *(
        path(f"papers/<int:pk>/{kind}", _file_view(kind, media))
        for kind, media in file_kinds.MEDIA_TYPES.items()
    ),
]
