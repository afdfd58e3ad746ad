"""A paper as a whole: reading, renaming, finalising or deleting it, and picking an alternative."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.papers import finalising, managing
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.papers.views import PaperFilterSerializer, PaperView


class PickSerializer(StrictSerializer):
    """The alternative to pick."""

    alternative = serializers.IntegerField(help_text="Its place in `result.forms`, from 1.")


class Papers(PaperView):
    """The user's papers and those shared with them, in every course."""

    tag = Tag.PAPERS

    @extend_schema(parameters=[PaperFilterSerializer])
    def list(self, request: Request) -> Response:
        """List your papers in every course.

        For anyone with an account. It holds your own and those shared with you, newest first, each with its
        `owner`.
        """
        return self.show_filtered(self.get_queryset())

    def retrieve(self, request: Request, pk: int) -> Response:
        """Get a paper, with its state and result.

        For the paper's author and those it is shared with. To anyone else, curators and site admins too, all
        of a paper's routes answer 404.
        """
        return self.show_object(self.get_object())

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a paper's title or date.

        For the paper's author, until it is finalised. To change its blueprint, method or seed, ask for a new
        paper.
        """
        paper, sent = self.get_object(), self.read_body()
        stored, body = self.get_serializer(paper).data, dict(request.data)
        for name in ("blueprint", "method", "seed", "difficulty_source", "course"):
            if body.get(name, stored[name]) != stored[name]:
                raise serializers.ValidationError({name: "This cannot be changed. Ask for a new paper."})
        managing.change_paper(self.user, paper, sent.get("title", paper.title), sent.get("date", paper.date))
        return self.show_object(self.get_object())

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a paper.

        For the paper's author, until it is finalised.
        """
        managing.delete_paper(self.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=PickSerializer)
    def pick_alternative(self, request: Request, pk: int) -> Response:
        """Pick one of a paper's alternatives.

        For the paper's author, until it is finalised. It sets `picked`, and gives the blueprint that
        alternative's weights. The others stay in `result.forms`, so you can pick again. Pick before you
        adjust the paper, finalise it or ask for another.
        """
        paper, sent = self.get_object(), self.read_body(PickSerializer)
        managing.pick_alternative(self.user, paper, sent["alternative"])
        return self.show_object(self.get_object())

    @extend_schema(request=None)
    def finalise(self, request: Request, pk: int) -> Response:
        """Finalise a paper.

        For the paper's author. This records its questions as used, and freezes it and its print settings, so
        that every reprint is the same. It can then be neither changed nor deleted, and it can take marks.
        """
        finalising.finalise_paper(self.user, self.get_object())
        return self.show_object(self.get_object())
