"""The best questions to swap an item for."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.papers.replacements import MAX_REPLACEMENTS, find_replacements
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.papers.items import ItemView


class ReplacementCountSerializer(serializers.Serializer[Any]):
    """The number of replacements to find."""

    count = serializers.IntegerField(default=5, help_text=f"How many to find, from 1 to {MAX_REPLACEMENTS}.")


class ReplacementSerializer(StrictSerializer):
    """A question that could take an item's place, and what the swap would change."""

    question = serializers.CharField(source="question.slug", help_text="Its id in the bank.")
    fitness_change = serializers.FloatField(help_text="The change in how well the paper meets its blueprint.")
    difficulty_change = serializers.FloatField(help_text="The change in the whole paper's difficulty.")
    topics_gained = serializers.ListField(
        child=serializers.CharField(), help_text="The names of the topics that the paper would gain."
    )
    topics_lost = serializers.ListField(
        child=serializers.CharField(), help_text="The names of the topics that the paper would lose."
    )
    bloom = serializers.IntegerField(help_text="The question's own Bloom level.")
    points = serializers.FloatField(help_text="The points that it would be printed with.")
    minutes = serializers.FloatField(help_text="The question's own minutes.")
    brings_passage = serializers.BooleanField(help_text="True if the form does not print its passage yet.")
    strands_passage = serializers.BooleanField(
        help_text="True if the item's passage would have one question left."
    )
    reading_change = serializers.FloatField(help_text="The change in the minutes for reading passages.")
    bends_spread = serializers.BooleanField(
        help_text="True if it breaks the spread. Such a question is offered only when no other is left."
    )


class Replacements(ItemView):
    """The replacements for one item."""

    tag = Tag.ADJUSTING
    pagination_class = None

    @extend_schema(parameters=[ReplacementCountSerializer], responses=ReplacementSerializer(many=True))
    def list(self, request: Request, pk: int, item: int) -> Response:
        """List the best questions to swap an item for.

        For the paper's author, until it is finalised. The best comes first, and none makes a rule worse. The
        answer is a plain list, with no pages.
        """
        row, options = self.get_object(), ReplacementCountSerializer().run_validation(request.query_params)
        return Response(ReplacementSerializer(find_replacements(self.user, row, **options), many=True).data)
