"""A user's own API tokens."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from frontend.forms.accounts.tokens import TokenForm
from frontend.views.core.access import Request
from testbank.actions.accounts import api_tokens


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def list_tokens(request: Request) -> HttpResponse:
    """List the user's API tokens. A POST makes one, and shows its key once."""
    form = TokenForm(request.POST if request.method == "POST" else None)
    context: dict[str, Any] = {}
    if form.is_valid():
        with form.report_refusal():
            # Shown in this answer, since a redirect would have to store the key.
            context["made"], context["key"] = api_tokens.create_token(request.user, form.cleaned_data["name"])
            context["api"] = request.build_absolute_uri("/api/v1/")
            form = TokenForm()
    context |= {"form": form, "tokens": api_tokens.list_tokens(request.user)}
    return render(request, "accounts/tokens.html", context)


@require_POST
def revoke_token(request: Request, pk: int) -> HttpResponse:
    """Revoke one of the user's own tokens."""
    token = get_object_or_404(api_tokens.list_tokens(request.user), pk=pk)
    api_tokens.revoke_token(request.user, token)
    messages.success(request, f"“{token.name}” was revoked, and no longer works.")
    return redirect("tokens")
