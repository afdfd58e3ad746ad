"""Logging in, with a password or through an OpenID Connect provider."""

from typing import Any

from allauth.socialaccount.adapter import get_adapter
from allauth.socialaccount.providers.base import AuthProcess
from allauth.socialaccount.providers.openid_connect.views import callback
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.contrib.auth.views import LoginView
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST
from requests import RequestException

from frontend.views.accounts import openid, own_account
from frontend.views.core.access import Request
from testbank.actions.accounts import identities
from testbank.errors import Invalid

# allauth lets these through when the provider is down, or answers with something other than OpenID Connect.
PROVIDER_ERRORS = (RequestException, KeyError, ValueError)


class LogIn(LoginView):
    template_name = "accounts/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {
            "provider": settings.OIDC_ISSUER and settings.OIDC_NAME,
            "first_time": not User.objects.filter(last_login__isnull=False).exists(),
        }


@login_not_required
@require_POST
def start(request: HttpRequest) -> HttpResponse:
    destination = request.POST.get("next", "")
    is_ours = destination.startswith("/") and url_has_allowed_host_and_scheme(destination, None)
    return _go_to_provider(request, AuthProcess.LOGIN, destination if is_ours else "")


@require_POST
def link(request: Request) -> HttpResponse:
    return _go_to_provider(request, AuthProcess.CONNECT)


@require_POST
def unlink(request: Request) -> HttpResponse:
    _require_provider()
    try:
        identities.unlink_identity(request.user)
        messages.success(request, "Unlinked. From now on, log in with your password.")
    except Invalid as error:
        messages.error(request, str(error))
    return redirect("password")


@login_not_required
@never_cache
@require_GET
def finish(request: HttpRequest, provider_id: str) -> HttpResponse:
    _require_provider()
    try:
        return callback(request, provider_id)
    except PROVIDER_ERRORS as error:
        return openid.provider_failed(request, error)


def _require_provider() -> None:
    if not settings.OIDC_ISSUER:
        raise Http404


def _go_to_provider(request: HttpRequest, process: str, destination: str = "") -> HttpResponse:
    _require_provider()
    provider = get_adapter().get_provider(request, settings.OIDC_PROVIDER_ID)
    try:
        address = provider.redirect(request, process, destination)["Location"]
    except PROVIDER_ERRORS as error:
        return openid.provider_failed(request, error, destination)
    # Not a redirect: Chromium holds every later hop to form-action, and providers often pass a login on.
    page = render(
        request, "accounts/login_leaving.html", {"address": address, "provider": settings.OIDC_NAME}
    )
    page["Refresh"] = f"0; url={address}"
    return page


routes = [
    path("login/oidc/", start, name="oidc-login"),
    # allauth finds this route by its name and argument.
    path(
        "login/oidc/callback/",
        finish,
        {"provider_id": settings.OIDC_PROVIDER_ID},
        name="openid_connect_callback",
    ),
    path("login/oidc/link/", link, name="oidc-link"),
    path("login/oidc/unlink/", unlink, name="oidc-unlink"),
    path("tokens/", own_account.tokens, name="tokens"),
    path("tokens/<int:pk>/revoke/", own_account.revoke_token, name="revoke-token"),
]
