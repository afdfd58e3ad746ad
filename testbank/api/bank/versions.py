"""A question's versions, and restoring an earlier one."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.questions import restore_version
from testbank.api.bank.lookups import get_question_or_404
from testbank.api.bank.question_json import QuestionSerializer, VersionSerializer
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.errors import Invalid


class RestoreSerializer(StrictSerializer):
    """The question version to restore."""

    restore = serializers.IntegerField(help_text="The number of the version to bring back.")
    version = serializers.IntegerField(
        required=False, help_text="The newest version that you read. It answers 409 if there is a newer one."
    )


class QuestionVersions(ApiView):
    """Every version of one question."""

    tag = Tag.QUESTION_HISTORY
    serializer_class = VersionSerializer

    def list(self, request: Request, code: str, slug: str) -> Response:
        """List a question's versions.

        For the course's members. The newest comes first.
        """
        question = get_question_or_404(self.user, self.course, slug)
        return self.show_page(question.versions.select_related("author"))

    @extend_schema(request=RestoreSerializer, responses={201: QuestionSerializer})
    def create(self, request: Request, code: str, slug: str) -> Response:
        """Restore an earlier version of a question.

        For whoever may change the question. The earlier version, labels included, is saved as the newest,
        without any topic that the course no longer has. It answers with the question.
        """
        question, sent = get_question_or_404(self.user, self.course, slug), self.read_body(RestoreSerializer)
        if not (earlier := question.versions.filter(number=sent["restore"]).first()):
            raise Invalid({"restore": f"This question has no version {sent['restore']}."})
        restore_version(self.user, earlier, sent.get("version"))
        return Response(QuestionSerializer(earlier.question).data, 201)
