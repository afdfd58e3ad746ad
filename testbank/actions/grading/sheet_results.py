"""A paper's anonymous results, made from its sheets."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from django.db import transaction

from testbank.actions.core.locks import change_bank, lock_course
from testbank.actions.grading.grades import ID_DOUBT, Grade, compute_grades
from testbank.actions.grading.scoring import Lack, QuestionScore
from testbank.actions.results.storing import store_results
from testbank.formats.marks import FormMarks
from testbank.models import Grading, Job, Marking, Paper, Scan


@transaction.atomic
def refresh_results(paper: Paper) -> None:
    """Make a paper's results anew from its complete sheets.

    Results that were uploaded, or that outlived an erasure, cannot be made again, so they are left alone.
    """
    lock_course(paper.course_id)
    Grading.objects.filter(paper=paper).update(results_due=False)
    stored = Marking.objects.filter(paper=paper)
    if stored.filter(from_sheets=False).exists():
        return
    grades, by_form = compute_grades(paper), defaultdict(list)
    for grade in filter(_was_read_whole, grades):
        by_form[grade.sheet.form].append(sorted(grade.scores, key=lambda score: score.key.position))
    forms = {form: marks for form in sorted(by_form) if (marks := _tabulate_scores(by_form[form]))}
    if forms:
        counted = sum(len(marks.scores) for marks in forms.values())
        store_results(paper, forms, from_sheets=True, left_out=len(grades) - counted)
    elif stored.exists():
        with change_bank(paper.course):
            stored.delete()


def refresh_overdue_results() -> None:
    """Refresh the results that a job put off and then never came back to."""
    reading = Scan.objects.filter(job__state__in=Job.ACTIVE).values("paper")
    for paper in Paper.objects.filter(grading__results_due=True).exclude(pk__in=reading):
        refresh_results(paper)


def _was_read_whole(grade: Grade) -> bool:
    """Tell whether a sheet's answers are all known, and are not perhaps a second copy of a student's."""
    return (
        bool(grade.scores)
        and not grade.shares_id
        and set(grade.sheet.doubts) <= {ID_DOUBT}
        and all(score.lack in (None, Lack.UNMARKED) for score in grade.scores)
    )


def _tabulate_scores(sheets: Sequence[Sequence[QuestionScore]]) -> FormMarks | None:
    """Return one form's marks before penalties, or None if there is nothing to count yet.

    A question that most sheets still await points for is left out. After that, the sheets that do are.
    """
    unmarked = Counter(score.key.position for scores in sheets for score in scores if score.lack)
    waiting = {position for position, count in unmarked.items() if count > len(sheets) / 2}
    rows = [scores for scores in sheets if all(not one.lack or one.key.position in waiting for one in scores)]
    points = [0.0 if one.key.position in waiting else one.key.worth for one in sheets[0]]
    if not rows or not any(points):
        return None
    earned = np.array([[score.earned for score in scores] for scores in rows]) * (np.array(points) > 0)
    chosen, keys = {}, {}
    for position, column in enumerate(zip(*rows, strict=True)):
        if all(score.answer is not None for score in column):
            key = column[0].key
            keys[position] = {n for n, letter in enumerate(key.letters) if letter in key.rows[key.number]}
            chosen[position] = np.array(
                [[letter in (score.answer or "") for letter in score.key.letters] for score in column]
            )
    return FormMarks(earned, points, chosen, keys)
