"""The base classes of the views about a paper. Those it is shared with read it, and its author changes it."""

from functools import cached_property
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.paper_lookup import STAGES, filter_papers
from testbank.actions.core.permissions import require_owner
from testbank.actions.papers.key_corrections import select_outdated_items
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.views import UncachedView
from testbank.api.papers.paper_json import AcceptedSerializer, PaperSerializer
from testbank.models import Paper


class PaperFilterSerializer(StrictSerializer):
    """The filters of a list of papers."""

    search = serializers.CharField(required=False, allow_blank=True, help_text="Words that the title holds.")
    stage = serializers.ChoiceField(
        list(STAGES), required=False, help_text="`marked` keeps the finalised papers that have results."
    )


class PaperView(UncachedView):
    """A view whose object is a paper."""

    queryset = Paper.objects.none()
    serializer_class: Any = PaperSerializer
    open_to_readers: tuple[str, ...] = ()  # the methods that take a POST but leave the paper as it is

    def get_queryset(self) -> QuerySet[Paper]:
        """Return the user's papers and those shared with them."""
        outdated = Exists(select_outdated_items().filter(paper=OuterRef("pk")))
        papers = Paper.objects.visible_to(self.user).annotate(has_outdated_items=outdated)
        return papers.select_related("course", "job", "blueprint", "owner").defer("report")

    def show_filtered(self, papers: QuerySet[Paper]) -> Response:
        """Answer with a page of the papers that pass the address's filters. Other parameters are ignored."""
        filters = PaperFilterSerializer()
        given = {
            name: value
            for name, value in self.request.query_params.items()
            if value and name in filters.fields
        }
        return self.show_page(filter_papers(papers, **filters.run_validation(given)))

    def check_object_permissions(self, request: Request, paper: Paper) -> None:
        """Refuse a change by anyone but the paper's author."""
        if request.method not in SAFE_METHODS and self.action not in self.open_to_readers:
            require_owner(self.user, paper.owner, paper.course)


class PaperPartView(UncachedView):
    """A view whose objects belong to a paper, such as its items."""

    @cached_property
    def paper(self) -> Paper:
        """The paper in the address. A change by anyone but its author is refused."""
        paper = get_object_or_404(Paper.objects.visible_to(self.user), pk=self.kwargs["pk"])
        if self.request.method not in SAFE_METHODS:
            require_owner(self.user, paper.owner, paper.course)
        return paper


def show_queued_paper(paper: Paper) -> Response:
    """Answer 202 for a paper that awaits the worker, with the address at which to follow it."""
    return Response(AcceptedSerializer(paper).data, 202, headers={"Location": f"/api/v1/papers/{paper.pk}/"})
