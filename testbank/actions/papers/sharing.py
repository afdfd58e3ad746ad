"""Letting named colleagues read a paper."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Lower

from testbank.actions.core import audit
from testbank.actions.core.checks import require_owner
from testbank.actions.papers.drafts import lock_course
from testbank.errors import Invalid
from testbank.models import Membership, Paper
from testbank.models.papers import PaperShare


def shares_of(actor: User, paper: Paper) -> QuerySet[PaperShare]:
    require_owner(actor, paper.owner, paper.course)
    return paper.shares.select_related("member__user").order_by(Lower("member__user__username"), "pk")


def colleagues(paper: Paper) -> QuerySet[Membership]:
    """Those with whom it can be shared."""
    members = paper.course.memberships.filter(user__is_active=True).exclude(user=paper.owner_id)
    return members.select_related("user").order_by(Lower("user__username"), "pk")


@transaction.atomic
def share(actor: User, paper: Paper, username: str) -> PaperShare:
    """A finalised paper too. Sharing it again changes nothing."""
    _hold(actor, paper)
    member = colleagues(paper).filter(user__username=username).first() if username.isprintable() else None
    if member is None:
        raise Invalid({"username": "No colleague in this course has that username. A curator can add them."})
    made, new = paper.shares.get_or_create(member=member)
    if new:
        audit.record_paper(actor, paper, "Shared", f" with {member.user}")
    return made


@transaction.atomic
def unshare(actor: User, paper: Paper, username: str) -> None:
    _hold(actor, paper)
    if username.isprintable() and paper.shares.filter(member__user__username=username).delete()[0]:
        audit.record_paper(actor, paper, "Stopped sharing", f" with {username}")


def _hold(actor: User, paper: Paper) -> None:
    lock_course(paper)  # as removing a member does
    require_owner(actor, paper.owner, paper.course)
    if not Paper.objects.select_for_update().filter(pk=paper.pk).values_list("pk"):
        raise Invalid("This paper has been deleted.")
