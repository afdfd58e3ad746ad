from django.db import transaction
from rest_framework.authtoken.management.commands import drf_create_token
from rest_framework.authtoken.models import Token

from testbank.actions.core import audit
from testbank.models import AuditEntry


class Command(drf_create_token.Command):
    help = "Print a user's token for the REST API."
    requires_system_checks: list[str] = []

    @transaction.atomic
    def create_user_token(self, username: str, reset_token: bool) -> Token:
        before = Token.objects.filter(user__username=username).first()
        token = super().create_user_token(username, reset_token)
        if token != before:
            done = "Replaced" if before else "Created"
            audit.record(
                None, None, AuditEntry.Kind.ACCOUNT, f"{done} the command-line API token of {username}."
            )
        return token
