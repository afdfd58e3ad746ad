"""A site admin's pages for everyone's accounts."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from frontend.forms.accounts.people import InvitationForm
from frontend.views.accounts.links import describe_new_link
from frontend.views.core.access import Request
from frontend.views.core.refusals import report_refusal
from testbank.actions.accounts import invitations, link_lookup
from testbank.actions.accounts.users import change_account, search_accounts

PAGE_SIZE = 25
CHANGES = {
    "make-admin": ({"admin": True}, "is now a site admin"),
    "unmake-admin": ({"admin": False}, "is no longer a site admin"),
    "deactivate": ({"active": False}, "is logged out and cannot log in. Nothing was deleted"),
    "reactivate": ({"active": True}, "can log in again"),
}


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def list_accounts(request: Request) -> HttpResponse:
    """List and search the site's accounts. A POST makes an invitation with no course."""
    words = request.GET.get("q", "")
    found = search_accounts(request.user, words).annotate(courses=Count("memberships"))
    form = InvitationForm(request.POST if request.method == "POST" else None)
    context: dict[str, Any] = {}
    if form.is_valid():
        with form.report_refusal():
            context = describe_new_link(
                request, *invitations.create_invitation(request.user, None, **form.cleaned_data)
            )
            form = InvitationForm()
    context |= {
        "page": Paginator(found, PAGE_SIZE).get_page(request.GET.get("page")),
        "words": words,
        "form": form,
        "invitations": link_lookup.list_open_invitations(request.user).filter(course=None),
    }
    return render(request, "accounts/accounts.html", context)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def show_account(request: Request, pk: int) -> HttpResponse:
    """Show one account. A POST changes its standing, or makes a reset link."""
    account = get_object_or_404(search_accounts(request.user), pk=pk)
    asked, context = request.POST.get("do"), {}
    with report_refusal(request):
        if asked == "reset":
            context = describe_new_link(request, *invitations.start_reset(request.user, account))
        elif asked in CHANGES:
            change, outcome = CHANGES[asked]
            account = change_account(request.user, account, **change)
            messages.success(request, f"{account} {outcome}.")
            stepped_down = account == request.user and not account.is_superuser
            return redirect("home") if stepped_down else redirect("account", pk)
    context |= {
        "account": account,
        "memberships": account.memberships.select_related("course").order_by("course__code"),
        "reset": link_lookup.find_reset_for(account),
    }
    return render(request, "accounts/account.html", context)
