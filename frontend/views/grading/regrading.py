"""Regrading a question, from the Grades page or the Results page."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from frontend.templatetags.pages import counted
from frontend.views.core.access import Request
from frontend.views.core.refusals import report_refusal
from frontend.views.grading.access import get_marked_paper
from frontend.views.papers.question_rows import list_sections
from testbank.actions.bank.question_checks import may_edit
from testbank.actions.grading import corrections
from testbank.actions.papers import exams
from testbank.models import Marking, Paper, PaperItem, Proposal
from testbank.printing.sheet_rows import TRUE_OR_FALSE


@require_POST
def regrade_question(request: Request, pk: int, item_pk: int) -> HttpResponse:
    """Do what the pressed button says: accept, full_credit, drop, undo or mend."""
    paper = get_marked_paper(request, pk)
    item, action = get_object_or_404(paper.items, pk=item_pk), request.POST.get("action")
    with report_refusal(request, name_fields=False):
        if action == "mend":
            _mend_bank(request, paper, item)
        else:
            _change_correction(request, paper, item, action)
    return redirect(f"{reverse('grades', args=[pk])}?regrade={item.pk}")


def describe_questions(user: User, paper: Paper) -> list[dict[str, Any]]:
    """Return what the Grades page shows of each question, so that it can be regraded."""
    keyed, rows = corrections.list_keyed_questions(paper), {}
    for form in exams.list_form_numbers(paper):
        items = [one.item for one in keyed if one.item.form + 1 == form]
        for _, section in list_sections(paper, form, items, False, None):
            rows.update({row["item"].pk: row for row in section})
    proposed = set(Proposal.objects.filter(author=user, sent_back=False).values_list("question", flat=True))
    return [
        {
            "keyed": one,
            "item": one.item,
            "row": rows[one.item.pk],
            "letters": one.letters if one.letters == TRUE_OR_FALSE else sorted(one.letters),
            "right": one.right_letters,
            "mendable": one.correction and corrections.build_mended_content(one) is not None,
            "may_edit": one.correction and may_edit(user, one.question),
            "proposed": one.question.pk in proposed,
        }
        for one in keyed
    ]


def _change_correction(request: Request, paper: Paper, item: PaperItem, action: str | None) -> None:
    question, number = item.version.question, item.position + 1
    if action == "undo":
        corrections.undo_correction(request.user, paper, question)
        messages.success(request, f"Question {number} is scored as it was printed again.")
    else:
        corrections.correct_question(
            request.user,
            paper,
            question,
            drop=action == "drop",
            full_credit=action == "full_credit",
            accept=request.POST.getlist("accept") if action == "accept" else None,
            form=item.form + 1,
        )
        messages.success(request, f"Question {number} was regraded.")
        if action == "accept" and (count := corrections.count_sheets_with_points(paper, question)):
            messages.warning(
                request,
                f"This cannot change {counted(count, 'sheet')} with points for the question and no letters. "
                "Change those points by hand, or upload a file that has the letters.",
            )
    if Marking.objects.filter(paper=paper, from_sheets=False).exists():
        messages.warning(
            request,
            "The results are anonymous, so they cannot be worked out again. "
            "This applies to any sheets, and to the next upload of marks.",
        )


def _mend_bank(request: Request, paper: Paper, item: PaperItem) -> None:
    if corrections.mend_bank(request.user, paper, item.version.question):
        messages.success(request, "The bank has the new key. Check that its solution and feedback agree.")
    else:
        messages.success(request, "The new key was proposed. A curator will decide.")
