"""Asking for a paper, and assembling it in the worker."""

import datetime
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

import assembly
from assembly.reports import Explanation
from testbank.actions.bank.loading import load_bank
from testbank.actions.core.locks import lock_course
from testbank.actions.core.permissions import require_member, require_owner
from testbank.actions.core.validation import translate_engine_errors, validate_row
from testbank.actions.jobs import lifecycle
from testbank.actions.jobs.attempts import Attempt
from testbank.actions.papers import arrangements, layouts
from testbank.actions.papers.guards import lock_for_change, require_questions
from testbank.actions.papers.handout import build_handout
from testbank.actions.papers.managing import delete_paper
from testbank.actions.papers.planning import check_blueprint
from testbank.actions.papers.rescore import ScoringContext, get_stored_topics
from testbank.actions.papers.stale_names import drop_lost_topics, follow_units
from testbank.actions.papers.time_allowed import follow_time_limit, get_time_limit
from testbank.errors import Invalid
from testbank.models import Blueprint, Course, Job, Paper, PaperItem, QuestionVersion
from testbank.printing.languages import LANGUAGES

MAX_SEED = 2**31 - 1
MAX_PICKS = 3


class _PickDeleted(Exception):
    """A question was deleted after the engine had read the bank, and the engine chose it."""


def request_paper(
    actor: User,
    course: Course,
    title: str,
    settings: Any,
    date: datetime.date | None = None,
    method: str = "auto",
    seed: int = 0,
    versions: int = 1,
    language: str = "",
) -> Paper:
    """Create a paper, and queue the job that assembles it.

    `versions` is the number of shuffled versions. An empty `language` is the actor's usual one. The upper
    end of `rules.minutes` becomes the time allowed.
    """
    require_member(actor, course)
    if method not in assembly.METHODS:
        raise Invalid({"method": f"The method must be one of: {', '.join(assembly.METHODS)}."})
    if not 0 <= seed <= MAX_SEED:
        raise Invalid({"seed": f"The seed must be from 0 to {MAX_SEED}."})
    arrangements.check_version_count(versions)
    if language and language not in LANGUAGES:
        raise Invalid({"language": f"The language must be one of: {', '.join(LANGUAGES)}."})
    paper = Paper(course=course, owner=actor, title=title.strip(), date=date, method=method, seed=seed)
    validate_row(paper, "blueprint", "job")
    paper.difficulty_source = course.difficulty_source
    paper.layout = layouts.inherit_layout(actor, course)
    if language and language != layouts.get_layout(paper).language:
        # Stored whole, so that the next paper inherits it. The inherited words are in the other language.
        paper.layout = asdict(layouts.get_layout(paper)) | {"language": language, "words": {}}
    checked = check_blueprint(course, settings)
    paper.versions, paper.minutes = versions, get_time_limit(checked)
    with transaction.atomic():
        paper.job = lifecycle.submit_job(actor, course, Job.Kind.ASSEMBLE)
        paper.blueprint = Blueprint.objects.create(course=course, owner=actor, settings=checked.to_dict())
        paper.save()
    return paper


@transaction.atomic
def apply_fix(actor: User, paper: Paper, number: int, by_length: bool = False) -> Paper:
    """Ask again with the fix for a conflict, counted from 1. The new paper replaces the failed one."""
    lock_for_change(actor, paper, "changed")
    conflicts = paper.result["conflicts"] if paper.result and not paper.forms else []
    fix = 1 <= number <= len(conflicts) and conflicts[number - 1]["length_fix" if by_length else "fix"]
    if not fix:
        raise Invalid({"conflict": f"This paper has no conflict {number} with such a fix."})
    with translate_engine_errors():
        asked = assembly.Blueprint.from_dict(paper.blueprint.settings)
        settings = asked.changed(fix["changes"]).to_dict()
    again = _request_again(actor, paper, settings)
    delete_paper(actor, paper)
    return again


def request_another(actor: User, paper: Paper) -> Paper:
    """Ask for a paper with the same settings, and few questions from this one or those that it avoided."""
    require_owner(actor, paper.owner, paper.course)
    require_questions(paper)
    settings, usable = paper.blueprint.settings, load_bank(paper.course).bank.position
    forms = [paper.forms[paper.picked - 1]] if paper.picked else paper.forms
    seen = [*settings["rules"].get("unlike", ()), *(id for form in forms for id in form["questions"])]
    rules = settings["rules"] | {"unlike": [id for id in seen if id in usable]}
    if paper.hand_picked:  # its blueprint leaves the length open
        settings = settings | {"length": len(forms[0]["questions"]), "length_mode": "exact"}
    return _request_again(actor, paper, settings | {"rules": rules})


