"""Naming the colleagues who may see and grade a paper's sheets."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Lower

from testbank.actions.core import audit
from testbank.actions.core.locks import lock_course
from testbank.actions.core.permissions import require_owner
from testbank.actions.grading.guards import require_finalised
from testbank.actions.papers.sharing import share_paper
from testbank.models import Marker, Paper


def list_markers(actor: User, paper: Paper) -> QuerySet[Marker]:
    """Return a paper's markers. Only its author may ask."""
    require_owner(actor, paper.owner, paper.course)
    return paper.markers.select_related("member__user").order_by(Lower("member__user__username"), "pk")


@transaction.atomic
def add_marker(actor: User, paper: Paper, username: str) -> Marker:
    """Let a colleague see and grade the sheets. The paper is shared with them too."""
    member = share_paper(actor, paper, username).member
    require_finalised(paper)
    marker, new = paper.markers.get_or_create(member=member)
    if new:
        audit.record_paper(actor, paper, f"Named {member.user} as a marker of")
    return marker


@transaction.atomic
def remove_marker(actor: User, paper: Paper, username: str) -> None:
    """Stop a colleague seeing the sheets. The paper stays shared with them."""
    lock_course(paper.course_id)
    require_owner(actor, paper.owner, paper.course)
    if username.isprintable() and paper.markers.filter(member__user__username=username).delete()[0]:
        audit.record_paper(actor, paper, f"Removed {username} as a marker of")
