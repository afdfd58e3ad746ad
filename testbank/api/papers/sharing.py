"""Sharing a paper with colleagues."""

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.papers import sharing
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.papers.views import PaperPartView
from testbank.models.papers import PaperShare


class ShareSerializer(StrictSerializer):
    """A colleague with whom a paper is shared."""

    username = serializers.CharField(
        source="member.user.username", help_text="A member of the paper's course."
    )
    name = serializers.CharField(source="member.user.get_full_name", read_only=True)
    created = serializers.DateTimeField(read_only=True)


class Shares(PaperPartView):
    """The colleagues with whom one paper is shared."""

    tag = Tag.SHARING
    queryset = PaperShare.objects.none()
    serializer_class = ShareSerializer
    lookup_field, lookup_url_kwarg = "member__user__username", "username"

    def get_queryset(self) -> QuerySet[PaperShare]:
        """Return the paper's shares. Anyone but its author is refused."""
        return sharing.list_shares(self.user, self.paper)

    def list(self, request: Request, pk: int) -> Response:
        """List the colleagues with whom a paper is shared.

        For the paper's author.
        """
        return self.show_page(self.get_queryset())

    def create(self, request: Request, pk: int) -> Response:
        """Share a paper with a colleague of its course.

        For the paper's author, even once it is finalised. The colleague can read, download and copy it,
        answers included, read its results and start a follow-up quiz. They get 403 if they try to change it.
        Sharing it twice changes nothing.
        """
        paper, username = self.paper, self.read_body()["member"]["user"]["username"]
        return self.show_object(sharing.share_paper(self.user, paper, username), 201)

    def destroy(self, request: Request, pk: int, username: str) -> Response:
        """Stop sharing a paper with a colleague.

        For the paper's author. Access ends at once, but the colleague keeps any files and copies.
        """
        sharing.unshare_paper(self.user, self.paper, self.get_object().member.user.username)
        return Response(status=204)
