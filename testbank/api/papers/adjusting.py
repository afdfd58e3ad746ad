"""Changing a draft by hand, copying a paper, and saved blueprints."""

from functools import cached_property
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.core.permissions import require_owner
from testbank.actions.papers import adjusting, blueprints, drafts, managing, redoing, replacements, sections
from testbank.api.core.base import Resource
from testbank.api.core.errors import NotReady
from testbank.api.core.parsing import Number, Strict
from testbank.api.papers.assembling import (
    AcceptedSerializer,
    OwnPapers,
    PaperSerializer,
    Private,
    SectionSerializer,
    accepted,
)
from testbank.errors import Invalid
from testbank.models import Blueprint, Paper, PaperItem, Question


class Place(serializers.IntegerField):
    """Counted from 1, though stored from 0."""

    def to_representation(self, value: int) -> int:
        return value + 1


class ItemSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    form = Place(read_only=True)
    position = Place(required=False)
    section = Place(required=False, help_text="1 on a paper without sections.")
    question = serializers.CharField(source="version.question.slug", read_only=True)
    version = serializers.IntegerField(source="version.number", read_only=True)
    newest_version = serializers.IntegerField(source="version.question.current.number", read_only=True)
    points = Number(required=False)
    pinned = serializers.BooleanField(required=False)


class SwapSerializer(Strict):
    question = serializers.CharField(help_text="Its id in the bank.")


class AdditionSerializer(SwapSerializer):
    form = serializers.IntegerField(required=False, help_text="By default the picked one, or the first.")


class CountSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField(default=5)


class ReplacementSerializer(Strict):
    question = serializers.CharField(source="question.slug")
    fitness_change = serializers.FloatField()
    difficulty_change = serializers.FloatField()
    topics_gained = serializers.ListField(child=serializers.CharField())
    topics_lost = serializers.ListField(child=serializers.CharField())
    bloom = serializers.IntegerField()
    points = serializers.FloatField()
    minutes = serializers.FloatField()


class SortingSerializer(Strict):
    by = serializers.ChoiceField(sections.ORDERS)


class SectionsSerializer(Strict):
    sections = SectionSerializer(many=True)


class ReportSerializer(Strict):
    forms = serializers.ListField(child=serializers.DictField())
    last_change = serializers.CharField(help_text="What undo would take back; empty if nothing.")


class BlueprintSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    course = serializers.CharField(source="course.code", read_only=True)
    name = serializers.CharField()
    settings = serializers.JSONField(read_only=True)
    created = serializers.DateTimeField(read_only=True)


class Items(ListModelMixin, RetrieveModelMixin, Private):
    """A paper's questions, form by form."""

    queryset = PaperItem.objects.none()
    serializer_class = ItemSerializer
    lookup_url_kwarg = "item"

    @cached_property
    def paper(self) -> Paper:
        paper = get_object_or_404(Paper.objects.visible_to(self.user), pk=self.kwargs["pk"])
        if self.request.method not in SAFE_METHODS:
            require_owner(self.user, paper.owner, paper.course)
        return paper

    def get_queryset(self) -> QuerySet[PaperItem]:
        return self.paper.items.select_related("version__question__current")

    @extend_schema(request=AdditionSerializer)
    def create(self, request: Request, pk: int) -> Response:
        paper, sent = self.paper, AdditionSerializer().run_validation(request.data)
        form = sent.get("form", paper.picked or 1)
        return self.show(adjusting.add_item(self.user, paper, form, self._question(sent)), 201)

    @transaction.atomic
    def partial_update(self, request: Request, pk: int, item: int) -> Response:
        """Each of pinning, changing the points and moving is a step to undo."""
        row, sent = self.get_object(), self.sent()
        if "pinned" in sent:
            adjusting.pin_item(self.user, row, sent["pinned"])
        if "points" in sent:
            adjusting.set_points(self.user, row, sent["points"])
        if sent.keys() & {"position", "section"}:
            section = None if sent.get("section") == 1 and not self.paper.sections else sent.get("section")
            adjusting.move_item(self.user, row, sent.get("position", row.position + 1), section)
        return self.show(self.get_object())

    def destroy(self, request: Request, pk: int, item: int) -> Response:
        adjusting.remove_item(self.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=SwapSerializer)
    def swap(self, request: Request, pk: int, item: int) -> Response:
        """Put another question in its place, as a new item."""
        row, sent = self.get_object(), SwapSerializer().run_validation(request.data)
        return self.show(adjusting.swap_item(self.user, row, self._question(sent)))

    @extend_schema(request=None)
    def update_version(self, request: Request, pk: int, item: int) -> Response:
        """Take the question's newest version."""
        adjusting.update_version(self.user, self.get_object())
        return self.show(self.get_object())

    def _question(self, sent: dict[str, Any]) -> Question:
        question = self.paper.course.questions.filter(slug=sent["question"]).first()
        if question is None:
            raise Invalid({"question": f"This course has no question “{sent['question'][:200]}”."})
        return question


