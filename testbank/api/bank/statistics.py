"""How students did on a question."""

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.statistics import gather_statistics
from testbank.api.bank.lookups import get_question_or_404
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView


class SatPaperSerializer(StrictSerializer):
    """A paper that students have sat."""

    id = serializers.IntegerField()
    title = serializers.CharField()
    owner = serializers.CharField(source="owner.username", help_text="Its author's username.")


class _FiguresSerializer(StrictSerializer):
    students = serializers.IntegerField()
    p_value = serializers.FloatField(
        allow_null=True, help_text="The mean share of its points that students earned. Null with no students."
    )
    discrimination = serializers.FloatField(
        allow_null=True, help_text="Its correlation with the other questions' total. Null when not defined."
    )
    suspect_key = serializers.BooleanField(help_text="True if the marks suggest that its key is wrong.")


class SittingSerializer(_FiguresSerializer):
    """How students did on a question, on one marked paper."""

    paper = SatPaperSerializer(allow_null=True, help_text="Null unless you may see it.")
    marked = serializers.DateField(help_text="The day on which the marks were uploaded.")
    version = serializers.IntegerField(help_text="The question version that was on the paper.")
    outdated = serializers.BooleanField(help_text="True if the wording or the key has changed since.")


class QuestionStatisticsSerializer(_FiguresSerializer):
    """How students did on a question, overall and at each sitting."""

    sittings = SittingSerializer(many=True, help_text="The newest first.")


class QuestionStatistics(ApiView):
    """The figures of one question, from every marked paper."""

    tag = Tag.QUESTION_HISTORY
    serializer_class = QuestionStatisticsSerializer

    def retrieve(self, request: Request, code: str, slug: str) -> Response:
        """Get how students did on a question.

        For the course's members. Every paper with marks counts, but one that you may not see is not named.
        The overall figures leave out the `outdated` sittings.
        """
        question = get_question_or_404(self.user, self.course, slug)
        return self.show_object(gather_statistics(self.user, question))
