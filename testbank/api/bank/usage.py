"""The papers that a question is on."""

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.usage import list_uses
from testbank.api.bank.lookups import get_question_or_404
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView


class UseSerializer(StrictSerializer):
    """A paper that a question is on."""

    id = serializers.IntegerField(source="paper.pk")
    title = serializers.CharField(source="paper.title")
    owner = serializers.CharField(source="paper.owner.username", help_text="Its author's username.")
    date = serializers.DateField(source="paper.date", allow_null=True)
    finalised = serializers.DateTimeField(
        source="paper.finalised", allow_null=True, help_text="Null for a draft."
    )
    version = serializers.IntegerField(help_text="The question version that is on it.")


class QuestionUsage(ApiView):
    """The papers that one question is on."""

    tag = Tag.QUESTION_HISTORY
    serializer_class = UseSerializer

    def list(self, request: Request, code: str, slug: str) -> Response:
        """List the papers that a question is on.

        For the course's members. It lists only your own papers and those shared with you.
        """
        uses = list_uses(self.user, get_question_or_404(self.user, self.course, slug))
        return self.show_page([{"paper": paper, "version": version} for paper, version in uses])
