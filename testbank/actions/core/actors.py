"""Who an action is done by: someone with an account, or the operator."""

from enum import Enum
from typing import Final

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied


class Operator(Enum):
    """Whoever runs commands on the server. They have no account, and the rights of a site admin."""

    OPERATOR = "operator"


OPERATOR: Final = Operator.OPERATOR
Actor = User | Operator


def require_account(actor: object) -> User:
    """Return the actor if it is an account. None, an anonymous user and the operator are refused."""
    if not isinstance(actor, User):
        raise PermissionDenied("Only someone who is logged in can do this.")
    return actor


def get_account(actor: Actor) -> User | None:
    """Return the actor's account, or None for the operator. Anything that is neither is refused."""
    return None if actor is OPERATOR else require_account(actor)
