"""The owner's page of who may read a paper, and who has taken a copy."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from frontend.views.core.access import Request
from frontend.views.core.header import build_header
from frontend.views.core.refusals import report_refusal
from frontend.views.papers.access import get_own_paper
from testbank.actions.core import audit_lookup
from testbank.actions.papers import sharing
from testbank.errors import Invalid

ENTRIES_AT_ONCE = 20


@never_cache
def share_paper(request: Request, pk: int) -> HttpResponse:
    """Show the owner who may read a paper, and its log. A POST shares it with a colleague."""
    paper, refusal = get_own_paper(request, pk), ""
    if request.method == "POST":
        try:
            made = sharing.share_paper(request.user, paper, request.POST.get("username", ""))
        except Invalid as error:
            refusal = error.sentences
        else:
            messages.success(request, f"{made.member.user} can now read, download and copy this paper.")
            return redirect("share-paper", pk)
    entries = Paginator(audit_lookup.read_paper_log(request.user, paper), ENTRIES_AT_ONCE)
    context = {
        "paper": paper,
        "refusal": refusal,
        "shares": sharing.list_shares(request.user, paper),
        "others": sharing.list_colleagues(paper).exclude(shares__paper=paper),
        "page": entries.get_page(request.GET.get("page")),
    }
    return render(request, "papers/sharing.html", build_header(request, paper.course, "course") | context)


@require_POST
def unshare_paper(request: Request, pk: int) -> HttpResponse:
    """Stop sharing a paper with a colleague."""
    with report_refusal(request, name_fields=False):
        sharing.unshare_paper(request.user, get_own_paper(request, pk), request.POST.get("username", ""))
        messages.success(request, "They can no longer open this paper.")
    return redirect("share-paper", pk)
