"""One-time links: showing a new one, revoking one, and the pages that they open. GET spends nothing."""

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

from frontend.forms.accounts.people import PasswordForm, SignUpForm
from frontend.views.core.access import Request
from testbank.actions.accounts import invitations, link_lookup
from testbank.actions.accounts.api_tokens import list_tokens
from testbank.errors import Invalid
from testbank.models import Invitation

BACKEND = "django.contrib.auth.backends.ModelBackend"


def shown_once(request: Request, link: Invitation, key: str) -> dict[str, Any]:
    """For the answer to the POST itself, since a redirect would have to store the key."""
    address = request.build_absolute_uri(reverse("reset" if link.account else "invitation", args=[key]))
    local = urlsplit(address).hostname in ("127.0.0.1", "localhost", "::1")
    return {"made": link, "address": address, "local": local}


@require_POST
def revoke(request: Request, pk: int) -> HttpResponse:
    link = get_object_or_404(Invitation.objects.visible_to(request.user), pk=pk)
    try:
        invitations.revoke_link(request.user, link)
        messages.success(request, "The link was revoked, and no longer works.")
    except Invalid as error:
        messages.error(request, str(error))
    if link.course:
        return redirect("people", link.course.code)
    return redirect("account", link.account.pk) if link.account else redirect("accounts")


@login_not_required
@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def invitation(request: HttpRequest, key: str) -> HttpResponse:
    found = link_lookup.find_invitation(key)
    if found is None:
        return _dead(request)
    if isinstance(request.user, User):
        return _join(request, request.user, found, key)
    form = SignUpForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.reporting():
            typed = form.cleaned_data
            user = invitations.sign_up(key, typed["username"], typed["password"], typed["name"])
            auth.login(request, user, BACKEND)
            return _welcome(request, found)
    context = {"invitation": found, "form": form, "provider": settings.OIDC_ISSUER and settings.OIDC_NAME}
    return render(request, "accounts/invitation.html", context)


@login_not_required
@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def reset(request: HttpRequest, key: str) -> HttpResponse:
    found = link_lookup.find_reset(key)
    if found is None:
        return _dead(request)
    form = PasswordForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.reporting():
            user = invitations.finish_reset(key, form.cleaned_data["password"])
            auth.login(request, user, BACKEND)
            messages.success(request, "Your password is set, and you are logged out everywhere else.")
            if not list_tokens(user).exists():
                return redirect("home")
            messages.warning(request, "Your API tokens still work. Revoke any that you do not recognise.")
            return redirect("tokens")
    return render(request, "accounts/reset.html", {"account": found.account, "form": form})


def _join(request: HttpRequest, user: User, found: Invitation, key: str) -> HttpResponse:
    if request.method == "POST":
        try:
            invitations.accept_invitation(user, key)
            return _welcome(request, found)
        except Invalid as error:
            messages.error(request, str(error))
    context = {"invitation": found, "needless": link_lookup.adds_nothing(user, found)}
    return render(request, "accounts/invitation.html", context)


def _welcome(request: HttpRequest, found: Invitation) -> HttpResponse:
    if found.course is None:
        messages.success(request, "Your account is ready.")
        return redirect("home")
    messages.success(request, f"You have joined {found.course.name} as {found.role}.")
    return redirect("course", found.course.code)


def _dead(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/dead_link.html", {"reason": invitations.DeadLink()}, status=404)
