"""Everyone's jobs, for site admins."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.jobs import oversight
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.api.jobs.job_json import JobFilterSerializer, SiteJobSerializer
from testbank.models import Job


class SiteJobs(ApiView):
    """Everyone's jobs."""

    tag = Tag.JOBS
    queryset = Job.objects.none()
    serializer_class = SiteJobSerializer

    def get_queryset(self) -> QuerySet[Job]:
        """Return every job. Anyone but a site admin is refused."""
        return oversight.list_all_jobs(self.user)

    @extend_schema(parameters=[JobFilterSerializer])
    def list(self, request: Request) -> Response:
        """List everyone's jobs.

        For site admins. The newest comes first. The jobs have no `message` or `error`, which are private.
        """
        return self.show_page(self.get_queryset().filter(**self.read_filters(JobFilterSerializer)))

    @extend_schema(request=None)
    def cancel(self, request: Request, pk: int) -> Response:
        """Cancel anyone's job.

        For site admins. The audit log records it. A job that has already ended stays as it is.
        """
        oversight.cancel_any_job(self.user, self.get_object())
        return self.show_object(self.get_object())
