"""Asking for a paper, and assembling it in the worker."""

import datetime
import itertools
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

import assembly
from testbank.actions.bank.loading import hold_course, load_bank
from testbank.actions.core import audit
from testbank.actions.core.checks import engine_errors, require_member, require_owner, validate
from testbank.actions.jobs import lifecycle
from testbank.actions.papers import arrangements, layouts
from testbank.actions.papers.rescore import status_of
from testbank.errors import Invalid
from testbank.models import Blueprint, Course, Job, Paper, PaperItem, QuestionVersion

MAX_SEED = 2**31 - 1
MAX_PICKS = 3


class _PickDeleted(Exception):
    """A question was deleted after the engine had read the bank, and the engine chose it."""


def check_blueprint(course: Course, settings: Any) -> assembly.Blueprint:
    with engine_errors():
        blueprint = assembly.Blueprint.from_dict(settings)
        assembly.check(load_bank(course).bank, blueprint)
    return blueprint


def survey(course: Course, settings: Any, reader: User | None = None) -> dict[str, Any]:
    """What the bank offers a blueprint that is still being filled in."""
    with engine_errors():
        return assembly.survey(load_bank(course, reader).bank, assembly.Blueprint.from_dict(settings))


def possible(bank: assembly.Bank, settings: Any) -> bool:
    """False only when it is certain that no paper meets the settings."""
    with engine_errors():
        return assembly.possible(bank, assembly.Blueprint.from_dict(settings)) is not False


def request_paper(
    actor: User,
    course: Course,
    title: str,
    settings: Any,
    date: datetime.date | None = None,
    method: str = "auto",
    seed: int = 0,
) -> Paper:
    require_member(actor, course)
    if method not in assembly.METHODS:
        raise Invalid({"method": f"The method must be one of: {', '.join(assembly.METHODS)}."})
    if not 0 <= seed <= MAX_SEED:
        raise Invalid({"seed": f"The seed must be from 0 to {MAX_SEED}."})
    paper = Paper(course=course, owner=actor, title=title.strip(), date=date, method=method, seed=seed)
    validate(paper, "blueprint", "job")
    paper.difficulty_source = course.difficulty_source
    paper.layout = layouts.default_layout(actor, course)
    checked = check_blueprint(course, settings)
    with transaction.atomic():
        paper.job = lifecycle.submit(actor, course, Job.Kind.ASSEMBLE)
        paper.blueprint = Blueprint.objects.create(course=course, owner=actor, settings=checked.to_dict())
        paper.save()
    return paper


def unused_seed(actor: User, course: Course, settings: Any) -> int:
    """The lowest seed that the actor's recent papers have not tried with these very settings."""
    wanted = check_blueprint(course, settings).to_dict()
    recent = course.papers.filter(owner=actor).values_list("seed", "blueprint__settings")[:100]
    tried = {seed for seed, earlier in recent if earlier == wanted}
    return next(seed for seed in itertools.count() if seed not in tried)


@transaction.atomic
def change_paper(actor: User, paper: Paper, title: str, date: datetime.date | None) -> None:
    hold(actor, paper, "changed")
    paper.title, paper.date = title.strip(), date
    validate(paper)
    paper.save(update_fields=["title", "date"])


@transaction.atomic
def apply_fix(actor: User, paper: Paper, number: int, by_length: bool = False) -> Paper:
    """Starts again with a fix of that conflict, counted from 1. The new paper replaces the failed one."""
    hold(actor, paper, "changed")
    conflicts = paper.result["conflicts"] if paper.result and not paper.forms else []
    fix = 1 <= number <= len(conflicts) and conflicts[number - 1]["length_fix" if by_length else "fix"]
    if not fix:
        raise Invalid({"conflict": f"This paper has no conflict {number} with such a fix."})
    with engine_errors():
        asked = assembly.Blueprint.from_dict(paper.blueprint.settings)
        settings = asked.changed(fix["changes"]).to_dict()
    again = _ask_again(actor, paper, settings)
    delete_paper(actor, paper)
    return again


def request_another(actor: User, paper: Paper) -> Paper:
    """The same settings, with few questions from this paper or from those that it had to be unlike."""
    require_owner(actor, paper.owner, paper.course)
    require_questions(paper)
    settings, usable = paper.blueprint.settings, load_bank(paper.course).bank.position
    forms = [paper.forms[paper.picked - 1]] if paper.picked else paper.forms
    seen = [*settings["rules"].get("unlike", ()), *(id for form in forms for id in form["questions"])]
    rules = settings["rules"] | {"unlike": [id for id in seen if id in usable]}
    return _ask_again(actor, paper, settings | {"rules": rules})


