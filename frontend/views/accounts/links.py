"""One-time links: showing a new one, revoking one, and the pages that they open. GET never uses one up."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST

from frontend.forms.accounts.links import PasswordAndTokensForm, PasswordForm, SignUpForm
from frontend.views.core.access import Request
from frontend.views.core.refusals import report_refusal
from testbank.actions.accounts import invitations, link_lookup
from testbank.actions.accounts.api_tokens import list_tokens
from testbank.models import Invitation

BACKEND = "django.contrib.auth.backends.ModelBackend"


def _open_to_link_holders(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Let a view be opened without a login, and keep its passwords out of caches and error reports."""
    view = require_http_methods(["GET", "HEAD", "POST"])(view)
    return login_not_required(never_cache(sensitive_post_parameters()(view)))


def describe_new_link(request: Request, link: Invitation, key: str) -> dict[str, Any]:
    """Build the context that shows a new link's address, for the only time.

    Render it in the answer to the POST itself, since a redirect would have to store the key.
    """
    address = request.build_absolute_uri(reverse("reset" if link.account else "invitation", args=[key]))
    local = urlsplit(address).hostname in ("127.0.0.1", "localhost", "::1")
    return {"made": link, "address": address, "local": local}


@require_POST
def revoke_link(request: Request, pk: int) -> HttpResponse:
    """Revoke an invitation or a reset link, and go back to the page that listed it."""
    link = get_object_or_404(Invitation.objects.visible_to(request.user), pk=pk)
    with report_refusal(request):
        invitations.revoke_link(request.user, link)
        messages.success(request, "The link was revoked, and no longer works.")
    if link.course:
        return redirect("people", link.course.code)
    return redirect("account", link.account.pk) if link.account else redirect("accounts")


@_open_to_link_holders
def open_invitation(request: HttpRequest, key: str) -> HttpResponse:
    """Show an invitation. A POST accepts it, and makes an account if nobody is logged in."""
    found = link_lookup.find_invitation(key)
    if found is None:
        return _render_dead_link(request)
    if isinstance(request.user, User):
        return _accept_as_user(request, request.user, found, key)
    form = SignUpForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.report_refusal():
            typed = form.cleaned_data
            user = invitations.sign_up(key, typed["username"], typed["password"], typed["name"])
            auth.login(request, user, BACKEND)
            return _welcome_newcomer(request, found)
    context = {"invitation": found, "form": form, "provider": settings.OIDC_ISSUER and settings.OIDC_NAME}
    return render(request, "accounts/invitation.html", context)


@_open_to_link_holders
def reset_password(request: HttpRequest, key: str) -> HttpResponse:
    """Show a reset link's form. A POST sets the password and logs the user in."""
    found = link_lookup.find_reset(key)
    if found is None or found.account is None:
        return _render_dead_link(request)
    form_class = PasswordAndTokensForm if list_tokens(found.account).exists() else PasswordForm
    form = form_class(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.report_refusal():
            revoke = form.cleaned_data.get("revoke_tokens", False)
            user = invitations.finish_reset(key, form.cleaned_data["password"], revoke)
            auth.login(request, user, BACKEND)
            messages.success(request, "Your password is set, and you are logged out everywhere else.")
            if revoke:
                messages.success(request, "Your API tokens are revoked.")
            if not list_tokens(user).exists():
                return redirect("home")
            messages.warning(request, "Your API tokens still work. Revoke any that you do not recognise.")
            return redirect("tokens")
    return render(request, "accounts/reset.html", {"account": found.account, "form": form})


def _accept_as_user(request: HttpRequest, user: User, found: Invitation, key: str) -> HttpResponse:
    if request.method == "POST":
        with report_refusal(request):
            invitations.accept_invitation(user, key)
            return _welcome_newcomer(request, found)
    context = {"invitation": found, "needless": link_lookup.adds_nothing(user, found)}
    return render(request, "accounts/invitation.html", context)


def _welcome_newcomer(request: HttpRequest, found: Invitation) -> HttpResponse:
    if found.course is None:
        messages.success(request, "Your account is ready.")
        return redirect("home")
    messages.success(request, f"You have joined {found.course.name} as {found.role}.")
    return redirect("course", found.course.code)


def _render_dead_link(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/dead_link.html", {"reason": invitations.DeadLink()}, status=404)
