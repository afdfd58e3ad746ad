"""Finding the invitations and password links that still work."""

from django.contrib.auth.models import User
from django.db.models import QuerySet

from testbank.models import Invitation, Membership
from testbank.models.base import hash_key


def list_open_invitations(user: User) -> QuerySet[Invitation]:
    """Return the working invitations that this user may see."""
    return Invitation.objects.visible_to(user).usable().filter(account=None).select_related("maker", "course")


def find_invitation(key: str) -> Invitation | None:
    """Return the working invitation with this key, if any."""
    return filter_by_key(key).filter(account=None).first()


def find_reset(key: str) -> Invitation | None:
    """Return the working password link with this key, if any."""
    return _pick_current_reset(filter_by_key(key))


def find_reset_for(user: User) -> Invitation | None:
    """Return the working password link for this account, if any."""
    return _pick_current_reset(Invitation.objects.usable().filter(account=user))


def adds_nothing(user: User, invitation: Invitation) -> bool:
    """Tell whether the user already has all that the invitation would give."""
    enough = (invitation.role, Membership.Role.CURATOR)
    return (
        not invitation.course or user.memberships.filter(course=invitation.course, role__in=enough).exists()
    )


def filter_by_key(key: str) -> QuerySet[Invitation]:
    """Return the working link of either kind that has this key, as a query."""
    links = Invitation.objects.usable().select_related("maker", "course", "account")
    return links.filter(digest=hash_key(key))


def _pick_current_reset(links: QuerySet[Invitation]) -> Invitation | None:
    """Return the first link, unless the password has changed since it was made."""
    link = links.first()
    if link and link.account and link.password_digest == hash_key(link.account.password):
        return link
    return None
