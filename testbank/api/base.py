"""What the views share."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, cast

from django.contrib.auth.models import User
from django.http import Http404
from django.shortcuts import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from testbank.errors import Invalid
from testbank.models import Course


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

    def show(self, row: Any, status: int = 200) -> Response:
        return Response(self.get_serializer(row).data, status)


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
