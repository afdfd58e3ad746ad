"""The base classes of the API's views."""

from functools import cached_property
from typing import Any, ClassVar, cast

from django.contrib.auth.models import User
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.cache import add_never_cache_headers
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from testbank.actions.core.permissions import require_curator
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.models import Course
from testbank.models.courses import tidy_code


class ApiView(GenericViewSet[Any]):
    """A group of operations under one `tag`, with a method for each.

    A method's docstring is published in the schema: first what it does, then "For ..." and who may call it.
    A view that has `get_queryset` also sets an empty `queryset`, or building the schema would call it.
    """

    tag: ClassVar[Tag]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        """Check the login, and answer 404 to an address with a NUL, which PostgreSQL cannot look up."""
        super().initial(request, *args, **kwargs)
        if "\0" in request.path:
            raise Http404

    @property
    def user(self) -> User:
        """The account that sent the request."""
        return cast(User, self.request.user)

    @cached_property
    def course(self) -> Course:
        """The course in the address. It is a 404 to anyone who may not see it."""
        return get_object_or_404(Course.objects.visible_to(self.user), code=tidy_code(self.kwargs["code"]))

    def read_body(self, serializer_class: type[StrictSerializer] | None = None) -> dict[str, Any]:
        """Return the body's fields, checked by this serializer or the view's. A PATCH may leave any out."""
        chosen = serializer_class or self.get_serializer_class()
        serializer = chosen(data=self.request.data, partial=self.request.method == "PATCH")
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def read_filters(self, serializer_class: type[StrictSerializer]) -> dict[str, Any]:
        """Return the checked filters in the address. A blank one counts as left out."""
        query = self.request.query_params.items()
        given = {name: value for name, value in query if value and name not in ("page", "page_size")}
        return dict(serializer_class().run_validation(given))

    def show_object(self, instance: Any, status: int = 200) -> Response:
        """Answer with one object, through the view's serializer."""
        return Response(self.get_serializer(instance).data, status)

    def show_page(self, instances: Any) -> Response:
        """Answer with the page of a list that the address asks for, through the view's serializer."""
        page = self.paginate_queryset(instances)
        return self.get_paginated_response(self.get_serializer(page, many=True).data)


class CuratorView(ApiView):
    """A view for the course's curators alone, even to read."""

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        """Refuse anyone who does not curate the course."""
        super().initial(request, *args, **kwargs)
        require_curator(self.user, self.course)


class FileView(ApiView):
    """A view that answers with a file, in the format that its address names."""

    def perform_content_negotiation(self, request: Request, force: bool = False) -> tuple[JSONRenderer, str]:
        """Ignore the Accept header, and give errors as JSON."""
        return JSONRenderer(), JSONRenderer.media_type


class UncachedView(ApiView):
    """A view whose answers no cache may keep."""

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        """Forbid caching, unless the answer has its own Cache-Control header."""
        if "Cache-Control" not in response:
            add_never_cache_headers(response)
        return super().finalize_response(request, response, *args, **kwargs)
