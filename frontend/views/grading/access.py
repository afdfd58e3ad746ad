"""Finding the paper that a grading page is about, and what every such page shows."""

from typing import Any

from frontend.views.core.access import Request
from frontend.views.core.header import build_header
from frontend.views.papers.access import get_visible_paper
from testbank.actions.grading.guards import require_marker
from testbank.models import Paper


def get_marked_paper(request: Request, pk: int) -> Paper:
    """Return a paper that the user wrote or marks. One that they only read is a 403, and any other a 404."""
    paper = get_visible_paper(request, pk)
    require_marker(request.user, paper)
    return paper


def build_grading_header(request: Request, paper: Paper, tab: str) -> dict[str, Any]:
    """Return the context of grading/base.html. `tab` names the current one, such as "grades"."""
    own = paper.owner == request.user
    return build_header(request, paper.course, "course") | {"paper": paper, "own": own, "grading_tab": tab}
