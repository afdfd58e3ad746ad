"""Finding the paper that a request is about, for its readers or for its owner alone."""

from django.shortcuts import get_object_or_404

from frontend.views.core.access import Request
from testbank.actions.core.permissions import require_owner
from testbank.models import Paper


def get_visible_paper(request: Request, pk: int) -> Paper:
    """Return a paper that the user owns or that is shared with them. Any other is a 404."""
    seen = Paper.objects.visible_to(request.user)
    return get_object_or_404(seen.select_related("course", "job", "blueprint", "owner"), pk=pk)


def get_own_paper(request: Request, pk: int) -> Paper:
    """Return a paper that the user owns. One that is only shared with them is a 403, and any other a 404."""
    paper = get_visible_paper(request, pk)
    require_owner(request.user, paper.owner, paper.course)
    return paper
