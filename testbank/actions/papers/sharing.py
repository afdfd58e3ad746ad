"""Letting named colleagues read a paper."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Lower

from testbank.actions.core import audit
from testbank.actions.core.locks import lock_course
from testbank.actions.core.permissions import require_owner
from testbank.errors import Invalid
from testbank.models import Membership, Paper
from testbank.models.papers import PaperShare


def list_shares(actor: User, paper: Paper) -> QuerySet[PaperShare]:
    """Return who a paper is shared with. Only its owner may ask."""
    require_owner(actor, paper.owner, paper.course)
    return paper.shares.select_related("member__user").order_by(Lower("member__user__username"), "pk")


def list_colleagues(paper: Paper) -> QuerySet[Membership]:
    """Return the members of the course with whom the paper can be shared."""
    members = paper.course.memberships.filter(user__is_active=True).exclude(user=paper.owner_id)
    return members.select_related("user").order_by(Lower("user__username"), "pk")


@transaction.atomic
def share_paper(actor: User, paper: Paper, username: str) -> PaperShare:
    """Let a colleague read a paper, even a finalised one. Sharing it again changes nothing."""
    _lock_for_sharing(actor, paper)
    member = (
        list_colleagues(paper).filter(user__username=username).first() if username.isprintable() else None
    )
    if member is None:
        raise Invalid({"username": "No colleague in this course has that username. A curator can add them."})
    made, new = paper.shares.get_or_create(member=member)
    if new:
        audit.record_paper(actor, paper, "Shared", f" with {member.user}")
    return made


@transaction.atomic
def unshare_paper(actor: User, paper: Paper, username: str) -> None:
    """Stop a colleague reading a paper. Nothing happens if it was not shared with them.

    They stop being its marker too.
    """
    _lock_for_sharing(actor, paper)
    if username.isprintable() and paper.shares.filter(member__user__username=username).delete()[0]:
        paper.markers.filter(member__user__username=username).delete()
        audit.record_paper(actor, paper, "Stopped sharing", f" with {username}")


def _lock_for_sharing(actor: User, paper: Paper) -> None:
    lock_course(paper.course_id)  # as removing a member does
    require_owner(actor, paper.owner, paper.course)
    if not Paper.objects.select_for_update().filter(pk=paper.pk).values_list("pk"):
        raise Invalid("This paper has been deleted.")
