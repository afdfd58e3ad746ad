"""The OpenAPI schema, and a page that shows it. Neither needs a login or the internet."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2
from drf_spectacular.views import SpectacularAPIView

show_schema = SpectacularAPIView.as_view(renderer_classes=[OpenApiJsonRenderer2, OpenApiJsonRenderer])


@login_not_required
@require_safe
def show_docs_page(request: HttpRequest) -> HttpResponse:
    """Show the schema in Swagger UI.

    drf-spectacular's own page has an inline style, which the content security policy refuses.
    """
    return render(request, "api/docs.html")
