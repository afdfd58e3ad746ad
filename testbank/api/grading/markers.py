"""Naming a paper's markers."""

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.grading import markers
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.papers.views import PaperPartView
from testbank.models import Marker


class MarkerSerializer(StrictSerializer):
    """A colleague who may see and grade a paper's sheets."""

    username = serializers.CharField(
        source="member.user.username", help_text="A member of the paper's course."
    )
    name = serializers.CharField(source="member.user.get_full_name", read_only=True)


class Markers(PaperPartView):
    """The markers of one paper."""

    tag = Tag.GRADING
    queryset = Marker.objects.none()
    serializer_class = MarkerSerializer
    lookup_field, lookup_url_kwarg = "member__user__username", "username"

    def get_queryset(self) -> QuerySet[Marker]:
        """Return the paper's markers. Anyone but its author is refused."""
        return markers.list_markers(self.user, self.paper)

    def list(self, request: Request, pk: int) -> Response:
        """List a paper's markers.

        For the paper's author.
        """
        return self.show_page(self.get_queryset())

    def create(self, request: Request, pk: int) -> Response:
        """Name a colleague as a marker.

        For the paper's author, once it is finalised. The paper is shared with the colleague, who can then see
        its students' names, sheets and grades, change them, and regrade. Unsharing the paper ends it.
        """
        paper, username = self.paper, self.read_body()["member"]["user"]["username"]
        return self.show_object(markers.add_marker(self.user, paper, username), 201)

    def destroy(self, request: Request, pk: int, username: str) -> Response:
        """Remove a marker.

        For the paper's author. The paper stays shared with them.
        """
        markers.remove_marker(self.user, self.paper, self.get_object().member.user.username)
        return Response(status=204)
