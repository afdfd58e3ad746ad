"""Sharing a paper, and the audit log."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.core import audit_lookup
from testbank.actions.core.permissions import require_owner
from testbank.actions.papers import sharing
from testbank.api.core.parsing import Strict
from testbank.api.papers.assembling import Private
from testbank.models import AuditEntry, Paper
from testbank.models.papers import PaperShare


class ShareSerializer(Strict):
    username = serializers.CharField(source="member.user.username")
    name = serializers.CharField(source="member.user.get_full_name", read_only=True)
    created = serializers.DateTimeField(read_only=True)


class AuditEntrySerializer(Strict):
    id = serializers.IntegerField()
    created = serializers.DateTimeField()
    course = serializers.CharField(source="course_code", allow_blank=True, help_text="Empty if it has none.")
    actor = serializers.CharField(source="actor_name", allow_blank=True, help_text="Empty for a command.")
    kind = serializers.ChoiceField(AuditEntry.Kind.values)
    message = serializers.CharField()
    paper = serializers.IntegerField(source="paper_id", allow_null=True)
    paper_title = serializers.CharField(allow_null=True, help_text="Null unless you may see the paper.")


class LogFilterSerializer(serializers.Serializer[Any]):
    search = serializers.CharField(required=False, help_text="Words that the message holds.")
    kind = serializers.ChoiceField(AuditEntry.Kind.values, required=False)
    actor = serializers.CharField(required=False, help_text="A username.")
    since = serializers.DateField(required=False, help_text="The first day.")
    until = serializers.DateField(required=False, help_text="The last day.")


class OfOwnPaper(Private):
    @cached_property
    def paper(self) -> Paper:
        paper = get_object_or_404(Paper.objects.visible_to(self.user), pk=self.kwargs["pk"])
        require_owner(self.user, paper.owner, paper.course)
        return paper


class Shares(ListModelMixin, OfOwnPaper):
    """The colleagues who may read, download and copy your paper."""

    queryset = PaperShare.objects.none()
    serializer_class = ShareSerializer
    lookup_field, lookup_url_kwarg = "member__user__username", "username"

    def get_queryset(self) -> QuerySet[PaperShare]:
        return sharing.list_shares(self.user, self.paper)

    def create(self, request: Request, pk: int) -> Response:
        return self.show(
            sharing.share_paper(self.user, self.paper, self.sent()["member"]["user"]["username"]), 201
        )

    def destroy(self, request: Request, pk: int, username: str) -> Response:
        sharing.unshare_paper(self.user, self.paper, self.get_object().member.user.username)
        return Response(status=204)


class SiteLog(ListModelMixin, Private):
    """The whole audit log, newest first, for site admins."""

    queryset = AuditEntry.objects.none()
    serializer_class = AuditEntrySerializer

    def entries(self) -> QuerySet[AuditEntry]:
        return audit_lookup.read_site_log(self.user)

    def get_queryset(self) -> QuerySet[AuditEntry]:
        entries = self.entries()
        return audit_lookup.filter_entries(
            entries, **LogFilterSerializer().run_validation(self.request.query_params)
        )

    @extend_schema(parameters=[LogFilterSerializer])
    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().list(request, *args, **kwargs)


class CourseLog(SiteLog):
    """A course's audit log, newest first, for its curators."""

    def entries(self) -> QuerySet[AuditEntry]:
        return audit_lookup.read_course_log(self.user, self.course)


class PaperLog(SiteLog, OfOwnPaper):
    """Who shared, finalised, copied, previewed or downloaded your paper, newest first."""

    def entries(self) -> QuerySet[AuditEntry]:
        return audit_lookup.read_paper_log(self.user, self.paper)


routes = [
    path("papers/<int:pk>/shares/", Shares.as_view({"get": "list", "post": "create"})),
    path("papers/<int:pk>/shares/<str:username>/", Shares.as_view({"delete": "destroy"})),
    path("papers/<int:pk>/audit/", PaperLog.as_view({"get": "list"})),
    path("courses/<str:code>/audit/", CourseLog.as_view({"get": "list"})),
    path("audit/", SiteLog.as_view({"get": "list"})),
]
