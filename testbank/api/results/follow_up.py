"""A follow-up quiz on what a class found hard."""

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.results.follow_up import request_follow_up
from testbank.api.core.tags import Tag
from testbank.api.papers.paper_json import AcceptedSerializer
from testbank.api.papers.views import PaperView, show_queued_paper


class FollowUp(PaperView):
    """The follow-up quiz to one marked paper."""

    tag = Tag.RESULTS
    open_to_readers = ("start",)

    @extend_schema(request=None, responses={202: AcceptedSerializer})
    def start(self, request: Request, pk: int) -> Response:
        """Start a follow-up quiz on the class's weakest topics.

        For the paper's author and those it is shared with, once it has marks. It answers with the new paper:
        a focused quiz of six questions, as a draft of your own. Its key topics are the class's weakest, and
        up to two more that are below the class's average. It keeps to the paper's scope and avoids its
        questions, so it gets shorter if the bank has few others.
        """
        return show_queued_paper(request_follow_up(self.user, self.get_object()))
