"""Following and cancelling work in the worker."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.jobs import lifecycle, oversight
from testbank.api.core.base import Resource
from testbank.api.core.parsing import Strict
from testbank.models import Job


class _AnyJobSerializer(Strict):
    id = serializers.IntegerField()
    course = serializers.CharField(source="course.code")
    kind = serializers.ChoiceField(Job.Kind.values)
    state = serializers.ChoiceField(Job.State.values)
    progress = serializers.FloatField(help_text="From 0 to 1.")
    created = serializers.DateTimeField()
    finished = serializers.DateTimeField(allow_null=True)


class JobSerializer(_AnyJobSerializer):
    message = serializers.CharField(allow_blank=True)
    error = serializers.CharField(allow_blank=True)


class SiteJobSerializer(_AnyJobSerializer):
    """With no message or error, which can name a topic, a file or a question."""

    owner = serializers.CharField(source="owner.username")
    attempts = serializers.IntegerField()


class CourseRunSerializer(Strict):
    job = JobSerializer(allow_null=True, help_text="The latest, whichever curator started it.")
    current = serializers.BooleanField(help_text="It is done, and the course has not changed since.")


class JobFilterSerializer(Strict):
    course = serializers.CharField(source="course__code", required=False)
    kind = serializers.ChoiceField(Job.Kind.values, required=False)
    state = serializers.ChoiceField(Job.State.values, required=False)


@extend_schema_view(list=extend_schema(parameters=[JobFilterSerializer]))
class _JobList(ListModelMixin, Resource):
    queryset = Job.objects.none()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(**self.asked(JobFilterSerializer)) if self.action == "list" else queryset


class Jobs(RetrieveModelMixin, _JobList):
    """Your jobs, newest first."""

    serializer_class = JobSerializer

    def get_queryset(self) -> QuerySet[Job]:
        return Job.objects.visible_to(self.user).select_related("course")

    @extend_schema(request=None)
    def cancel(self, request: Request, pk: int) -> Response:
        """Tell it to stop. One that has already ended stays as it is."""
        lifecycle.cancel_job(self.user, self.get_object())
        return self.show(self.get_object())


class SiteJobs(_JobList):
    """Everyone's jobs, newest first, for site admins."""

    serializer_class = SiteJobSerializer

    def get_queryset(self) -> QuerySet[Job]:
        return oversight.list_all_jobs(self.user)

    @extend_schema(request=None)
    def cancel(self, request: Request, pk: int) -> Response:
        """Tell it to stop, as if its owner had."""
        oversight.cancel_any_job(self.user, self.get_object())
        return self.show(self.get_object())


routes = [
    path("jobs/", Jobs.as_view({"get": "list"})),
    path("jobs/<int:pk>/", Jobs.as_view({"get": "retrieve"})),
    path("jobs/<int:pk>/cancel/", Jobs.as_view({"post": "cancel"})),
    path("site-jobs/", SiteJobs.as_view({"get": "list"})),
    path("site-jobs/<int:pk>/cancel/", SiteJobs.as_view({"post": "cancel"})),
]
