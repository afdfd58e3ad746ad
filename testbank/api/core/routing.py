"""The one way to declare a route."""

from typing import Any

from django.urls import URLPattern, path

from testbank.api.core.views import ApiView


def route(address: str, view: type[ApiView], **methods: Any) -> URLPattern:
    """Route an address to a view. Each keyword pairs an HTTP method with the view's: `get="list"`."""
    return path(address, view.as_view(methods))
