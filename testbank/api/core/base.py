"""What the views share."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any, cast

from django.contrib.auth.models import User
from django.http import Http404
from django.shortcuts import get_object_or_404
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from testbank.actions.core.permissions import require_curator
from testbank.api.core.parsing import Strict
from testbank.errors import Invalid
from testbank.models import Course, Question


class Resource(GenericViewSet[Any]):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if "\0" in request.path:
            raise Http404

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    @cached_property
    def course(self) -> Course:
        return get_object_or_404(Course.objects.visible_to(self.user), code=self.kwargs["code"])

    def sent(self) -> dict[str, Any]:
        """The request's checked fields."""
        serializer = self.get_serializer(data=self.request.data, partial=self.request.method == "PATCH")
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def asked(self, filters: type[Strict]) -> dict[str, Any]:
        """The checked filters in the address. A blank one counts as left out."""
        query = self.request.query_params.items()
        given = {name: value for name, value in query if value and name not in ("page", "page_size")}
        return dict(filters().run_validation(given))

    def question(self) -> Question:
        questions = Question.objects.visible_to(self.user).select_related("current")
        return get_object_or_404(questions, course=self.course, slug=self.kwargs["slug"])

    def questions_named(self, ids: Collection[str], field: str) -> dict[str, int]:
        """The key of each of these questions, by its id in the bank."""
        keys = dict(self.course.questions.filter(slug__in=ids).values_list("slug", "pk"))
        if unknown := [id for id in ids if id not in keys]:
            raise Invalid({field: f"There is no question “{unknown[0][:200]}” in this course."})
        return keys

    def require_topic(self, id: str) -> None:
        if not self.course.topics.filter(slug=id).exists():
            raise Invalid({"topic": f"There is no topic “{id[:200]}” in this course."})

    def show(self, row: Any, status: int = 200) -> Response:
        return Response(self.get_serializer(row).data, status)

    def show_page(self, rows: Any) -> Response:
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)


class Curated(Resource):
    """For the course's curators, even to read."""

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        require_curator(self.user, self.course)


class FileResource(Resource):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> tuple[JSONRenderer, str]:
        """The address names the format, whatever the Accept header says; errors are JSON."""
        return JSONRenderer(), JSONRenderer.media_type


class Editable(Resource):
    """PUT resets what it leaves out, and PATCH keeps it; `update` tells them apart by `partial`."""

    def update(self, request: Request, partial: bool = False, **kwargs: Any) -> Response:
        row = self.get_object()
        self.change(row, self.sent(), partial)
        return self.show(self.get_object())

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        return self.update(request, partial=True)

    def change(self, row: Any, sent: dict[str, Any], partial: bool) -> None:
        raise NotImplementedError


def require_same(sent: Mapping[str, Any], name: str, stored: str) -> None:
    if sent.get(name, stored) != stored:
        raise Invalid({name: f"The {name} cannot be changed."})
