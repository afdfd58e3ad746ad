"""Keeping a draft's pinned questions and picking the rest anew, in the worker."""

from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction

import assembly
from assembly.blueprint import OBJECTIVES
from assembly.redoing import solve_again
from testbank.actions.core.checks import engine_errors
from testbank.actions.jobs import lifecycle
from testbank.actions.papers.assembling import hold
from testbank.actions.papers.drafts import Draft, hold_draft, lock_course, recording
from testbank.actions.papers.rescore import Form, Judge, forms_of, ids_of
from testbank.actions.papers.sections import section_for
from testbank.errors import Invalid
from testbank.models import Job, Paper, PaperItem, QuestionVersion


@transaction.atomic
def redo_unpinned(actor: User, paper: Paper) -> None:
    """The new job becomes `paper.job`. If it fails or is cancelled, the questions stay as they were."""
    hold_draft(actor, paper)
    if not _open_forms(paper, forms_of(paper)):
        raise Invalid("Every question is pinned. Unpin those that you want replaced.")
    earlier, paper.job = paper.job, lifecycle.submit(actor, paper.course, Job.Kind.REDO)
    paper.save(update_fields=["job"])
    earlier.delete()


def redo(run: lifecycle.Run) -> None:
    paper = run.job.paper
    run.step(0, "Reading the bank")
    forms = forms_of(paper)
    judge = Judge(paper, forms)
    old = [ids_of(form) for form in forms]
    new, numbers = list(old), _open_forms(paper, forms)
    for number in numbers:
        # What two forms share already they may go on sharing, so the overlap cannot grow.
        others = {id for ids in new for id in ids} - set(old[number]) if paper.has_parallel_forms else set()
        new[number] = _pick(run, judge, forms[number], sorted(others), numbers)
    if list(map(set, new)) == list(map(set, old)):
        raise Invalid("The bank has no other questions that meet the rules.")
    with run.ending():
        lock_course(paper)
        hold(paper.owner, paper, "changed")
        if Job.objects.filter(pk=run.job.pk, cancel_requested=True).exists():
            raise lifecycle.Cancelled
        with recording(paper) as draft:
            draft.description = "Picked the unpinned questions anew"
            for number in numbers:
                _fill(draft, draft.forms[number], new[number], judge)


def _open_forms(paper: Paper, forms: list[Form]) -> list[int]:
    """The forms, from 0, that have a question to replace or room for another."""
    settings = paper.blueprint.settings
    shortest = settings["length"] if settings["length_mode"] == "exact" else 0
    return [
        number
        for number, form in enumerate(forms)
        if paper.picked in (None, number + 1) and sum(item.pinned for item in form) < max(len(form), shortest)
    ]


def _pick(run: lifecycle.Run, judge: Judge, form: Form, barred: list[str], numbers: list[int]) -> list[str]:
    paper, number, pinned = judge.paper, form[0].form, [item for item in form if item.pinned]
    with engine_errors():
        result = solve_again(
            judge.bank(pinned),
            _blueprint(judge, form, len(pinned), len(numbers)),
            keep=ids_of(pinned),
            avoid=ids_of([item for item in form if not item.pinned]),
            barred=barred,
            method=paper.method,
            seed=run.job.pk,
            progress=lambda done, words: run.report((numbers.index(number) + done) / len(numbers), words),
            cancelled=run.cancelled,
        )
    if run.cancelled():
        raise lifecycle.Cancelled
    if not result.forms:
        where = f" of form {number + 1}" if paper.has_parallel_forms else ""
        lead = f"No choice for the unpinned questions{where} meets every rule."
        raise Invalid([lead, *(conflict.message for conflict in result.conflicts)])
    return result.forms[0].questions


def _blueprint(judge: Judge, form: Form, pinned: int, forms: int) -> assembly.Blueprint:
    asked = judge.blueprint(form[0].form)
    if pinned >= asked.length or (asked.length_mode == "at_most" and judge.paper.has_parallel_forms):
        asked = replace(asked, length=len(form), length_mode="exact")
    # No question can be found for a key topic that has left the course.
    keys = tuple(key for key in asked.key_topics if key in judge.loaded.bank.graph.position)
    if not keys and not any(weight for name, weight in asked.weights.items() if name != "emphasis"):
        asked = replace(asked, weights=dict.fromkeys(OBJECTIVES, 1))
    return replace(asked, key_topics=keys, time_limit=asked.time_limit / forms)


def _fill(draft: Draft, form: Form, ids: list[str], judge: Judge) -> None:
    """Pinned questions keep their places, and the new ones take the places of the others."""
    bank, version_ids = judge.loaded.bank, judge.loaded.version_ids
    kept = set(ids_of([item for item in form if item.pinned]))
    wanted = {id: version_ids[id] for id in ids if id not in kept}
    versions = QuestionVersion.objects.select_related("question").in_bulk(wanted.values())
    if len(versions) < len(wanted):
        raise Invalid("A question was deleted from the bank just as it was picked. Try again.")
    arriving = [
        PaperItem(version=versions[pk], points=float(bank.points[bank.position[id]]))
        for id, pk in wanted.items()
    ]
    filled = []
    for item in form:
        if item.pinned:
            filled.append(item)
        elif arriving:
            filled.append(arriving.pop(0))
            filled[-1].section = section_for(draft, filled[-1], item.section)
    for item in arriving:
        item.section = section_for(draft, item)
    form[:] = [*filled, *arriving]