class Replacements(Items):
    """The best questions to swap it for, best first. None breaks a rule, or breaks one further."""

    pagination_class = None

    @extend_schema(parameters=[CountSerializer], responses=ReplacementSerializer(many=True))
    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        row, asked = self.get_object(), CountSerializer().run_validation(request.query_params)
        return Response(
            ReplacementSerializer(replacements.find_replacements(self.user, row, **asked), many=True).data
        )


class Drafts(OwnPapers):
    @extend_schema(responses=ReportSerializer)
    def report(self, request: Request, pk: int) -> Response:
        """How each form meets the blueprint, with the rules that it breaks."""
        paper = self.get_object()
        if not paper.forms:
            raise NotReady(f"There is no report: the paper's state is {paper.job.state}.")
        last = drafts.describe_last_change(paper) if paper.owner == self.user else ""
        return Response({"forms": paper.report["forms"], "last_change": last})

    @extend_schema(request=SortingSerializer)
    def order(self, request: Request, pk: int) -> Response:
        """Order the questions of every form. By type also makes titled sections."""
        sections.order_questions(
            self.user, self.get_object(), SortingSerializer().run_validation(request.data)["by"]
        )
        return self.show(self.get_object())

    @extend_schema(request=SectionsSerializer)
    def sections(self, request: Request, pk: int) -> Response:
        """Replace the sections, which all forms share."""
        paper, sent = self.get_object(), SectionsSerializer().run_validation(request.data)
        sections.set_sections(self.user, paper, sent["sections"])
        return self.show(self.get_object())

    @extend_schema(request=None, responses={202: AcceptedSerializer})
    def redo(self, request: Request, pk: int) -> Response:
        """Keep the pinned questions and pick the rest anew."""
        redoing.request_redo(self.user, paper := self.get_object())
        return accepted(paper)

    @extend_schema(request=None)
    def undo(self, request: Request, pk: int) -> Response:
        """Take back the last change."""
        drafts.undo_change(self.user, self.get_object())
        return self.show(self.get_object())

    @extend_schema(request=None, responses={201: PaperSerializer})
    def copy(self, request: Request, pk: int) -> Response:
        """Make a draft with the same questions and settings."""
        return self.show(managing.copy_paper(self.user, self.get_object()), 201)

    @extend_schema(request=BlueprintSerializer, responses={201: BlueprintSerializer})
    def save_blueprint(self, request: Request, pk: int) -> Response:
        """Keep its blueprint under a name."""
        paper, sent = self.get_object(), BlueprintSerializer().run_validation(request.data)
        return Response(
            BlueprintSerializer(blueprints.save_blueprint(self.user, paper, sent["name"])).data, 201
        )


class Blueprints(ListModelMixin, RetrieveModelMixin, Resource):
    """Your saved blueprints, newest first."""

    queryset = Blueprint.objects.none()
    serializer_class = BlueprintSerializer

    def get_queryset(self) -> QuerySet[Blueprint]:
        own = Blueprint.objects.visible_to(self.user).filter(course=self.course)
        return own.exclude(name="").select_related("course")

    def destroy(self, request: Request, code: str, pk: int) -> Response:
        blueprints.delete_blueprint(self.user, self.get_object())
        return Response(status=204)


_PAPER = "papers/<int:pk>/"
_ITEM = f"{_PAPER}items/<int:item>/"
routes = [
    path(f"{_PAPER}items/", Items.as_view({"get": "list", "post": "create"})),
    path(_ITEM, Items.as_view({"get": "retrieve", "patch": "partial_update", "delete": "destroy"})),
    path(f"{_ITEM}replacements/", Replacements.as_view({"get": "list"})),
    path(f"{_ITEM}swap/", Items.as_view({"post": "swap"})),
    path(f"{_ITEM}update-version/", Items.as_view({"post": "update_version"})),
    path(f"{_PAPER}report/", Drafts.as_view({"get": "report"})),
    path(f"{_PAPER}sections/", Drafts.as_view({"put": "sections"})),
    *(path(f"{_PAPER}{step}/", Drafts.as_view({"post": step})) for step in ("order", "redo", "undo", "copy")),
    path(f"{_PAPER}save-blueprint/", Drafts.as_view({"post": "save_blueprint"})),
    path("courses/<str:code>/blueprints/", Blueprints.as_view({"get": "list"})),
    path(
        "courses/<str:code>/blueprints/<int:pk>/",
        Blueprints.as_view({"get": "retrieve", "delete": "destroy"}),
    ),
]
