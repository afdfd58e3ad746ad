"""The `drf_create_token` command: the REST framework's own, with an entry in the audit log."""

from django.db import transaction
from rest_framework.authtoken.management.commands import drf_create_token
from rest_framework.authtoken.models import Token

from testbank.actions.core import audit
from testbank.actions.core.actors import OPERATOR
from testbank.models import AuditEntry


class Command(drf_create_token.Command):
    help = "Print a user's token for the REST API."
    requires_system_checks: list[str] = []

    @transaction.atomic
    def create_user_token(self, username: str, reset_token: bool) -> Token:
        """Return the user's token, and log it if it is new.

        The REST framework does not document this method, so pyproject.toml bounds its version.
        """
        before = Token.objects.filter(user__username=username).first()
        token = super().create_user_token(username, reset_token)
        if token != before:
            done = "Replaced" if before else "Created"
            audit.record_entry(
                OPERATOR, None, AuditEntry.Kind.ACCOUNT, f"{done} the command-line API token of {username}."
            )
        return token
