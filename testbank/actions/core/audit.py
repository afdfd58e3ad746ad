"""Writing and reading the audit log."""

import datetime
from collections.abc import Sequence

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import OuterRef, QuerySet, Subquery

from testbank.actions.core.checks import require_curator, require_owner
from testbank.models import AuditEntry, Course, Paper

QUESTIONS_NAMED = 20


def record(
    actor: User | None, course: Course | None, kind: str, message: str, paper: Paper | None = None
) -> None:
    """The message must hold nothing of a paper but its number."""
    AuditEntry.objects.create(
        course=course,
        course_code=course.code if course else "",
        actor=actor,
        actor_name=actor.get_username() if actor else "",
        paper=paper,
        kind=kind,
        message=message,
    )


def record_questions(
    actor: User | None, course: Course, verb: str, ids: Sequence[str], ending: str = ""
) -> None:
    """One entry, however many questions there are, and none if there are none."""
    if not ids:
        return
    if len(ids) == 1:
        message = f"{verb} question {ids[0]}{ending}."
    else:
        more = f" and {len(ids) - QUESTIONS_NAMED:,} more" if len(ids) > QUESTIONS_NAMED else ""
        message = f"{verb} {len(ids):,} questions{ending}: {', '.join(ids[:QUESTIONS_NAMED])}{more}."
    record(actor, course, AuditEntry.Kind.QUESTION, message)


def record_paper(
    actor: User, paper: Paper, verb: str, ending: str = "", kind: str = AuditEntry.Kind.PAPER
) -> None:
    record(actor, paper.course, kind, f"{verb} paper {paper.pk}{ending}.", paper)


def course_log(reader: User, course: Course) -> QuerySet[AuditEntry]:
    require_curator(reader, course)
    return _titled(reader, course.audit.all())


def site_log(reader: User) -> QuerySet[AuditEntry]:
    if not reader.is_superuser:
        raise PermissionDenied("Only a site admin can read the whole site’s audit log.")
    return _titled(reader, AuditEntry.objects.all())


def paper_log(reader: User, paper: Paper) -> QuerySet[AuditEntry]:
    require_owner(reader, paper.owner, paper.course)
    return _titled(reader, paper.audit.all())


def narrowed(
    entries: QuerySet[AuditEntry],
    search: str = "",
    kind: str = "",
    actor: str = "",
    since: datetime.date | None = None,
    until: datetime.date | None = None,
) -> QuerySet[AuditEntry]:
    """Titles are not searched, or a match would confirm a guess at one."""
    asked = {
        "kind": kind,
        "actor_name__iexact": actor,
        "created__date__gte": since,
        "created__date__lte": until,
    }
    entries = entries.filter(**{lookup: value for lookup, value in asked.items() if value})
    for word in search.split()[:20]:
        entries = entries.filter(message__icontains=word[:200])
    return entries


def _titled(reader: User, entries: QuerySet[AuditEntry]) -> QuerySet[AuditEntry]:
    """Each gains a `paper_title`, which is None unless the reader may see that paper now."""
    seen = Paper.objects.visible_to(reader).filter(pk=OuterRef("paper")).order_by()
    return entries.annotate(paper_title=Subquery(seen.values("title")))