def _request_again(actor: User, paper: Paper, settings: dict[str, Any]) -> Paper:
    """Ask for a paper like this one, in the names that the course's units and topics have today."""
    context = ScoringContext(paper, [], load_bank(paper.course))
    known = context.loaded.bank.graph.position
    with translate_engine_errors():
        asked = assembly.Blueprint.from_dict(settings)
    asked = drop_lost_topics(follow_units(asked, get_stored_topics(paper), context.loaded.topics), known)
    if not known.keys() >= set(asked.scope):  # what a lost topic needed was taught all the same
        taught = context.graph.with_prerequisites(context.asked.scope)
        asked = replace(asked, scope=tuple(id for id in known if id in taught) or asked.scope)
    kept = {name: getattr(paper, name) for name in ("date", "method", "seed", "versions")}
    language = layouts.get_layout(paper).language
    return request_paper(actor, paper.course, paper.title, asked.to_dict(), language=language, **kept)


def assemble_paper(attempt: Attempt) -> None:
    """Pick a paper's questions and store them, in the worker. It starts again if one is deleted meanwhile."""
    for _ in range(MAX_PICKS):
        with suppress(_PickDeleted):
            return _pick_and_save(attempt)
    raise Invalid("Questions kept being deleted from the bank while this paper was put together. Try again.")


def _pick_and_save(attempt: Attempt) -> None:
    paper = attempt.job.paper
    attempt.report_step(0, "Reading the bank")
    loaded = load_bank(paper.course, paper.owner, paper.difficulty_source)
    with translate_engine_errors():
        blueprint = assembly.Blueprint.from_dict(paper.blueprint.settings)
        result = assembly.solve(
            loaded.bank,
            blueprint,
            method=paper.method,
            seed=paper.seed,
            progress=attempt.report_progress,
            cancelled=attempt.is_cancelled,
        )
    picked = {loaded.version_ids[id]: id for form in result.forms for id in form.questions}
    versions = QuestionVersion.objects.filter(pk__in=picked).only("content_data")
    contents = {picked[version.pk]: version.content for version in versions}
    if len(contents) < len(picked):
        raise _PickDeleted
    handout = build_handout(loaded.bank, blueprint, result, contents)
    forms = explain_forms(loaded.bank, blueprint, handout.result)
    for form in forms:
        form["difficulty"]["informative"] &= not loaded.mostly_estimated
    paper.result, paper.sections = handout.result.to_dict(), handout.sections
    paper.report = {"topics": [asdict(topic) for topic in loaded.topics], "forms": forms}
    with attempt.finish(*_decide_job_state(paper.result, attempt.is_cancelled())):
        lock_course(paper.course_id)  # deleting a question takes this lock too
        if QuestionVersion.objects.filter(pk__in=picked).count() < len(picked):
            raise _PickDeleted
        paper.save(update_fields=["result", "report", "sections"])
        PaperItem.objects.bulk_create(
            PaperItem(
                paper=paper,
                form=number,
                position=position,
                version_id=loaded.version_ids[question["id"]],
                points=handout.points[number][position],
                section=handout.section_numbers[question["id"]],
            )
            for number, form in enumerate(forms)
            for position, question in enumerate(form["questions"])
        )
        paper.refresh_from_db()  # its versions or its time may have been set meanwhile
        follow_time_limit(paper)
        arrangements.update_arrangements(paper)


def explain_forms(
    bank: assembly.Bank, blueprint: assembly.Blueprint, result: assembly.Result
) -> list[Explanation]:
    """Return the report on each form. An alternative is judged under the weights that it was found with."""
    return [
        assembly.explain(bank, replace(blueprint, weights=form.weights or blueprint.weights), form.questions)
        for form in result.forms
    ]


def _decide_job_state(result: dict[str, Any], cancelled: bool) -> tuple[str, str]:
    if cancelled:
        return Job.State.CANCELLED, ""
    if result["forms"]:
        return Job.State.DONE, ""
    reasons = "\n".join(conflict["message"] for conflict in result["conflicts"])
    return Job.State.FAILED, reasons or "Time ran out before any paper met every rule. Allow more time."
