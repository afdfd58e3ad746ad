"""Choosing how a paper is scored, where its results come from, and how long its students' data is kept."""

from django.contrib.auth.models import User

from testbank.actions.core import audit
from testbank.actions.core.permissions import require_owner
from testbank.actions.grading.guards import change_sheets
from testbank.actions.grading.sheet_results import refresh_results
from testbank.errors import Invalid
from testbank.models import Marking, Paper

MOST_DAYS = 3650


def change_settings(
    actor: User,
    paper: Paper,
    *,
    part_marks: bool | None = None,
    penalty: float | None = None,
    keep_days: int | None = None,
) -> None:
    """Change those of a paper's grading settings that are given. Only its author sets `keep_days`."""
    with change_sheets(actor, paper) as grading:
        if penalty is not None and not 0 <= penalty <= 1:
            raise Invalid({"penalty": "The penalty is a share of a question’s points, from 0 to 1."})
        if keep_days is not None and keep_days != grading.keep_days:
            require_owner(actor, paper.owner, paper.course)
            if not 1 <= keep_days <= MOST_DAYS:
                raise Invalid({"keep_days": f"Students’ data can be kept for 1 to {MOST_DAYS:,} days."})
            grading.keep_days = keep_days
            audit.record_paper(actor, paper, "Set the students’ data of", f" to last {keep_days} days")
        before = grading.part_marks, grading.penalty
        grading.part_marks = grading.part_marks if part_marks is None else part_marks
        grading.penalty = grading.penalty if penalty is None else penalty
        if (grading.part_marks, grading.penalty) != before:
            audit.record_paper(actor, paper, "Changed the scoring of")
        grading.save(update_fields=["part_marks", "penalty", "keep_days"])


def use_sheets_for_results(actor: User, paper: Paper) -> None:
    """Replace anonymous results with those of the sheets. It is refused if there would be none."""
    require_owner(actor, paper.owner, paper.course)
    with change_sheets(actor, paper, refresh=False):
        Marking.objects.filter(paper=paper).delete()
        refresh_results(paper)
        if not Marking.objects.filter(paper=paper).exists():
            raise Invalid("No sheet is complete yet, so the results stay as they were.")
        audit.record_paper(actor, paper, "Replaced the marks of")
