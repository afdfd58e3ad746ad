"""The locks and checks that come before a change to a paper.

Whoever needs the course's lock as well takes that first, so that two changes cannot deadlock.
"""

from django.contrib.auth.models import User

from testbank.actions.core.locks import lock_course
from testbank.actions.core.permissions import require_member, require_owner, require_reader
from testbank.errors import Invalid
from testbank.models import Job, Paper


def lock_own_paper(actor: User, paper: Paper) -> None:
    """Lock the actor's own paper and read it again. A deleted paper is refused."""
    require_owner(actor, paper.owner, paper.course)
    try:
        paper.refresh_from_db(from_queryset=Paper.objects.select_for_update())
    except Paper.DoesNotExist:
        raise Invalid("This paper has been deleted.") from None


def lock_for_change(actor: User, paper: Paper, to_be: str) -> None:
    """Lock the actor's own draft and read it again.

    A deleted or finalised paper is refused. `to_be` ends that refusal: "This paper is finalised, so it cannot
    be …".
    """
    lock_own_paper(actor, paper)
    if paper.finalised:
        raise Invalid(f"This paper is finalised, so it cannot be {to_be}.")


def require_questions(paper: Paper) -> None:
    """Refuse a paper whose questions are not settled: it has none, awaits a pick, or is being picked anew."""
    if not paper.forms:
        raise Invalid("This paper has no questions.")
    if paper.has_alternatives and not paper.picked:
        raise Invalid("Pick one of the alternatives first.")
    require_idle(paper)


def require_idle(paper: Paper) -> None:
    """Refuse a paper whose job is still queued or running."""
    if paper.job.active:
        raise Invalid("This paper's questions are being picked anew. Wait for that, or cancel it.")


def lock_for_copying(actor: User, paper: Paper) -> Paper:
    """Lock a paper that the actor may read, and return it as it now stands, as a separate object."""
    require_member(actor, paper.course)
    lock_course(paper.course_id)
    try:
        found = Paper.objects.select_for_update().get(pk=paper.pk)
    except Paper.DoesNotExist:
        raise Invalid("This paper has been deleted.") from None
    require_reader(actor, found)
    return found


def lock_draft(actor: User, paper: Paper) -> None:
    """Lock a draft and its course for a change to its questions, and clear the news of a failed redo."""
    lock_course(paper.course_id)  # deleting a question takes this lock too
    lock_for_change(actor, paper, "changed")
    require_questions(paper)
    if paper.job.kind == Job.Kind.REDO and paper.job.state != Job.State.DONE:
        paper.job.state, paper.job.message, paper.job.error = Job.State.DONE, Job.State.DONE.label, ""
        paper.job.save(update_fields=["state", "message", "error"])
