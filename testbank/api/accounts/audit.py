"""The audit log of the site, of a course and of a paper."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.core import audit_lookup
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import UncachedView
from testbank.models import AuditEntry, Paper

_KINDS = """\
- `question`: writing, labelling, importing, reviewing or deleting questions, and changes of status. An import
  or a bulk change is one entry, which names its first 20 questions.
- `role`, `account`: members, roles, invitations, password links, sign-on and tokens.
- `paper`: sharing, finalising, uploading or removing marks, a colleague's copy, and deleting a paper that has
  any entry.
- `download`: a paper's files and its print preview.
- `job`: a site admin cancelling someone's job."""


class AuditEntrySerializer(StrictSerializer):
    """An entry of the audit log. No route changes or deletes one, and it outlives what it speaks of."""

    id = serializers.IntegerField()
    created = serializers.DateTimeField()
    course = serializers.CharField(
        source="course_code", allow_blank=True, help_text="The course's code. Empty if it has none."
    )
    actor = serializers.CharField(
        source="actor_name", allow_blank=True, help_text="The username of whoever acted. Empty for a command."
    )
    kind = serializers.ChoiceField(AuditEntry.Kind.values, help_text=_KINDS)
    message = serializers.CharField(
        help_text="What was done. It names a paper by its id, never by its title."
    )
    paper = serializers.IntegerField(source="paper_id", allow_null=True, help_text="The paper's id, if any.")
    paper_title = serializers.CharField(allow_null=True, help_text="Null unless you may see the paper now.")


class LogFilterSerializer(serializers.Serializer[Any]):
    """The filters of an audit log."""

    search = serializers.CharField(
        required=False, help_text="Words that the message holds. Papers' titles are not searched."
    )
    kind = serializers.ChoiceField(AuditEntry.Kind.values, required=False)
    actor = serializers.CharField(required=False, help_text="A username.")
    since = serializers.DateField(required=False, help_text="The first day, such as 2027-01-31.")
    until = serializers.DateField(required=False, help_text="The last day.")


class _LogView(UncachedView):
    tag = Tag.SHARING
    serializer_class = AuditEntrySerializer

    def _show_entries(self, entries: QuerySet[AuditEntry]) -> Response:
        filters = LogFilterSerializer().run_validation(self.request.query_params)
        return self.show_page(audit_lookup.filter_entries(entries, **filters))


class SiteLog(_LogView):
    """The whole audit log."""

    @extend_schema(parameters=[LogFilterSerializer])
    def list(self, request: Request) -> Response:
        """List the whole site's audit log.

        For site admins. The newest entry comes first.
        """
        return self._show_entries(audit_lookup.read_site_log(self.user))


class CourseLog(_LogView):
    """The entries about one course."""

    @extend_schema(parameters=[LogFilterSerializer])
    def list(self, request: Request, code: str) -> Response:
        """List a course's audit log.

        For the course's curators. The newest entry comes first.
        """
        return self._show_entries(audit_lookup.read_course_log(self.user, self.course))


class PaperLog(_LogView):
    """The entries about one paper."""

    @extend_schema(parameters=[LogFilterSerializer])
    def list(self, request: Request, pk: int) -> Response:
        """List a paper's audit log.

        For the paper's author. It tells who shared, finalised, copied, previewed or downloaded the paper,
        newest first. Merely reading the paper is not recorded.
        """
        paper = get_object_or_404(Paper.objects.visible_to(self.user), pk=pk)
        return self._show_entries(audit_lookup.read_paper_log(self.user, paper))
