"""Asking for a paper, and assembling it in the worker."""

import datetime
from dataclasses import asdict
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

import assembly
from testbank.actions import jobs
from testbank.actions.banks import load_bank
from testbank.actions.checks import engine_errors, require_member, require_owner, validate
from testbank.errors import Invalid
from testbank.models import Blueprint, Course, Job, Paper, PaperItem

MAX_SEED = 2**31 - 1


def check_blueprint(course: Course, settings: Any) -> assembly.Blueprint:
    with engine_errors():
        blueprint = assembly.Blueprint.from_dict(settings)
        assembly.check(load_bank(course).bank, blueprint)
    return blueprint


def survey(course: Course, settings: Any) -> dict[str, Any]:
    """What the bank offers a blueprint that is still being filled in."""
    with engine_errors():
        return assembly.survey(load_bank(course).bank, assembly.Blueprint.from_dict(settings))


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
    checked = check_blueprint(course, settings)
    with transaction.atomic():
        paper.job = jobs.submit(actor, course, Job.Kind.ASSEMBLE)
        paper.blueprint = Blueprint.objects.create(course=course, owner=actor, settings=checked.to_dict())
        paper.save()
    return paper


def change_paper(actor: User, paper: Paper, title: str, date: datetime.date | None) -> None:
    require_owner(actor, paper.owner, paper.course)
    paper.title, paper.date = title.strip(), date
    validate(paper)
    paper.save(update_fields=["title", "date"])


@transaction.atomic
def delete_paper(actor: User, paper: Paper) -> None:
    require_owner(actor, paper.owner, paper.course)
    job, blueprint = paper.job, paper.blueprint
    paper.delete()
    job.delete()
    if not blueprint.name and not blueprint.papers.exists():
        blueprint.delete()


def assemble(run: jobs.Run) -> None:
    paper = run.job.paper
    run.step(0, "Reading the bank")
    loaded = load_bank(paper.course)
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
    forms = [assembly.explain(loaded.bank, blueprint, form.questions) for form in result.forms]
    paper.result = result.to_dict()
    paper.report = {"topics": [asdict(topic) for topic in loaded.topics], "forms": forms}
    with run.ending(*_outcome(paper.result, run.cancelled())):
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


def _outcome(result: dict[str, Any], cancelled: bool) -> tuple[str, str]:
    if cancelled:
        return Job.State.CANCELLED, ""
    if result["forms"]:
        return Job.State.DONE, ""
    reasons = "\n".join(conflict["message"] for conflict in result["conflicts"])
    return Job.State.FAILED, reasons or "Time ran out before any paper met every rule. Allow more time."
