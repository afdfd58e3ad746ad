"""Logging in through an OpenID Connect provider, and linking an account to it."""

from allauth.socialaccount.adapter import get_adapter
from allauth.socialaccount.providers.base import AuthProcess
from allauth.socialaccount.providers.openid_connect.views import callback
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST
from requests import RequestException

from frontend.views.accounts.openid_adapter import report_provider_failure
from frontend.views.core.access import Request
from frontend.views.core.refusals import report_refusal
from testbank.actions.accounts import identities

# allauth lets these through when the provider is down, or answers with something other than OpenID Connect.
PROVIDER_ERRORS = (RequestException, KeyError, ValueError)


@login_not_required
@require_POST
def start_login(request: HttpRequest) -> HttpResponse:
    """Send a visitor to the provider to log in. `next` is kept only if it is on this site."""
    destination = request.POST.get("next", "")
    is_ours = destination.startswith("/") and url_has_allowed_host_and_scheme(destination, None)
    return _go_to_provider(request, AuthProcess.LOGIN, destination if is_ours else "")


@require_POST
def link_identity(request: Request) -> HttpResponse:
    """Send the user to the provider, to link the identity there to this account."""
    return _go_to_provider(request, AuthProcess.CONNECT)


@require_POST
def unlink_identity(request: Request) -> HttpResponse:
    """Stop the user's identity at the provider from logging in to this account."""
    _require_provider()
    with report_refusal(request):
        identities.unlink_identity(request.user)
        messages.success(request, "Unlinked. From now on, log in with your password.")
    return redirect("password")


@login_not_required
@never_cache
@require_GET
def finish_login(request: HttpRequest, provider_id: str) -> HttpResponse:
    """Pass the provider's answer to allauth, which calls `openid_adapter.Adapter`."""
    _require_provider()
    try:
        return callback(request, provider_id)
    except PROVIDER_ERRORS as error:
        return report_provider_failure(request, error)


def _require_provider() -> None:
    if not settings.OIDC_ISSUER:
        raise Http404


def _go_to_provider(request: HttpRequest, process: str, destination: str = "") -> HttpResponse:
    _require_provider()
    provider = get_adapter().get_provider(request, settings.OIDC_PROVIDER_ID)
    try:
        address = provider.redirect(request, process, destination)["Location"]
    except PROVIDER_ERRORS as error:
        return report_provider_failure(request, error, destination)
    # Not a redirect: Chromium checks each later hop against the CSP's form-action, and providers add hops.
    page = render(
        request, "accounts/login_leaving.html", {"address": address, "provider": settings.OIDC_NAME}
    )
    page["Refresh"] = f"0; url={address}"
    return page
