"""Keeping a draft's pinned questions and picking the rest anew, in the worker."""

from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction

import assembly
from assembly.redoing import solve_again
from testbank.actions.core.locks import lock_course
from testbank.actions.core.validation import translate_engine_errors
from testbank.actions.jobs import lifecycle
from testbank.actions.jobs.attempts import Attempt, Cancelled
from testbank.actions.papers.drafts import Draft, record_change
from testbank.actions.papers.guards import lock_draft, lock_for_change
from testbank.actions.papers.rescore import Form, ScoringContext, list_ids, load_forms
from testbank.actions.papers.sections import choose_section, keep_sections_planned
from testbank.actions.papers.stale_names import drop_lost_topics
from testbank.errors import Invalid
from testbank.models import Job, Paper, PaperItem, QuestionVersion


@transaction.atomic
def request_redo(actor: User, paper: Paper) -> None:
    """Queue a job that picks the unpinned questions anew.

    It becomes `paper.job`. If it fails or is cancelled, the questions stay as they were.
    """
    lock_draft(actor, paper)
    if not _list_open_forms(paper, load_forms(paper)):
        raise Invalid("Every question is pinned. Unpin those that you want replaced.")
    earlier, paper.job = paper.job, lifecycle.submit_job(actor, paper.course, Job.Kind.REDO)
    paper.save(update_fields=["job"])
    earlier.delete()


def redo_paper(attempt: Attempt) -> None:
    """Pick a draft's unpinned questions anew, in the worker, as one step to undo."""
    paper = attempt.job.paper
    attempt.report_step(0, "Reading the bank")
    forms = load_forms(paper)
    context = ScoringContext(paper, forms)
    old = [list_ids(form) for form in forms]
    new, numbers = list(old), _list_open_forms(paper, forms)
    for number in numbers:
        # What two forms share already they may go on sharing, so the overlap cannot grow.
        others = {id for ids in new for id in ids} - set(old[number]) if paper.has_parallel_forms else set()
        new[number] = _pick_questions(attempt, context, forms[number], sorted(others), numbers)
    if list(map(set, new)) == list(map(set, old)):
        raise Invalid("The bank has no other questions that meet the rules.")
    with attempt.finish():
        lock_course(paper.course_id)
        lock_for_change(paper.owner, paper, "changed")
        if Job.objects.filter(pk=attempt.job.pk, cancel_requested=True).exists():
            raise Cancelled
        with record_change(paper) as draft:
            draft.description = "Picked the unpinned questions anew"
            with keep_sections_planned(draft):
                for number in numbers:
                    _fill_form(draft, draft.forms[number], new[number], context)


def _list_open_forms(paper: Paper, forms: list[Form]) -> list[int]:
    """Return the forms, from 0, that have a question to replace or room for another."""
    settings = paper.blueprint.settings
    shortest = settings["length"] if settings["length_mode"] == "exact" else 0
    return [
        number
        for number, form in enumerate(forms)
        if paper.picked in (None, number + 1) and sum(item.pinned for item in form) < max(len(form), shortest)
    ]


def _pick_questions(
    attempt: Attempt, context: ScoringContext, form: Form, barred: list[str], numbers: list[int]
) -> list[str]:
    paper, number, pinned = context.paper, form[0].form, [item for item in form if item.pinned]
    with translate_engine_errors():
        result = solve_again(
            context.build_bank(pinned),
            _adapt_blueprint(context, form, len(pinned), len(numbers)),
            keep=list_ids(pinned),
            avoid=list_ids([item for item in form if not item.pinned]),
            barred=barred,
            method=paper.method,
            seed=attempt.job.pk,
            progress=lambda done, words: attempt.report_progress(
                (numbers.index(number) + done) / len(numbers), words
            ),
            cancelled=attempt.is_cancelled,
        )
    if attempt.is_cancelled():
        raise Cancelled
    if not result.forms:
        where = f" of form {number + 1}" if paper.has_parallel_forms else ""
        lead = f"No choice for the unpinned questions{where} meets every rule."
        raise Invalid([lead, *(conflict.message for conflict in result.conflicts)])
    return result.forms[0].questions


def _adapt_blueprint(context: ScoringContext, form: Form, pinned: int, forms: int) -> assembly.Blueprint:
    asked = context.build_blueprint(form[0].form)
    keeps_length = context.paper.has_parallel_forms or context.paper.hand_picked
    if pinned >= asked.length or (asked.length_mode == "at_most" and keeps_length):
        asked = replace(asked, length=len(form), length_mode="exact")
    asked = drop_lost_topics(asked, context.loaded.bank.graph.position)
    return replace(asked, time_limit=asked.time_limit / forms)


def _fill_form(draft: Draft, form: Form, ids: list[str], context: ScoringContext) -> None:
    """Put the picked questions on the form. Pinned ones keep their places, and new ones take the others."""
    bank, version_ids = context.loaded.bank, context.loaded.version_ids
    kept = set(list_ids([item for item in form if item.pinned]))
    wanted = {id: version_ids[id] for id in ids if id not in kept}
    versions = QuestionVersion.objects.select_related("question").in_bulk(wanted.values())
    if len(versions) < len(wanted):
        raise Invalid("A question was deleted from the bank just as it was picked. Try again.")
    arriving = [
        PaperItem(version=versions[pk], points=float(bank.points[bank.position[id]]))
        for id, pk in wanted.items()
    ]
    filled = []
    placed = [item for item in form if item.pinned]
    for item in form:
        if item.pinned:
            filled.append(item)
        elif arriving:
            filled.append(arriving.pop(0))
            filled[-1].section = choose_section(draft, placed, filled[-1], item.section)
            placed.append(filled[-1])
    for item in arriving:
        item.section = choose_section(draft, placed, item)
        placed.append(item)
    form[:] = [*filled, *arriving]
