"""The check and the lock that come before any use of students' data."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from testbank.actions.core.actors import require_account
from testbank.actions.core.locks import lock_course
from testbank.actions.grading.sheet_results import refresh_results
from testbank.errors import Invalid
from testbank.models import Grading, Paper
from testbank.models.grading import find_marked_papers


def is_marker(actor: User, paper: Paper) -> bool:
    """Tell whether the actor wrote the paper, or was named as its marker."""
    return find_marked_papers(require_account(actor)).filter(pk=paper.pk).exists()


def require_marker(actor: User, paper: Paper) -> None:
    """Refuse anyone but the paper's author and its markers, even a curator or a site admin."""
    if not is_marker(actor, paper):
        raise PermissionDenied(
            "Only a paper’s author, and the markers they name, can see its students’ work."
        )


def require_finalised(paper: Paper) -> None:
    """Refuse a draft, whose questions and letters may still change."""
    if not Paper.objects.filter(pk=paper.pk, finalised__isnull=False).exists():
        raise Invalid("Finalise the paper first, so that the grades match what was printed.")


@contextmanager
def change_sheets(actor: User, paper: Paper, *, refresh: bool = True) -> Iterator[Grading]:
    """Open a transaction, under the course's lock, for a marker's change to a finalised paper's grading.

    It restarts the wait for erasure and, on leaving, brings the results up to date. A long job passes
    `refresh=False`, and calls `refresh_results` at its end; if it never gets there, the sweep does.
    """
    with transaction.atomic():
        lock_course(paper.course_id)
        require_marker(actor, paper)
        require_finalised(paper)
        changes = {"changed": timezone.now(), "results_due": True}
        yield Grading.objects.update_or_create(paper_id=paper.pk, defaults=changes)[0]
        if refresh:
            refresh_results(paper)
