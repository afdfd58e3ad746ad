"""Writing the audit log."""

from collections.abc import Sequence

from django.contrib.auth.models import User

from testbank.actions.core.actors import Actor, get_account
from testbank.models import AuditEntry, Course, Paper

QUESTIONS_NAMED = 20


def record_entry(
    actor: Actor, course: Course | None, kind: str, message: str, paper: Paper | None = None
) -> None:
    """Add an entry to the log. The message must hold nothing of a paper but its number."""
    account = get_account(actor)
    AuditEntry.objects.create(
        course=course,
        course_code=course.code if course else "",
        actor=account,
        actor_name=account.get_username() if account else "",
        paper=paper,
        kind=kind,
        message=message,
    )


def record_questions(actor: Actor, course: Course, verb: str, ids: Sequence[str], ending: str = "") -> None:
    """Log one change to some questions, as a single entry. Nothing is logged if `ids` is empty."""
    if not ids:
        return
    if len(ids) == 1:
        message = f"{verb} question {ids[0]}{ending}."
    else:
        more = f" and {len(ids) - QUESTIONS_NAMED:,} more" if len(ids) > QUESTIONS_NAMED else ""
        message = f"{verb} {len(ids):,} questions{ending}: {', '.join(ids[:QUESTIONS_NAMED])}{more}."
    record_entry(actor, course, AuditEntry.Kind.QUESTION, message)


def record_paper(
    actor: User, paper: Paper, verb: str, ending: str = "", kind: str = AuditEntry.Kind.PAPER
) -> None:
    """Log something done to a paper, which is named by its number alone."""
    record_entry(actor, paper.course, kind, f"{verb} paper {paper.pk}{ending}.", paper)
