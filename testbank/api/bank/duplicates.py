"""Likely duplicates, and deciding about each pair."""

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank import duplicate_lookup, duplicates
from testbank.api.bank.lookups import build_seen_questions
from testbank.api.bank.question_json import QuestionSerializer, SeenSerializer
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import CuratorView
from testbank.api.jobs.job_json import CourseRunSerializer
from testbank.errors import Invalid
from testbank.models import DuplicatePair


class PairSerializer(StrictSerializer):
    """Two questions that look like copies of each other."""

    id = serializers.IntegerField(read_only=True, help_text="A new search gives new ids.")
    first = QuestionSerializer(read_only=True)
    second = QuestionSerializer(read_only=True)
    likeness = serializers.FloatField(read_only=True, help_text="How alike they are, from 0 to 1.")
    answers_differ = serializers.BooleanField(read_only=True)
    different = serializers.BooleanField(
        help_text="True if a curator said that they are not copies. Later searches then pass over the pair."
    )


class PairFilterSerializer(StrictSerializer):
    """The filter of the list of pairs."""

    different = serializers.BooleanField(default=False, help_text="List those marked as different instead.")


class KeepSerializer(StrictSerializer):
    """The question of a pair to keep, and the one to retire or delete."""

    kept = SeenSerializer()
    other = SeenSerializer()
    delete = serializers.BooleanField(
        default=False, help_text="Delete the other. It is still retired if a paper or a proposal needs it."
    )


class KeptSerializer(StrictSerializer):
    """The outcome of keeping one question of a pair."""

    message = serializers.CharField(help_text="Which was kept, and whether the other was retired or deleted.")


class Duplicates(CuratorView):
    """The pairs of questions that look like copies."""

    tag = Tag.DUPLICATES
    serializer_class = PairSerializer

    def get_object(self) -> DuplicatePair:
        """Return the pair that the address names."""
        return get_object_or_404(DuplicatePair, first__course=self.course, pk=self.kwargs["pk"])

    @extend_schema(parameters=[PairFilterSerializer])
    def list(self, request: Request, code: str) -> Response:
        """List the pairs of questions that look like copies.

        For the course's curators. The likeliest comes first. Reading starts no search: POST to
        `duplicates/run/` first.
        """
        if self.read_filters(PairFilterSerializer)["different"]:
            pairs = duplicate_lookup.list_different_pairs(self.course)
        else:
            pairs = duplicate_lookup.list_open_pairs(self.course)
        return self.show_page(pairs.select_related("first__current", "second__current"))

    def partial_update(self, request: Request, code: str, pk: int) -> Response:
        """Mark a pair as different, or take that back.

        For the course's curators.
        """
        pair = self.get_object()
        pair.different = self.read_body().get("different", pair.different)
        duplicates.mark_different(self.user, self.course, pair.first_id, pair.second_id, pair.different)
        return self.show_object(pair)

    @extend_schema(request=KeepSerializer, responses=KeptSerializer)
    def keep_one(self, request: Request, code: str, pk: int) -> Response:
        """Keep one question of a pair, and retire or delete the other.

        For the course's curators. Send both questions as you read them. The other is retired, or with
        `delete` it is deleted if nothing needs it.
        """
        pair, sent = self.get_object(), self.read_body(KeepSerializer)
        pks = {question.slug: question.pk for question in (pair.first, pair.second)}
        both = sent["kept"], sent["other"]
        if {each["id"] for each in both} != set(pks):
            raise Invalid(f"This pair is “{pair.first.slug}” and “{pair.second.slug}”. Name each once.")
        kept, other = build_seen_questions(both, pks)
        message = duplicates.keep_one_of_pair(self.user, self.course, kept, other, sent["delete"])
        return Response({"message": message})


class DuplicateSearches(CuratorView):
    """The job that looks for duplicates."""

    tag = Tag.DUPLICATES
    serializer_class = CourseRunSerializer

    def retrieve(self, request: Request, code: str) -> Response:
        """Get the latest search for duplicates.

        For the course's curators. This starts no search.
        """
        return self._show_latest_search(200)

    @extend_schema(request=None, responses={202: CourseRunSerializer})
    def start(self, request: Request, code: str) -> Response:
        """Start a search for duplicates.

        For the course's curators. If one is under way, no other starts. GET this address until its `job` has
        ended. A search keeps at most 5,000 pairs; the next finds more once those are settled.
        """
        duplicates.start_search(self.user, self.course)
        return self._show_latest_search(202)

    def _show_latest_search(self, status: int) -> Response:
        search = duplicate_lookup.get_latest_search(self.course)
        current = bool(search and duplicate_lookup.is_search_current(search))
        return self.show_object({"job": search and search.job, "current": current}, status)
