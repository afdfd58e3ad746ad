"""Making a paper of questions that you chose yourself."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assembly.parsing import MAX_LENGTH
from testbank.actions.papers.hand_picking import make_paper_of
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.papers.paper_json import PaperSerializer
from testbank.api.papers.views import PaperView


class HandPickedSerializer(StrictSerializer):
    """The questions of a paper that is picked by hand."""

    title = serializers.CharField()
    questions = serializers.ListField(
        child=serializers.CharField(),
        min_length=1,
        max_length=MAX_LENGTH,
        help_text="Their ids, in the order in which they are printed.",
    )
    date = serializers.DateField(required=False, allow_null=True, help_text="The day on which it is sat.")


class HandPickedPapers(PaperView):
    """Papers whose questions no search chose."""

    tag = Tag.PAPERS

    @extend_schema(request=HandPickedSerializer, responses={201: PaperSerializer})
    def create(self, request: Request, code: str) -> Response:
        """Make a paper of exactly these questions, in this order.

        For the course's members. It answers at once with a draft, whose `result.method` is `by_hand`. If any
        question is not ready, no paper is made, and the error names each with the reason. To have the rest
        filled in, ask for a paper with `rules.include` instead.
        """
        course, sent = self.course, self.read_body(HandPickedSerializer)
        paper = make_paper_of(self.user, course, sent["title"], sent["questions"], sent.get("date"))
        response = self.show_object(paper, 201)
        response["Location"] = f"/api/v1/papers/{paper.pk}/"
        return response
