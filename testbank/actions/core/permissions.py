"""Who may do what. Each `require_` function raises `PermissionDenied`."""

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from testbank.actions.core.actors import Actor, get_account, require_account
from testbank.models import Course, Membership, Paper


def is_member(actor: Actor, course: Course) -> bool:
    """Tell whether the actor belongs to the course. Site admins and the operator belong to every course."""
    account = get_account(actor)
    return account is None or course.get_role(account) is not None


def is_curator(actor: Actor, course: Course) -> bool:
    """Tell whether the actor curates the course. Site admins and the operator curate every course."""
    account = get_account(actor)
    return account is None or course.get_role(account) == Membership.Role.CURATOR


def list_site_admins() -> QuerySet[User]:
    """Return the site admins whose accounts are active."""
    return User.objects.filter(is_superuser=True, is_active=True)


def require_admin(actor: Actor) -> None:
    """Refuse anyone but a site admin or the operator.

    It asks the database, in case the role was just lost.
    """
    account = get_account(actor)
    if account is not None and not list_site_admins().filter(pk=account.pk).exists():
        raise PermissionDenied("Only a site admin can do this.")


def require_member(actor: Actor, course: Course) -> None:
    """Refuse anyone who does not belong to the course."""
    if not is_member(actor, course):
        raise PermissionDenied("Only a member of this course can do this.")


def require_curator(actor: Actor, course: Course) -> None:
    """Refuse anyone who does not curate the course."""
    if not is_curator(actor, course):
        raise PermissionDenied("Only a curator of this course can do this.")


def require_owner(actor: User, owner: User, course: Course) -> None:
    """Refuse anyone but the owner, and the owner too once they have left the course."""
    require_member(actor, course)
    if actor != owner:
        raise PermissionDenied("Only the person who made this can change it.")


def require_reader(actor: User, paper: Paper) -> None:
    """Refuse anyone but the paper's owner and those it is shared with."""
    if not Paper.objects.visible_to(require_account(actor)).filter(pk=paper.pk).exists():
        raise PermissionDenied("Only a paper’s author, and those it is shared with, can do this.")
