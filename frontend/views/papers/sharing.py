"""An author's page of who may read a paper, and who has taken a copy."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from frontend.views.core.access import Request, frame
from frontend.views.papers.paper import in_words, own_paper
from testbank.actions.core import audit_lookup
from testbank.actions.papers import sharing
from testbank.errors import Invalid

ENTRIES_AT_ONCE = 20


@never_cache
def page(request: Request, pk: int) -> HttpResponse:
    paper, refusal = own_paper(request, pk), ""
    if request.method == "POST":
        try:
            made = sharing.share_paper(request.user, paper, request.POST.get("username", ""))
        except Invalid as error:
            refusal = in_words(error)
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
    return render(request, "papers/sharing.html", frame(request, paper.course, "course") | context)


@require_POST
def unshare(request: Request, pk: int) -> HttpResponse:
    try:
        sharing.unshare_paper(request.user, own_paper(request, pk), request.POST.get("username", ""))
        messages.success(request, "They can no longer open this paper.")
    except Invalid as refusal:
        messages.error(request, in_words(refusal))
    return redirect("share-paper", pk)


routes = [
    path("papers/<int:pk>/sharing/", page, name="share-paper"),
    path("papers/<int:pk>/unshare/", unshare, name="unshare-paper"),
]
