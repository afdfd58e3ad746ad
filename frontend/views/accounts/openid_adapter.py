"""What follows from an OpenID Connect provider's answer. allauth handles the protocol."""

import logging
from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialLogin
from allauth.socialaccount.providers.base import AuthProcess
from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import Resolver404, resolve, reverse
from requests import RequestException

from frontend.views.core.refusals import report_refusal
from testbank.actions.accounts import identities, link_lookup
from testbank.actions.accounts.identities import Identity
from testbank.errors import Invalid

log = logging.getLogger(__name__)


class Adapter(DefaultSocialAccountAdapter):
    """Takes over from allauth once the provider has answered.

    Both hooks end the request, so allauth's own sign-up, e-mail matching and pages are never reached.
    """

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> NoReturn:
        """Log the person in, or link the identity to the account that asked for that."""
        identity, destination = _read_identity(sociallogin), sociallogin.state.get("next", "")
        if sociallogin.state["process"] == AuthProcess.CONNECT:
            raise ImmediateHttpResponse(_link_identity(request, identity))
        raise ImmediateHttpResponse(_log_in(request, identity, destination))

    def on_authentication_error(
        self, request: HttpRequest, provider: Any, error: str, exception: Exception | None, extra_context: Any
    ) -> NoReturn:
        """Show why the login failed."""
        state = extra_context.get("state") or {}
        destination, said = state.get("next", ""), request.GET.get("error")
        if said == "access_denied":
            page = _render_refusal(request, "The login was cancelled or refused.", 403, destination)
        elif not state:
            page = _render_refusal(request, "This login took too long, or began in another browser.", 400)
        else:
            page = report_provider_failure(request, exception or said, destination)
        raise ImmediateHttpResponse(page)


def _render_refusal(request: HttpRequest, reason: str, status: int, destination: str = "") -> HttpResponse:
    return render(
        request, "accounts/login_refused.html", {"reason": reason, "next": destination}, status=status
    )


def report_provider_failure(request: HttpRequest, cause: object, destination: str = "") -> HttpResponse:
    """Log the provider's failure, and return a page that says what the user can do."""
    log.error("OpenID Connect with %s failed: %.500r", settings.OIDC_ISSUER, cause)
    trouble = (
        "is not answering" if isinstance(cause, RequestException) else "gave an answer that cannot be used"
    )
    reason = (
        f"The login service of {settings.OIDC_NAME} {trouble}. Try again in a few minutes, or use your "
        "Testbank password if you have one. If this goes on, tell an administrator."
    )
    return _render_refusal(request, reason, 502, destination)


def _read_identity(sociallogin: SocialLogin) -> Identity:
    answers = sociallogin.account.extra_data
    vouched = answers.get("id_token", {})
    if not vouched.get("sub") or str(vouched["sub"]) != sociallogin.account.uid:
        raise ValueError("The ID token is missing, or is about another person than the user information.")
    claims = vouched | answers.get("userinfo", {})

    def text(claim: str) -> str:
        return "".join(filter(str.isprintable, str(claims.get(claim) or "")))[:150].strip()

    return Identity(sociallogin.account.uid, text("preferred_username") or text("email"), text("name"))


def _link_identity(request: HttpRequest, identity: Identity) -> HttpResponse:
    if not isinstance(request.user, User):
        return _render_refusal(request, "You were logged out meanwhile, so nothing was linked.", 403)
    with report_refusal(request):
        identities.link_identity(request.user, identity)
        messages.success(request, f"You can now log in through {settings.OIDC_NAME}.")
    return redirect("password")


def _find_invitation_key(destination: str) -> str | None:
    try:
        page = resolve(destination.partition("?")[0])
    except Resolver404:
        return None
    return page.kwargs["key"] if page.view_name == "invitation" else None


def _log_in(request: HttpRequest, identity: Identity, destination: str) -> HttpResponse:
    user = identities.find_account(identity)
    if user is None and (key := _find_invitation_key(destination)):
        invitation = link_lookup.find_invitation(key)
        try:
            user = identities.sign_up_with_identity(key, identity)
        except Invalid as error:
            return _render_refusal(request, f"No account was made. {error}", 403)
        messages.success(request, f"Your account is ready. Colleagues will find you as {user}.")
        course = invitation.course if invitation else None
        destination = reverse("course", args=[course.code]) if course else ""
    if user is None:
        reason = (
            "No Testbank account is linked to this login. If you are new, ask your course’s curator for an "
            "invitation link. If you have a Testbank password, log in with it, and link this login under "
            "“Change password”."
        )
        return _render_refusal(request, reason, 403)
    if not user.is_active:
        return _render_refusal(
            request, "Your account is deactivated. An administrator can switch it on again.", 403
        )
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    return redirect(destination or "home")
