"""Likely duplicates, and deciding about each pair. For curators."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank import duplicate_lookup, duplicates, review
from testbank.api.bank.bulk import SeenSerializer
from testbank.api.bank.question_json import QuestionSerializer
from testbank.api.core.base import Curated
from testbank.api.core.parsing import Strict
from testbank.api.jobs.progress import CourseRunSerializer
from testbank.errors import Invalid
from testbank.models import DuplicatePair


class PairSerializer(Strict):
    id = serializers.IntegerField(read_only=True, help_text="A new search gives new ids.")
    first = QuestionSerializer(read_only=True)
    second = QuestionSerializer(read_only=True)
    likeness = serializers.FloatField(read_only=True)
    answers_differ = serializers.BooleanField(read_only=True)
    different = serializers.BooleanField(help_text="A curator said so; later searches leave it.")


class PairFilterSerializer(Strict):
    different = serializers.BooleanField(default=False, help_text="List those marked as different.")


class KeepSerializer(Strict):
    kept = SeenSerializer()
    other = SeenSerializer()
    delete = serializers.BooleanField(default=False, help_text="Delete the other, if nothing needs it.")


class KeptSerializer(Strict):
    message = serializers.CharField()


@extend_schema_view(list=extend_schema(parameters=[PairFilterSerializer]))
class Duplicates(ListModelMixin, Curated):
    """Pairs of questions that look like copies, likeliest first."""

    queryset = DuplicatePair.objects.none()
    serializer_class = PairSerializer

    def get_queryset(self) -> QuerySet[DuplicatePair]:
        different = self.asked(PairFilterSerializer)["different"]
        pairs = (
            duplicate_lookup.list_different_pairs(self.course)
            if different
            else duplicate_lookup.list_open_pairs(self.course)
        )
        return pairs.select_related("first__current", "second__current")

    def get_object(self) -> DuplicatePair:
        return get_object_or_404(DuplicatePair, first__course=self.course, pk=self.kwargs["pk"])

    def partial_update(self, request: Request, code: str, pk: int) -> Response:
        """Mark a pair as different, or take that back."""
        pair = self.get_object()
        pair.different = self.sent().get("different", pair.different)
        duplicates.mark_different(self.user, self.course, pair.first_id, pair.second_id, pair.different)
        return self.show(pair)

    @extend_schema(request=KeepSerializer, responses=KeptSerializer)
    def keep(self, request: Request, code: str, pk: int) -> Response:
        """Keep one of the pair, and retire or delete the other."""
        pair, sent = self.get_object(), KeepSerializer().run_validation(request.data)
        keys = {question.slug: question.pk for question in (pair.first, pair.second)}
        both = sent["kept"], sent["other"]
        if {each["id"] for each in both} != set(keys):
            raise Invalid(f"This pair is “{pair.first.slug}” and “{pair.second.slug}”. Name each once.")
        kept, other = (
            review.SeenQuestion(keys[each["id"]], each["version"], each["status"]) for each in both
        )
        return Response(
            {"message": duplicates.keep_one_of_pair(self.user, self.course, kept, other, sent["delete"])}
        )


class DuplicateSearches(Curated):
    serializer_class = CourseRunSerializer

    def retrieve(self, request: Request, code: str, status: int = 200) -> Response:
        """The latest job to look for duplicates."""
        search = duplicate_lookup.get_latest_search(self.course)
        current = bool(search and duplicate_lookup.is_search_current(search))
        return self.show({"job": search and search.job, "current": current}, status)

    @extend_schema(request=None, responses={202: CourseRunSerializer})
    def start(self, request: Request, code: str) -> Response:
        """Look for duplicates, unless a search is under way."""
        duplicates.start_search(self.user, self.course)
        return self.retrieve(request, code, 202)


routes = [
    path("courses/<str:code>/duplicates/", Duplicates.as_view({"get": "list"})),
    path(
        "courses/<str:code>/duplicates/run/", DuplicateSearches.as_view({"get": "retrieve", "post": "start"})
    ),
    path("courses/<str:code>/duplicates/<int:pk>/", Duplicates.as_view({"patch": "partial_update"})),
    path("courses/<str:code>/duplicates/<int:pk>/keep/", Duplicates.as_view({"post": "keep"})),
]
