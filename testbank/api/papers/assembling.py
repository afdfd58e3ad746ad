"""Asking for papers and following them."""

from typing import Any

from django.db.models import QuerySet
from django.utils.cache import add_never_cache_headers
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

import assembly
from testbank.actions.core.permissions import require_owner
from testbank.actions.jobs import lifecycle
from testbank.actions.papers import assembling, finalising, managing
from testbank.api.core.base import Editable, Resource
from testbank.api.core.parsing import Strict
from testbank.models import Job, Paper
from testbank.models.courses import DifficultySource


class SectionSerializer(Strict):
    title = serializers.CharField()
    instructions = serializers.CharField(default="", allow_blank=True)


class PaperSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    course = serializers.CharField(source="course.code", read_only=True)
    owner = serializers.CharField(source="owner.username", read_only=True)
    title = serializers.CharField()
    date = serializers.DateField(required=False, allow_null=True)
    blueprint = serializers.JSONField(source="blueprint.settings", read_only=True)
    method = serializers.CharField(read_only=True)
    seed = serializers.IntegerField(read_only=True)
    difficulty_source = serializers.ChoiceField(DifficultySource.values, read_only=True)
    state = serializers.ChoiceField(Job.State.values, source="job.state", read_only=True)
    progress = serializers.FloatField(source="job.progress", read_only=True)
    message = serializers.CharField(source="job.message", read_only=True)
    error = serializers.CharField(source="job.error", read_only=True)
    result = serializers.JSONField(read_only=True, allow_null=True)
    picked = serializers.IntegerField(read_only=True, allow_null=True)
    adjusted = serializers.BooleanField(read_only=True)
    sections = SectionSerializer(many=True, read_only=True)
    created = serializers.DateTimeField(read_only=True)
    finalised = serializers.DateTimeField(read_only=True, allow_null=True)


class OrderSerializer(Strict):
    title = serializers.CharField()
    blueprint = serializers.DictField()
    date = serializers.DateField(required=False, allow_null=True)
    method = serializers.ChoiceField(list(assembly.METHODS), required=False)
    seed = serializers.IntegerField(required=False)


class AcceptedSerializer(Strict):
    id = serializers.IntegerField()
    state = serializers.ChoiceField(Job.State.values, source="job.state")


class FixSerializer(Strict):
    conflict = serializers.IntegerField(help_text="Its place in the result's conflicts, from 1.")
    by_length = serializers.BooleanField(default=False, help_text="Apply its `length_fix`, not its `fix`.")


class PickSerializer(Strict):
    alternative = serializers.IntegerField(help_text="Its place in the result's forms, from 1.")


def accepted(paper: Paper) -> Response:
    return Response(AcceptedSerializer(paper).data, 202, headers={"Location": f"/api/v1/papers/{paper.pk}/"})


class Private(Resource):
    """No cache may keep its answers."""

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        if "Cache-Control" not in response:
            add_never_cache_headers(response)
        return super().finalize_response(request, response, *args, **kwargs)


class OwnPapers(Private):
    queryset = Paper.objects.none()
    serializer_class = PaperSerializer

    def get_queryset(self) -> QuerySet[Paper]:
        seen = Paper.objects.visible_to(self.user).select_related("course", "job", "blueprint", "owner")
        return (seen.filter(course=self.course) if "code" in self.kwargs else seen).defer("report")

    def check_object_permissions(self, request: Request, paper: Paper) -> None:
        if request.method not in SAFE_METHODS and self.action != "copy":
            require_owner(self.user, paper.owner, paper.course)


class Papers(ListModelMixin, RetrieveModelMixin, OwnPapers, Editable):
    """Your papers and those shared with you, newest first."""

    @extend_schema(request=OrderSerializer, responses={202: AcceptedSerializer})
    def create(self, request: Request, code: str) -> Response:
        course, sent = self.course, OrderSerializer().run_validation(request.data)
        paper = assembling.request_paper(self.user, course, settings=sent.pop("blueprint"), **sent)
        return accepted(paper)

    def change(self, row: Paper, sent: dict[str, Any], partial: bool) -> None:
        shown, asked = self.get_serializer(row).data, dict(self.request.data)
        for name in ("blueprint", "method", "seed", "difficulty_source", "course"):
            if asked.get(name, shown[name]) != shown[name]:
                raise serializers.ValidationError({name: "This cannot be changed. Ask for a new paper."})
        managing.change_paper(self.user, row, sent.get("title", row.title), sent.get("date", row.date))

    def destroy(self, request: Request, pk: int) -> Response:
        managing.delete_paper(self.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=None)
    def cancel(self, request: Request, pk: int) -> Response:
        """Stop assembling. A paper that has already ended stays as it is."""
        lifecycle.cancel_job(self.user, self.get_object().job)
        return self.show(self.get_object())

    @extend_schema(request=FixSerializer, responses={202: AcceptedSerializer})
    def fix(self, request: Request, pk: int) -> Response:
        """Start again with one conflict's fix. The new paper replaces this one."""
        paper, sent = self.get_object(), FixSerializer().run_validation(request.data)
        return accepted(assembling.apply_fix(self.user, paper, sent["conflict"], sent["by_length"]))

    @extend_schema(request=PickSerializer)
    def pick(self, request: Request, pk: int) -> Response:
        """Make one alternative the paper, and its weights the blueprint's."""
        paper, sent = self.get_object(), PickSerializer().run_validation(request.data)
        managing.pick_alternative(self.user, paper, sent["alternative"])
        return self.show(self.get_object())

    @extend_schema(request=None, responses={202: AcceptedSerializer})
    def another(self, request: Request, pk: int) -> Response:
        """Ask for another paper with the same settings and mostly new questions."""
        return accepted(assembling.request_another(self.user, self.get_object()))

    @extend_schema(request=None)
    def finalise(self, request: Request, pk: int) -> Response:
        """Record that its questions have been set. It can then be neither changed nor deleted."""
        finalising.finalise_paper(self.user, self.get_object())
        return self.show(self.get_object())
