"""A user's own password and API tokens."""

from typing import Any, cast

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.models import User
from django.contrib.auth.views import PasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from frontend.forms.base import Form
from frontend.views.core.access import Request
from testbank.actions.accounts import api_tokens, identities


class ChangePassword(SuccessMessageMixin, PasswordChangeView):
    template_name = "accounts/password.html"
    success_url = reverse_lazy("home")
    success_message = "Your password was changed."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        if settings.OIDC_ISSUER:
            linked = identities.get_linked_name(cast(User, self.request.user))
            context |= {"provider": settings.OIDC_NAME, "linked": linked}
        return context


class TokenForm(Form):
    name = forms.CharField(
        max_length=api_tokens.MAX_NAME, help_text="What will use it, such as “Weekly quiz script”."
    )


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def tokens(request: Request) -> HttpResponse:
    form = TokenForm(request.POST if request.method == "POST" else None)
    context: dict[str, Any] = {}
    if form.is_valid():
        with form.reporting():
            # Shown in this answer, since a redirect would have to store the key.
            context["made"], context["key"] = api_tokens.create_token(request.user, form.cleaned_data["name"])
            context["api"] = request.build_absolute_uri("/api/v1/")
            form = TokenForm()
    context |= {"form": form, "tokens": api_tokens.list_tokens(request.user)}
    return render(request, "accounts/tokens.html", context)


@require_POST
def revoke_token(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(api_tokens.list_tokens(request.user), pk=pk)
    api_tokens.revoke_token(request.user, token)
    messages.success(request, f"“{token.name}” was revoked, and no longer works.")
    return redirect("tokens")
