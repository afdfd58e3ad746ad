"""Writing the audit log."""

from django.contrib.auth.models import User

from testbank.models import AuditEntry, Course


def record(actor: User | None, course: Course | None, kind: str, message: str) -> None:
    name = actor.get_username() if actor else ""
    AuditEntry.objects.create(course=course, actor=actor, actor_name=name, kind=kind, message=message)