@transaction.atomic
def pick_alternative(actor: User, paper: Paper, number: int) -> None:
    """Makes it the paper, and its weights the blueprint's. The others stay, for a change of mind."""
    hold(actor, paper, "changed")
    if not paper.has_alternatives:
        raise Invalid("This paper has no alternatives to pick from.")
    if not 1 <= number <= len(paper.forms):
        raise Invalid({"alternative": f"Pick an alternative from 1 to {len(paper.forms)}, not {number}."})
    _require_idle(paper)
    paper.picked = number
    if paper.adjusted and paper.result and paper.report:
        paper.result["status"] = status_of([paper.report["forms"][number - 1]])
    paper.save(update_fields=["picked", "result"])
    paper.blueprint.settings |= {"weights": paper.forms[number - 1]["weights"], "alternatives": 0}
    paper.blueprint.save(update_fields=["settings"])


def hold(actor: User, paper: Paper, to_be: str) -> None:
    """Locks the paper for a change, and reads it as it now stands."""
    require_owner(actor, paper.owner, paper.course)
    try:
        paper.refresh_from_db(from_queryset=Paper.objects.select_for_update())
    except Paper.DoesNotExist:
        raise Invalid("This paper has been deleted.") from None
    if paper.finalised:
        raise Invalid(f"This paper is finalised, so it cannot be {to_be}.")


def require_questions(paper: Paper) -> None:
    if not paper.forms:
        raise Invalid("This paper has no questions.")
    if paper.has_alternatives and not paper.picked:
        raise Invalid("Pick one of the alternatives first.")
    _require_idle(paper)


def _require_idle(paper: Paper) -> None:
    if paper.job.active:
        raise Invalid("This paper's questions are being picked anew. Wait for that, or cancel it.")


def _ask_again(actor: User, paper: Paper, settings: dict[str, Any]) -> Paper:
    return request_paper(actor, paper.course, paper.title, settings, paper.date, paper.method, paper.seed)


@transaction.atomic
def delete_paper(actor: User, paper: Paper) -> None:
    hold(actor, paper, "deleted")
    job, blueprint = paper.job, paper.blueprint
    if paper.audit.exists():  # or the log would speak of a paper that is nowhere
        audit.record_paper(actor, paper, "Deleted")
    paper.delete()
    job.delete()
    if not blueprint.name and not blueprint.papers.exists():
        blueprint.delete()


def assemble(run: lifecycle.Run) -> None:
    for _ in range(MAX_PICKS):
        with suppress(_PickDeleted):
            return _pick_and_save(run)
    raise Invalid("Questions kept being deleted from the bank while this paper was put together. Try again.")


def _pick_and_save(run: lifecycle.Run) -> None:
    paper = run.job.paper
    run.step(0, "Reading the bank")
    loaded = load_bank(paper.course, paper.owner, paper.difficulty_source)
    with engine_errors():
        blueprint = assembly.Blueprint.from_dict(paper.blueprint.settings)
        result = assembly.solve(
            loaded.bank,
            blueprint,
            method=paper.method,
            seed=paper.seed,
            progress=run.report,
            cancelled=run.cancelled,
        )
    forms = explain_forms(loaded.bank, blueprint, result)
    paper.result = result.to_dict()
    paper.report = {"topics": [asdict(topic) for topic in loaded.topics], "forms": forms}
    with run.ending(*_outcome(paper.result, run.cancelled())):
        hold_course(paper.course_id)  # deleting a question takes this lock too
        picked = {loaded.version_ids[question["id"]] for form in forms for question in form["questions"]}
        if QuestionVersion.objects.filter(pk__in=picked).count() < len(picked):
            raise _PickDeleted
        paper.save(update_fields=["result", "report"])
        PaperItem.objects.bulk_create(
            PaperItem(
                paper=paper,
                form=number,
                position=position,
                version_id=loaded.version_ids[question["id"]],
                points=question["points"],
            )
            for number, form in enumerate(forms)
            for position, question in enumerate(form["questions"])
        )
        paper.refresh_from_db()  # its versions may have been set meanwhile
        arrangements.rearrange(paper)


def explain_forms(
    bank: assembly.Bank, blueprint: assembly.Blueprint, result: assembly.Result
) -> list[dict[str, Any]]:
    """An alternative is judged under the weights that it was found with."""
    return [
        assembly.explain(bank, replace(blueprint, weights=form.weights or blueprint.weights), form.questions)
        for form in result.forms
    ]


def _outcome(result: dict[str, Any], cancelled: bool) -> tuple[str, str]:
    if cancelled:
        return Job.State.CANCELLED, ""
    if result["forms"]:
        return Job.State.DONE, ""
    reasons = "\n".join(conflict["message"] for conflict in result["conflicts"])
    return Job.State.FAILED, reasons or "Time ran out before any paper met every rule. Allow more time."
